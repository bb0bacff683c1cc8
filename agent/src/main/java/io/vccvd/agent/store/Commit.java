package io.vccvd.agent.store;

import io.vccvd.yang.data.Difference;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.List;

/** A valid change of the running configuration. */
public record Commit(
        Configuration before, Configuration after, List<Difference> differences, Origin origin, Kind kind) {
    /** Why there is a commit. */
    public enum Kind {
        EDIT,
        /** The stored configuration is being loaded. */
        START,
        /** A commit is being taken back: it was not confirmed, it failed half-way, or its transaction was undone. */
        ROLLBACK,
        /** An empty state directory is being given its first configuration, which may be a backup of another host. */
        SEED
    }

    public boolean restoring() {
        return kind == Kind.START;
    }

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
