package io.vccvd.agent.store;

import io.vccvd.agent.time.Clock;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.data.Trees;
import io.vccvd.yang.edit.Edit;
import io.vccvd.yang.schema.Schema;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * The operations on the configuration (RFC 6241 §7, §8.3, §8.4, §8.6). Each one that writes takes its turn and is checked
 * here; a change of the running configuration then becomes a {@link Transaction}.
 */
public final class Datastore {
    /** The error-app-tag of a commit that the disk refused. */
    public static final String STORAGE_FAILED = "storage-failed";

    /** Who holds a lock, and since when. */
    public record Lock(long sessionId, Instant since) {}

    /** Makes a new tree from the present configuration. It runs while no other change can. */
    public interface Transformation {
        Container apply(Configuration running) throws DataException;
    }

    /**
     * What came of a change.
     *
     * @param id its ID in the commit log; empty after a dry run, and if there was nothing to change
     */
    public record Outcome(Commit commit, Optional<Long> id) {}

    private final List<Participant> participants = new CopyOnWriteArrayList<>();
    private final Turns turns = new Turns();
    private final Locks locks = new Locks();
    private final List<Normaliser> normalisers;
    private final Clock clock;
    private final CommitLog log;
    private final Running running;
    private final Candidate candidate;
    private final ConfirmedCommit unconfirmed;
    private final Transaction.Context context;

    public Datastore(
            StateDirectory directory, List<Normaliser> normalisers, Clock clock, Confirmation.Listener confirmations) {
        this(directory, normalisers, clock, confirmations, Runtime.getRuntime().maxMemory());
    }

    /** A datastore whose configurations must fit a heap of this many bytes. */
    Datastore(
            StateDirectory directory,
            List<Normaliser> normalisers,
            Clock clock,
            Confirmation.Listener confirmations,
            long heap) {
        this.normalisers = normalisers;
        this.clock = clock;
        log = new CommitLog(directory, clock.onThread("commit-log"), CommitLog.MAX_BYTES);
        running = new Running(new Journal(directory, log::flush), heap);
        candidate = new Candidate(running);
        context = new Transaction.Context(running, candidate, participants, turns, clock, log);
        unconfirmed = new ConfirmedCommit(clock, turns, this::retreat, confirmations);
    }

    /** Adds a participant, before {@link #restore}. They are prepared and applied in this order. */
    public void enlist(Participant participant) {
        participants.add(participant);
    }

    /** Puts the stored configuration into effect, and says whether there was one. It precedes every other writer. */
    public boolean restore() throws IOException, DataException {
        CommitLog.Recovery recovery = log.open();
        Optional<Commit> stored = turns.call(() -> running.planStart(recovery));
        if (stored.isPresent()) {
            turns.run(() -> {
                Transaction.complete(context, stored.get(), Purpose.edit(Origin.AGENT), true);
                recovery.started(stored.get());
            });
        }
        return stored.isPresent();
    }

    /**
     * Gives an empty state directory its first configuration. Like a stored one, it takes effect even if the host lacks
     * something that it names, or the disk cannot take it yet.
     */
    public void seed(Edit edit) throws DataException {
        turns.run(() -> Transaction.complete(
                context,
                running.plan(contentOf(edit), Origin.AGENT, List.of(), Commit.Kind.SEED),
                Purpose.ofAgent(CommitRecord.Cause.FIRST_CONFIGURATION),
                true));
    }

    /** Whether replacing the running configuration by the content of a file would change nothing. */
    public boolean isRunning(Edit file) throws DataException {
        return turns.call(() -> contentOf(file).equals(running().root()));
    }

    public Configuration running() {
        return running.current();
    }

    public CommitLog log() {
        return log;
    }

    /** The heap that the running configuration keeps, by estimate. Keeping a setting takes a fraction of what reading it does. */
    public long heapEstimate() {
        Footprint footprint = running.footprint();
        return footprint.pseudowires() + footprint.rest() / 8;
    }

    public Container read(Target target) {
        return target == Target.CANDIDATE ? candidate.root() : running().root();
    }

    /** Keeps a number from, or gives it back to, the new entries that do not wish for it. */
    public void reserve(Indexes.Kind kind, long number, boolean reserved) {
        var _ = reserved
                ? running.reserved.add(Map.entry(kind, number))
                : running.reserved.remove(Map.entry(kind, number));
    }

    /** The number that a new entry would get. */
    public long nextNumber(Indexes.Kind kind) {
        return running().indexes().next(kind, running.reserved);
    }

    public Access access(Origin origin) {
        return Access.of(origin, running().root());
    }

