package io.vccvd.agent.store;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.Difference;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a commit changed: its differences, and the indexes on each side of it. */
record Delta(List<Difference> differences, Indexes before, Indexes after) {
    static Delta of(Commit commit) {
        return new Delta(
                commit.differences(), commit.before().indexes(), commit.after().indexes());
    }

    static Delta between(JournalRecord.Stored before, JournalRecord.Stored after) {
        return new Delta(Difference.between(before.root(), after.root()), before.indexes(), after.indexes());
    }

    /** The change that takes this one back. */
    Delta opposite() {
        return new Delta(
                differences.reversed().stream()
                        .map(difference -> new Difference(difference.path(), difference.after(), difference.before()))
                        .toList(),
                after,
                before);
    }

    /** The first place that changes, and how many more do. */
    String summary() {
        if (differences.isEmpty()) {
            return "";
        }
        Map<String, String> renames = differences.size() == 2 ? before.renamesTo(after) : Map.of();
        if (!renames.isEmpty()) {
            Map.Entry<String, String> rename = renames.entrySet().iterator().next();
            return "pseudowire " + DataError.quote(rename.getKey()) + " renamed " + DataError.quote(rename.getValue());
        }
        int more = differences.size() - 1;
        return differences.getFirst().path().describe() + (more > 0 ? " and " + more + " more" : "");
    }

    /** The heap that it takes to read both sides again. They are read in pieces, which halves what a file would take. */
    long weight() {
        long bytes = 0;
        for (Difference difference : differences) {
            bytes += toRead(difference.before()) + toRead(difference.after());
        }
        return bytes / 2;
    }

    private static long toRead(@Nullable DataNode node) {
        return node == null ? 0 : Footprint.toRead(node);
    }
}
