package io.vccvd.agent.snmp;

import io.vccvd.yang.data.Container;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.snmp4j.smi.OID;

/** The objects that a credential reaches. The longest subtree that holds an object says whether it is in. */
record View(List<Subtree> subtrees) {
    static final View ALL = new View(List.of(new Subtree(new OID(), true)));

    record Subtree(OID root, boolean included) {}

    /** The view that a community or a user names. */
    static View of(Container credential, Container snmp) {
        return credential
                .optional("view")
                .flatMap(snmp.list("view")::get)
                .map(view -> new View(Stream.concat(
                                view.values("exclude").stream().map(root -> new Subtree(new OID(root), false)),
                                view.values("include").stream().map(root -> new Subtree(new OID(root), true)))
                        .sorted(Comparator.comparingInt(
                                subtree -> -subtree.root().size()))
                        .toList()))
                .orElse(ALL);
    }

    boolean contains(OID oid) {
        for (Subtree subtree : subtrees) {
            if (oid.startsWith(subtree.root())) {
                return subtree.included();
            }
        }
        return false;
    }

    /** Whether any instance of a column can be in the view. */
    boolean reachesInto(OID column) {
        return contains(column)
                || subtrees.stream()
                        .anyMatch(
                                subtree -> subtree.included() && subtree.root().startsWith(column));
    }
}
