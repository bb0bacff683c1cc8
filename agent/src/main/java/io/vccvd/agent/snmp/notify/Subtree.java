package io.vccvd.agent.snmp.notify;

import io.vccvd.agent.snmp.targets.TargetEntries;
import io.vccvd.yang.data.Container;
import java.util.List;
import org.snmp4j.agent.mo.snmp.VacmMIB;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;

/** A family of identifiers in a filter or a view. Where the mask has a 0 bit, any number matches (RFC 3413 §6). */
record Subtree(OID root, OctetString mask, boolean included) {
    /** The subtrees of an entry of {@code /system/snmp/filter} that are in service. */
    static List<Subtree> allIn(Container filter) {
        return filter.list("subtree").stream()
                .filter(subtree -> subtree.flag("enabled"))
                .map(subtree -> new Subtree(
                        new OID(subtree.text("oid")),
                        TargetEntries.maskOf(subtree),
                        subtree.text("type").equals("included")))
                .toList();
    }

    boolean holds(OID oid) {
        return root.size() <= oid.size() && matches(oid, root.size());
    }

    /** Whether it may hold some rows and not others of the column that an instance with a one-number index is in. */
    boolean dividesColumnOf(OID instance) {
        return root.size() == instance.size() && matches(instance, root.size() - 1);
    }

    private boolean matches(OID oid, int length) {
        for (int i = length - 1; i >= 0; i--) {
            if (root.get(i) != oid.get(i) && VacmMIB.isBitSet(i, mask)) {
                return false;
            }
        }
        return true;
    }
}
