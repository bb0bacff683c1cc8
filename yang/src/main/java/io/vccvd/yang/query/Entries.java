package io.vccvd.yang.query;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.schema.SchemaNode;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Picks entries of a list by their keys. */
final class Entries {
    private Entries() {}

    /** The memory that {@link #named} takes for each key. */
    static int bytesForEach(SchemaNode list) {
        return 256 + 8 * list.children().size();
    }

    /** A view of the entries with these keys. It visits no other entry, and reads each only when it is read itself. */
    static EntryList named(EntryList list, Set<List<String>> keys) {
        SchemaNode schema = list.schema();
        if (!Place.isSorted(schema)) {
            return list.view(entry -> Optional.of(entry).filter(_ -> keys.contains(entry.key())));
        }
        return EntryList.of(schema, keys.stream().map(key -> standIn(schema, key)))
                .view(standIn -> list.get(standIn.key()));
    }

    private static Container standIn(SchemaNode list, List<String> key) {
        Container.Builder entry = Container.builder(list);
        for (int i = 0; i < key.size(); i++) {
            entry.put(new DataNode.Leaf(list.keys().get(i), key.get(i)));
        }
        return entry.build();
    }
}
