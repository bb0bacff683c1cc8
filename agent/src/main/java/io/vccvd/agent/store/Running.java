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

/** The running configuration, and the transaction that replaces it. Its callers take turns. */
final class Running {
    private static final Logger LOG = LogManager.getLogger(Running.class);

    /** The numbers that a new entry gets only if it wishes for them. */
    final Set<Map.Entry<Indexes.Kind, Long>> reserved = ConcurrentHashMap.newKeySet();

    private final Journal journal;
    private final List<Participant> participants;
    private final long heap;
    private volatile Configuration current = Configuration.empty();
    private Footprint footprint = Footprint.NONE;
    private Footprint atStart = Footprint.NONE;

    Running(Journal journal, List<Participant> participants, long heap) {
        this.journal = journal;
        this.participants = participants;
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

    /** Puts the stored configuration into effect, and says whether there was one. */
    boolean restore() throws IOException, DataException {
        Optional<JournalRecord.Stored> stored = journal.read();
        if (stored.isPresent()) {
            Container root = stored.get().root();
            List<Difference> differences = Difference.between(current.root(), root);
            warnIfCramped(differences);
            Configuration after = new Configuration(
                    checkStored(root, differences), stored.get().indexes());
            commit(new Commit(current, after, differences, Origin.AGENT, Commit.Kind.START), true);
        }
        return stored.isPresent();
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

    /** Reserves, persists and applies. If it throws, nothing has changed. */
    void commit(Commit commit, boolean confirmed) throws DataException {
        Footprint next = footprint.after(commit.differences());
        try (Transaction transaction = new Transaction(commit, participants)) {
            store(commit, confirmed);
            current = commit.after();
            try {
                transaction.apply();
            } catch (RuntimeException | Error e) {
                throw takeBack(commit, transaction, e);
            }
        }
        footprint = next;
        HeapShare.leaveForConfiguration(next.kept());
        boolean first = commit.kind() == Commit.Kind.START || commit.kind() == Commit.Kind.SEED;
        atStart = first ? next : atStart;
        if (!commit.restoring()) {
            log(commit);
        }
        if (confirmed && !first) {
            journal.compact(current);
        }
    }

    private void store(Commit commit, boolean confirmed) throws DataException {
        try {
            switch (commit.kind()) {
                case START -> {}
                case SEED -> journal.begin(commit.after());
                case EDIT, ROLLBACK -> journal.append(commit, confirmed);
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

    /** Returns the disk and the participants to where they were before a commit that one of them failed to apply. */
    private DataException takeBack(Commit commit, Transaction transaction, Throwable failure) {
        current = commit.before();
        boolean whole = true;
        try {
            if (!commit.restoring()) {
                journal.retract();
            }
        } catch (IOException e) {
            LOG.error("cannot take a commit that failed off the disk: {}", e.getMessage());
            whole = false;
        }
        if (commit.kind() != Commit.Kind.EDIT && failure instanceof OutOfMemoryError exhausted) {
            // The start ends here, and says so in its own words.
            throw exhausted;
        }
        LOG.error("a commit could not be applied, and is taken back", failure);
        whole &= transaction.undo();
        return Transaction.internalError(
                whole ? "nothing was changed" : "the change was refused, but some of it may be in effect; see the log",
                failure);
    }

    private static void log(Commit commit) {
        if (!commit.differences().isEmpty()) {
            int more = commit.differences().size() - 1;
            LOG.info(
                    "configuration changed by {}: {}{}",
                    commit.origin(),
                    commit.differences().getFirst().path().describe(),
                    more > 0 ? " and " + more + " more" : "");
        }
    }
}