    /**
     * Validates a change of the running configuration and reserves what it needs, with no visible effect. Other writers
     * wait until the result is closed or undone. If this throws, nothing is held.
     *
     * @param wishes the numbers that new entries should get; the transformation may add to them
     */
    public Transaction prepare(Origin origin, Transformation change, List<Indexes.Assignment> wishes)
            throws DataException {
        return turns.call(() -> {
            Configuration now = running();
            Container root = change.apply(now);
            Commit commit = root.equals(now.root())
                    ? new Commit(now, now, List.of(), origin, Commit.Kind.EDIT)
                    : planEdit(origin, root, wishes);
            return Transaction.prepare(context, commit, !unconfirmed.isPending());
        });
    }

    /**
     * Changes the running configuration in one step, perhaps until a time-out, or with {@code dryRun} only checks that
     * the user could.
     *
     * @param wishes the numbers that new entries should get; the transformation may add to them
     */
    public Outcome change(
            Origin origin,
            Transformation change,
            List<Indexes.Assignment> wishes,
            Confirmation confirmation,
            boolean dryRun)
            throws DataException {
        return change(Purpose.edit(origin), change, wishes, confirmation, dryRun);
    }

    /** The same, for the change that brings an earlier configuration back. */
    public Outcome rollBack(Origin origin, Rollback rollback, Confirmation confirmation, boolean dryRun)
            throws DataException {
        List<Indexes.Assignment> wishes = new ArrayList<>();
        Purpose purpose = new Purpose(origin, CommitRecord.Cause.ROLLBACK, Optional.of(rollback.id()));
        return change(purpose, now -> rollback.apply(now, wishes), wishes, confirmation, dryRun);
    }

    private Outcome change(
            Purpose purpose,
            Transformation change,
            List<Indexes.Assignment> wishes,
            Confirmation confirmation,
            boolean dryRun)
            throws DataException {
        Origin origin = purpose.origin();
        return turns.call(() -> {
            Container root = change.apply(running());
            Commit commit =
                    dryRun ? plan(origin, admit(origin, Target.RUNNING, root), wishes) : planEdit(origin, root, wishes);
            try {
                RenameRules.check(commit, candidate.root());
            } catch (DataException e) {
                throw access(origin).censor(e);
            }
            if (dryRun || commit.differences().isEmpty()) {
                return new Outcome(commit, Optional.empty());
            }
            boolean awaits = confirmation.timeout().isPresent();
            if (awaits && unconfirmed.isPending()) {
                unconfirmed.checkOwns(origin, confirmation.persistId());
            }
            Transaction.complete(context, commit, purpose, !awaits && !unconfirmed.isPending());
            if (awaits) {
                unconfirmed.committed(commit.before(), origin, confirmation);
            }
            return new Outcome(commit, Optional.of(log.lastId()));
        });
    }

    /** Applies an edit or, with {@code testOnly}, only checks it. The candidate is validated only on request. */
    public void edit(Origin origin, Target target, Edit edit, boolean validate, boolean testOnly) throws DataException {
        turns.run(() -> {
            access(origin).checkNamed(edit, DataPath.root(Schema.get()), read(target));
            replace(origin, target, edit.applyTo(read(target)), validate, testOnly);
        });
    }

    public void copy(Origin origin, Target source, Target target) throws DataException {
        turns.run(
                () -> replace(origin, target, Trees.materialise(access(origin).readable(read(source))), false, false));
    }

    /** Returns the commit that would make a datastore the running configuration. */
    public Commit validate(Origin origin, Target source) throws DataException {
        return turns.call(() -> plan(origin, read(source), List.of()));
    }

    /** Checks a whole configuration that is in no datastore. */
    public void validate(Container root) throws DataException {
        Rules.check(normalise(Configuration.empty().root(), root));
    }

    /** Makes the candidate the running configuration. */
    public void commit(Origin origin, Confirmation confirmation) throws DataException {
        turns.run(() -> {
            locks.checkMayWrite(origin, Target.RUNNING);
            locks.checkMayWrite(origin, Target.CANDIDATE);
            boolean pending = unconfirmed.isPending();
            if (pending || confirmation.persistId().isPresent()) {
                unconfirmed.checkOwns(origin, confirmation.persistId());
            }
            access(origin).checkChange(running().root(), candidate.root());
            Commit commit = plan(origin, candidate.root(), List.of());
            boolean changes = !commit.differences().isEmpty();
            boolean confirmed = confirmation.timeout().isEmpty();
            if (!confirmed && !pending && !changes && !access(origin).isUnrestricted()) {
                // It would keep everyone else from editing, and need no permission to write.
                throw DataError.of(ErrorTag.ACCESS_DENIED, "a restricted user's confirmed commit must change something")
                        .exception();
            }
            if (changes || (confirmed && pending)) {
                Transaction.complete(
                        context,
                        commit,
                        confirmed && pending
                                ? new Purpose(origin, CommitRecord.Cause.CONFIRMATION)
                                : Purpose.edit(origin),
                        confirmed);
            }
            candidate.discard();
            unconfirmed.committed(commit.before(), origin, confirmation);
        });
    }

