package io.vccvd.agent.store;

import io.vccvd.yang.codec.HeapShare;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.validate.Validated;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** The running configuration, in memory and on disk. Only a {@link Transaction} replaces it. */
final class Running {
    private static final Logger LOG = LogManager.getLogger(Running.class);

    /** The numbers that a new entry gets only if it wishes for them. */
    final Set<Map.Entry<Indexes.Kind, Long>> reserved = ConcurrentHashMap.newKeySet();

    private final Journal journal;
    private final long heap;
    private volatile Configuration current = Configuration.empty();
    private volatile Footprint footprint = Footprint.NONE;
    private Footprint atStart = Footprint.NONE;

    Running(Journal journal, long heap) {
        this.journal = journal;
        this.heap = heap;
    }

    Configuration current() {
        return current;
    }

    /** The heap that the running configuration needs. */
    Footprint footprint() {
        return footprint;
    }

    /** Refuses a change, to this configuration or to the candidate, for which the heap has no room. */
    void checkRoom(Footprint before, Footprint after) throws DataException {
        after.checkRoom(heap, atStart, before, footprint);
    }

    /** Refuses a commit that replaces more at once than the heap has room for, or whose rollback would. */
    void checkOverlap(Commit commit, Optional<Configuration> fallback) throws DataException {
        if (Footprint.configuresEngine(commit.differences())) {
            List<Difference> sinceFinal = fallback.map(
                            old -> Difference.between(old.root(), commit.after().root()))
                    .orElse(List.of());
            Footprint after = footprint.after(commit.differences());
            after.checkOverlap(heap, atStart, commit.differences());
            after.checkOverlap(heap, atStart, sinceFinal);
        }
    }

    /** The commit that puts the stored configuration into effect, if there is one. */
    Optional<Commit> planStart(Journal.Reader reader) throws IOException {
        return journal.read(reader).map(stored -> {
            List<Difference> differences = Difference.between(current.root(), stored.root());
            warnIfCramped(differences);
            Configuration after = new Configuration(checkStored(stored.root(), differences), stored.indexes());
            return new Commit(current, after, differences, Origin.AGENT, Commit.Kind.START);
        });
    }

    /** Validates a successor, and numbers its new entries. */
    Commit plan(Container root, Origin origin, List<Indexes.Assignment> wishes, Commit.Kind kind) throws DataException {
        List<Difference> differences = Difference.between(current.root(), root);
        Validated validated = kind == Commit.Kind.ROLLBACK
                ? checkStored(root, differences)
                : Rules.check(current.validated(), root, differences);
        if (kind == Commit.Kind.EDIT) {
            checkRoom(footprint, footprint.after(differences));
        } else if (kind == Commit.Kind.SEED) {
            warnIfCramped(differences);
        }
        return new Commit(
                current,
                new Configuration(validated, current.indexes().after(differences, wishes, reserved)),
                differences,
                origin,
                kind);
    }

    /** What was acknowledged once stays in effect, even if a rule has become stricter since. */
    private Validated checkStored(Container root, List<Difference> differences) {
        try {
            return Rules.check(current.validated(), root, differences);
        } catch (DataException e) {
            LOG.warn("the stored configuration stays in effect, but would be refused today: {}", e.getMessage());
            return Rules.accept(current.validated(), root, differences);
        }
    }

    private void warnIfCramped(List<Difference> differences) {
        Footprint needed = footprint.after(differences);
        if (!needed.fits(heap)) {
            LOG.warn("{}, so no pseudowire can be added; raise -Xmx in VCCVD_JAVA_OPTS", needed.shortfall(heap));
        }
    }

    /** Makes a commit durable. If it throws, the disk is as it was. */
    void store(Commit commit, boolean confirmed, Optional<CommitRecord> logged) throws DataException {
        try {
            switch (commit.kind()) {
                case START -> {}
                case SEED -> journal.begin(commit.after(), logged);
                case EDIT, ROLLBACK -> journal.append(commit, confirmed, logged);
            }
        } catch (IOException e) {
            LOG.error("cannot store the configuration: {}", e.getMessage());
            if (commit.kind() != Commit.Kind.ROLLBACK) {
                throw DataError.of(
                                ErrorTag.OPERATION_FAILED,
                                "cannot store the configuration, so nothing was changed: " + e.getMessage())
                        .appTag(Datastore.STORAGE_FAILED)
                        .exception();
            }
            // An operator whom the unconfirmed commit has cut off cannot mend the disk.
            journal.forgetUnconfirmed();
        }
    }

    /** Takes the commit that was stored last off the disk again, and says whether that worked. */
    boolean retract(Commit commit) {
        try {
            if (!commit.restoring()) {
                journal.retract();
            }
            return true;
        } catch (IOException e) {
            LOG.error("cannot take a commit off the disk again, so a restart may bring it back: {}", e.getMessage());
            return false;
        }
    }

    /** Shortens the journal if it has grown long. After that, the last commit can no longer be retracted. */
    void compact() {
        journal.compact(current);
    }

    /** Shows a configuration to readers. */
    void publish(Configuration configuration, Footprint needed, boolean first) {
        current = configuration;
        footprint = needed;
        atStart = first ? needed : atStart;
        HeapShare.leaveForConfiguration(needed.kept());
    }
}
