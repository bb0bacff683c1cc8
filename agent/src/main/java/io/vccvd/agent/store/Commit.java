package io.vccvd.agent.store;

import io.vccvd.yang.data.Difference;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.List;

/**
 * A valid change of the running configuration.
 *
 * @param restoring whether this is the stored configuration being loaded at the start
 */
public record Commit(
        Configuration before, Configuration after, List<Difference> differences, Origin origin, boolean restoring) {
    /** The entries of a list that are added, changed or removed. */
    public List<Difference> entries(String list) {
        SchemaNode schema = Schema.get().node(list);
        return differences.stream()
                .filter(difference -> difference.isEntryOf(schema))
                .toList();
    }

    /** Whether anything at or below a node changes. */
    public boolean touches(String path) {
        SchemaNode schema = Schema.get().node(path);
        return differences.stream()
                .anyMatch(difference -> difference.path().schema().isWithin(schema));
    }
}