    /** An administrator can cancel a restricted user's commit, without its persist-id. */
    public void cancelCommit(Origin origin, Optional<String> persistId) throws DataException {
        turns.run(() -> {
            boolean overrules = persistId.isEmpty()
                    && access(origin).isUnrestricted()
                    && unconfirmed
                            .owner()
                            .filter(owner -> !access(owner).isUnrestricted())
                            .isPresent();
            if (!overrules) {
                unconfirmed.checkOwns(origin, persistId);
            }
            unconfirmed.cancel(origin);
        });
    }

    public void discardChanges(Origin origin) throws DataException {
        turns.run(() -> {
            locks.checkMayWrite(origin, Target.CANDIDATE);
            candidate.discard();
        });
    }

    public void lock(Origin origin, Target target) throws DataException {
        turns.run(() -> {
            locks.checkFree(target);
            if (target == Target.RUNNING) {
                unconfirmed.checkMayLock(origin);
            } else if (candidate.hasChanges()) {
                throw DataError.of(ErrorTag.LOCK_DENIED, "the candidate has changes; commit or discard them first")
                        .info("session-id", 0)
                        .exception();
            }
            locks.grant(origin, target, clock.now());
        });
    }

    public void unlock(Origin origin, Target target) throws DataException {
        if (!turns.call(() -> release(origin, target))) {
            throw DataError.of(ErrorTag.OPERATION_FAILED, "this session holds no lock on " + target)
                    .exception();
        }
    }

    public Optional<Lock> lockOn(Target target) {
        return locks.on(target);
    }

    /**
     * Releases a session's locks, and rolls back a commit that only it could have confirmed. While a transaction is open,
     * this returns at once and takes effect when that ends.
     */
    public void sessionEnded(Origin origin) {
        turns.next(() -> endSession(origin));
    }

    /** Ends a session, and refuses the request that it may still have under way (RFC 6241 §7.9). */
    public void sessionKilled(Origin origin) {
        turns.next(() -> {
            locks.bar(origin);
            endSession(origin);
        });
    }

    private void endSession(Origin origin) {
        for (Target target : Target.values()) {
            release(origin, target);
        }
        unconfirmed.sessionEnded(origin);
    }

    /** Says whether the session had the lock. The candidate's changes go with its lock (RFC 6241 §8.3.5.2). */
    private boolean release(Origin origin, Target target) {
        boolean held = locks.release(origin, target);
        if (held && target == Target.CANDIDATE) {
            candidate.discard();
        }
        return held;
    }

    private void replace(Origin origin, Target target, Container entered, boolean validate, boolean testOnly)
            throws DataException {
        if (target == Target.CANDIDATE) {
            if (!testOnly) {
                locks.checkMayWrite(origin, target);
            }
            Container root = admit(origin, target, entered);
            if (validate) {
                plan(origin, root, List.of());
            }
            candidate.replace(root, testOnly);
        } else if (testOnly) {
            plan(origin, admit(origin, target, entered), List.of());
        } else {
            Commit commit = planEdit(origin, entered, List.of());
            if (!commit.differences().isEmpty()) {
                Transaction.complete(context, commit, Purpose.edit(origin), !unconfirmed.isPending());
            }
        }
    }

    private void retreat(Configuration fallback, Purpose purpose) throws DataException {
        Transaction.complete(
                context,
                running.plan(fallback.root(), Origin.AGENT, fallback.indexes().all(), Commit.Kind.ROLLBACK),
                purpose,
                true);
    }

    /** Makes every check that a direct change of the running configuration must pass. */
    private Commit planEdit(Origin origin, Container entered, List<Indexes.Assignment> wishes) throws DataException {
        locks.checkMayWrite(origin, Target.RUNNING);
        Commit commit = plan(origin, admit(origin, Target.RUNNING, entered), wishes);
        if (!commit.differences().isEmpty()) {
            unconfirmed.checkMayEdit(origin);
        }
        return commit;
    }

    /** Returns what would be stored for a datastore's new content, if the user may make that change. */
    private Container admit(Origin origin, Target target, Container entered) throws DataException {
        Container root = normalise(read(target), entered);
        access(origin).checkChange(read(target), root);
        return root;
    }

    private Container contentOf(Edit file) throws DataException {
        return normalise(running().root(), file.applyTo(Configuration.empty().root()));
    }

    private Container normalise(Container before, Container entered) throws DataException {
        Container root = entered;
        for (Normaliser normaliser : normalisers) {
            root = normaliser.normalise(before, root);
        }
        return root;
    }

    private Commit plan(Origin origin, Container root, List<Indexes.Assignment> wishes) throws DataException {
        try {
            Commit commit = running.plan(root, origin, wishes, Commit.Kind.EDIT);
            running.checkOverlap(commit, unconfirmed.fallback());
            if (commit.touches("system/user")) {
                Rules.checkAdministratorRemains(commit.before().root(), root);
            }
            return commit;
        } catch (DataException e) {
            throw access(origin).censor(e);
        }
    }
}
