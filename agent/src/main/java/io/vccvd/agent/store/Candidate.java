package io.vccvd.agent.store;

import static java.util.stream.Collectors.joining;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The candidate configuration (RFC 6241 §8.3). Any thread may read it; it changes only in a writer's turn. */
final class Candidate {
    /** A candidate that differs from the running configuration, and the heap that it would need as that. */
    private record Changed(Container root, Footprint footprint) {}

    private final Running running;

    /** Null while the candidate has no changes of its own, and so is the running configuration. */
    private volatile @Nullable Changed changed;

    Candidate(Running running) {
        this.running = running;
    }

    Container root() {
        Changed now = changed;
        return now == null ? running.current().root() : now.root();
    }

    boolean hasChanges() {
        return changed != null;
    }

    void discard() {
        changed = null;
    }

    /** Replaces the content or, with {@code testOnly}, only checks that the heap has room for it. */
    void replace(Container root, boolean testOnly) throws DataException {
        Changed now = changed;
        Footprint before = now == null ? running.footprint() : now.footprint();
        List<Difference> differences = Difference.between(root(), root);
        Footprint after = before.after(differences);
        running.checkRoom(before, after);
        if (!testOnly) {
            changed = root.equals(running.current().root())
                    ? null
                    : new Changed(sharingWithRunning(root, differences), after);
        }
    }

    /**
     * Takes over a change of the running configuration, so that committing the candidate later does not reverse it.
     * Returns the action that restores the candidate if that change is undone.
     */
    Runnable follow(Commit commit) {
        Changed before = changed;
        if (before != null) {
            Container now = commit.after().root();
            Container root = before.root();
            if (!root.equals(now)) {
                for (Difference difference : commit.differences()) {
                    root = difference.replayOn(root);
                }
            }
            changed = root.equals(now)
                    ? null
                    : new Changed(root, running.footprint().after(Difference.between(now, root)));
        }
        return () -> changed = before;
    }

    /** A backup that is loaded over the configuration that it came from then takes almost no memory of its own. */
    private Container sharingWithRunning(Container root, List<Difference> differences) {
        Container.Builder shared = root.toBuilder();
        for (Difference difference : differences) {
            DataPath path = difference.path();
            if (!path.key().isEmpty()) {
                String list =
                        path.steps().stream().map(step -> step.schema().name()).collect(joining("/"));
                path.find(running.current().root())
                        .filter(entry -> entry.equals(difference.after()))
                        .ifPresent(entry -> shared.list(list, entries -> entries.with(entry)));
            }
        }
        return shared.build();
    }
}
