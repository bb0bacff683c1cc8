package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.Difference;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The rules for SNMP targets, and for the entries that route notifications to them. An entry that has an owner may name
 * what does not exist, since a manager makes its rows in any order. The operator's entries may not.
 */
final class TargetRules {
    private static final long LARGEST_SUBIDENTIFIER = 0xFFFF_FFFFL;

    private TargetRules() {}

    static void check(Container root, List<Difference> differences) throws DataException {
        Container snmp = root.child("system/snmp");
        if (differences.stream().noneMatch(change -> change.path().schema().isWithin(snmp.schema()))) {
            return;
        }
        for (Container target : snmp.list("target").stream().toList()) {
            if (target.has("parameters")) {
                checkTagged(target, snmp);
            } else {
                checkSelfContained(target, snmp);
            }
        }
        for (Container parameters : snmp.list("parameters").stream().toList()) {
            for (String kind : List.of("community", "user")) {
                if (parameters.has("owner")
                        && !parameters.optional(kind).equals(parameters.optional("owner/" + kind))) {
                    throw fault(parameters, "owner", "parameters that have an owner must use their owner's credential");
                }
            }
        }
        for (Container profile : snmp.list("filter-profile").stream().toList()) {
            checkReference(profile, "name", "parameters", snmp);
            checkReference(profile, "filter", "filter", snmp);
        }
        for (Container filter : snmp.list("filter").stream().toList()) {
            if (filter.list("subtree").stream()
                    .flatMap(subtree -> Stream.of(subtree.text("oid").split("\\.", -1)))
                    .anyMatch(number -> Long.parseLong(number) > LARGEST_SUBIDENTIFIER)) {
                throw fault(filter, "subtree", "a number of an object identifier is at most " + LARGEST_SUBIDENTIFIER);
            }
        }
    }

    private static void checkTagged(Container target, Container snmp) throws DataException {
        if (target.text("type").equals("inform")) {
            throw fault(target, "type", "a target with parameters has the type of its notify entry; set it there");
        }
        if (target.has("filter")) {
            throw fault(
                    target, "filter", "a target with parameters has the filter of their filter-profile; set it there");
        }
        if (snmp.list("target")
                .get(target.text("parameters"))
                .filter(other -> !other.has("parameters"))
                .isEmpty()) {
            checkReference(target, "parameters", "parameters", snmp);
        }
    }

    /** SNMP shows a target with a community or a user as a row of its name in each table. */
    private static void checkSelfContained(Container target, Container snmp) throws DataException {
        for (String list : List.of("parameters", "notify", "filter-profile")) {
            if (snmp.list(list).get(target.text("name")).isPresent()) {
                throw fault(target, "name", "the list " + list + " has an entry of this name; rename one of the two");
            }
        }
        if (target.has("filter")) {
            checkReference(target, "filter", "filter", snmp);
        }
    }

    /** The operator's entry must not depend on one that a manager can change or delete. */
    private static void checkReference(Container entry, String leaf, String list, Container snmp) throws DataException {
        Optional<Container> named = snmp.list(list).get(entry.text(leaf));
        if (!entry.has("owner") && named.filter(found -> !found.has("owner")).isEmpty()) {
            String name = DataError.quote(entry.text(leaf));
            throw fault(
                    entry,
                    leaf,
                    named.isEmpty()
                            ? "the list " + list + " has no entry " + name
                            : "the entry " + name + " of " + list
                                    + " has an owner, who could change it; name one without");
        }
    }

    private static DataException fault(Container entry, String node, String message) {
        return Rules.fault(entry, entry.schema().child(node), "notification-routing", message);
    }
}
