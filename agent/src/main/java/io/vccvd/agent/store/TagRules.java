package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** No two circuits of an interface have the same tags. YANG's unique says so only of those that have both. */
final class TagRules {
    private static final String INTERFACE = "attachment-circuit/interface";
    private static final String OUTER = "attachment-circuit/outer-vlan-id";
    private static final String INNER = "attachment-circuit/vlan-id";

    static final SchemaNode PSEUDOWIRE = Schema.get().node("pseudowires/pseudowire");

    /** The unique statement that this comes to for pseudowires without an outer tag. */
    static final List<SchemaNode> WITHOUT_OUTER_TAG =
            List.of(PSEUDOWIRE.descendant(INTERFACE), PSEUDOWIRE.descendant(INNER));

    private TagRules() {}

    /** Whether a circuit takes all the frames of its interface. */
    static boolean isWhole(Container circuit) {
        return !circuit.has("vlan-id") && !circuit.has("outer-vlan-id");
    }

    /** Checks the entries that have circuits on one interface. Of two that clash, one that has changed is at fault. */
    static void check(List<DataPath> owners, Container root, Set<DataPath> changed) throws DataException {
        Map<List<Optional<String>>, DataPath> byTags = new HashMap<>();
        for (DataPath owner :
                owners.stream().sorted(Comparator.comparing(changed::contains)).toList()) {
            Container entry = owner.find(root).orElseThrow();
            DataPath rival = byTags.putIfAbsent(List.of(entry.optional(OUTER), entry.optional(INNER)), owner);
            if (rival != null && !isWhole(entry.child("attachment-circuit"))) {
                throw clash(owner, entry, rival);
            }
        }
    }

    private static DataException clash(DataPath path, Container entry, DataPath rival) {
        List<SchemaNode> leaves = Stream.of(INTERFACE, OUTER, INNER)
                .filter(entry::has)
                .map(entry.schema()::descendant)
                .toList();
        String tags = leaves.stream()
                .skip(1)
                .map(leaf -> " with " + leaf.name() + " " + entry.optional(leaf).orElseThrow())
                .collect(Collectors.joining());
        DataError error = DataError.of(
                        ErrorTag.OPERATION_FAILED,
                        "interface " + DataError.quote(entry.text(INTERFACE)) + tags + " is already used by "
                                + rival.describe())
                .appTag("data-not-unique")
                .at(path)
                .info(DataError.MENTIONS, rival);
        for (SchemaNode leaf : leaves) {
            error = error.info("non-unique", path.descendant(leaf));
        }
        return error.exception();
    }
}
