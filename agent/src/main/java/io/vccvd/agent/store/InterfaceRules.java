package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.validate.Validated;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** How an interface may be shared: by pseudowires and groups that each have a VLAN of it, and that agree on whether it is a TAP. */
final class InterfaceRules {
    private static final SchemaNode CIRCUIT = Schema.get().node("pseudowires/pseudowire/attachment-circuit/interface");
    private static final SchemaNode GROUP_CIRCUIT =
            Schema.get().node(GroupRules.LIST + "/attachment-circuit/interface");
    private static final SchemaNode CORE = Schema.get().node("tunnels/tunnel/mpls-ethernet/interface");

    static final List<SchemaNode> INDEXED = List.of(CIRCUIT, GROUP_CIRCUIT, CORE);

    private InterfaceRules() {}

    /** Looks at each interface once, and only if an entry's use of it has changed. */
    static void check(Validated after, List<Difference> differences) throws DataException {
        Map<String, DataPath> changed = new LinkedHashMap<>();
        Set<DataPath> moved = new HashSet<>();
        for (Difference difference : differences) {
            for (SchemaNode leaf : INDEXED) {
                if (difference.after() instanceof Container entry
                        && !difference.path().key().isEmpty()
                        && leaf.isWithin(entry.schema())
                        && !(difference.before() instanceof Container old
                                && Objects.equals(old.get(leaf.parent()), entry.get(leaf.parent())))) {
                    moved.add(difference.path());
                    entry.optional(leaf)
                            .ifPresent(
                                    name -> changed.put(name, difference.path().descendant(leaf)));
                }
            }
        }
        for (Map.Entry<String, DataPath> use : changed.entrySet()) {
            TagRules.check(owners(after, use.getKey()), after.root(), moved);
            check(after, use.getKey(), use.getValue());
        }
    }

    private static void check(Validated after, String name, DataPath place) throws DataException {
        List<Container> circuits = owners(after, name).stream()
                .map(pseudowire -> pseudowire.find(after.root()).orElseThrow().child("attachment-circuit"))
                .toList();
        boolean whole = circuits.stream().anyMatch(TagRules::isWhole);
        String fault = null;
        if (whole && circuits.size() > 1) {
            fault = "is another pseudowire's circuit too; to share it, give each a vlan-id";
        } else if (circuits.stream()
                        .map(circuit -> circuit.flag("tap"))
                        .distinct()
                        .count()
                > 1) {
            fault = "is a TAP for one pseudowire and not for another";
        } else if (whole && !after.index().holders(List.of(CORE), List.of(name)).isEmpty()) {
            fault = "cannot be both a whole circuit and a tunnel's interface";
        }
        if (fault != null) {
            throw DataError.of(ErrorTag.OPERATION_FAILED, name + " " + fault)
                    .appTag("interface-in-use")
                    .at(place)
                    .exception();
        }
    }

    /** The pseudowires and groups that have a circuit on an interface. */
    private static List<DataPath> owners(Validated after, String name) {
        return Stream.of(CIRCUIT, GROUP_CIRCUIT)
                .flatMap(leaf -> after.index().holders(List.of(leaf), List.of(name)).stream())
                .toList();
    }
}
