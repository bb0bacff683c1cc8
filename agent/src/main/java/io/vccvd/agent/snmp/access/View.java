package io.vccvd.agent.snmp.access;

import io.vccvd.yang.data.Container;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.snmp4j.smi.OID;

/**
 * A set of objects. The longest subtree that holds an object says whether it is in.
 *
 * @param name at most 32 octets
 * @param subtrees whether each is included or excluded
 */
public record View(String name, SortedMap<OID, Boolean> subtrees) {
    /**
     * What shows credentials, targets and access rights: the tables and spin locks of SNMP-TARGET-MIB,
     * SNMP-NOTIFICATION-MIB, SNMP-USER-BASED-SM-MIB, SNMP-VIEW-BASED-ACM-MIB and SNMP-COMMUNITY-MIB. Their counters are
     * for everybody.
     */
    private static final List<OID> ADMINISTRATIVE = List.of(
            new OID("1.3.6.1.6.3.12.1.1"),
            new OID("1.3.6.1.6.3.12.1.2"),
            new OID("1.3.6.1.6.3.12.1.3"),
            new OID("1.3.6.1.6.3.13"),
            new OID("1.3.6.1.6.3.15.1.2"),
            new OID("1.3.6.1.6.3.16"),
            new OID("1.3.6.1.6.3.18"));

    /** With more numbers than this, a subtree's row in vacmViewTreeFamilyTable could pass the 128 of an identifier. */
    private static final int LONGEST_SUBTREE = 82;

    static View ofEverything(String name) {
        return new View(name, sorted(Map.of(new OID("0"), true, new OID("1"), true, new OID("2"), true)));
    }

    /** An entry of {@code /system/snmp/view}. A subtree that is too long can only narrow the view. */
    static View of(String name, Container entry) {
        SortedMap<OID, Boolean> subtrees = new TreeMap<>();
        entry.values("include").stream()
                .map(OID::new)
                .filter(root -> root.size() <= LONGEST_SUBTREE)
                .forEach(root -> subtrees.put(root, true));
        entry.values("exclude").stream()
                .map(OID::new)
                .map(root -> new OID(root.getValue(), 0, Math.min(root.size(), LONGEST_SUBTREE)))
                .forEach(root -> subtrees.put(root, false));
        return new View(name, sorted(subtrees));
    }

    /** The subtrees, with those administrative ones excluded that this view holds only as part of something larger. */
    SortedMap<OID, Boolean> withoutAdministration() {
        SortedMap<OID, Boolean> narrowed = new TreeMap<>(subtrees);
        ADMINISTRATIVE.stream().filter(this::holds).forEach(root -> narrowed.putIfAbsent(root, false));
        return sorted(narrowed);
    }

    private boolean holds(OID oid) {
        // Of the subtrees that hold an object, the longest sorts last.
        return subtrees.reversed().entrySet().stream()
                .filter(subtree -> oid.startsWith(subtree.getKey()))
                .findFirst()
                .map(Map.Entry::getValue)
                .orElse(false);
    }

    private static SortedMap<OID, Boolean> sorted(Map<OID, Boolean> subtrees) {
        return Collections.unmodifiableSortedMap(new TreeMap<>(subtrees));
    }
}
