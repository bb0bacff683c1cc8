package io.vccvd.agent.store;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.vccvd.agent.time.Clock;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.data.Trees;
import io.vccvd.yang.edit.Edit;
import io.vccvd.yang.schema.Schema;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;

/** The running and candidate configurations, their locks, and confirmed commits (RFC 6241 §7, §8.3, §8.4, §8.6). */
public final class Datastore {
    /** The error-app-tag of a commit that the disk refused. */
    public static final String STORAGE_FAILED = "storage-failed";

    private static final Logger LOG = LogManager.getLogger(Datastore.class);
    private static final int KILLED_REMEMBERED = 4096;
    private static final Duration ROLLBACK_RETRY = Duration.ofSeconds(5);

    /** Who holds a lock, and since when. */
    public record Lock(long sessionId, Instant since) {}

    /** Makes a new tree from the present configuration. It runs while no other change can. */
    public interface Transformation {
        Container apply(Configuration running) throws DataException;
    }

    /** A commit that waits to be confirmed. */
    private record Pending(
            Configuration fallback, Origin origin, Optional<String> token, Object deadline, Clock.Timer timer) {}

    private final List<Participant> participants = new ArrayList<>();
    private final List<Normaliser> normalisers;
    private final Clock clock;
    private final Confirmation.Listener confirmations;
    private final Running running;
    private final Map<Target, Lock> locks = new ConcurrentHashMap<>();

    /** Null while the candidate has no changes of its own, and so is the running configuration. */
    private volatile @Nullable Container candidate;

    /** The heap that the candidate would need as the running configuration. */
    private Footprint candidateFootprint = Footprint.NONE;

    private @Nullable Pending pending;
    private final LinkedHashSet<Long> killed = new LinkedHashSet<>();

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
        this.confirmations = confirmations;
        running = new Running(new Journal(directory), participants, heap);
    }

    /** Adds a participant, before {@link #restore}. They are prepared and applied in this order. */
    public synchronized void enlist(Participant participant) {
        participants.add(participant);
    }

    /** Puts the stored configuration into effect, and says whether there was one. */
    public synchronized boolean restore() throws IOException, DataException {
        return running.restore();
    }

    /**
     * Gives an empty state directory its first configuration. Like a stored one, it takes effect even if the host lacks
     * something that it names, or the disk cannot take it yet.
     */
    public synchronized void seed(Edit edit) throws DataException {
        running.commit(running.plan(contentOf(edit), Origin.AGENT, List.of(), Commit.Kind.SEED), true);
    }

    /** Whether replacing the running configuration by the content of a file would change nothing. */
    public synchronized boolean isRunning(Edit file) throws DataException {
        return contentOf(file).equals(running().root());
    }

    private Container contentOf(Edit file) throws DataException {
        return normalise(running().root(), file.applyTo(Configuration.empty().root()));
    }

    public Configuration running() {
        return running.current();
    }

    public Container read(Target target) {
        Container changed = candidate;
        return target == Target.CANDIDATE && changed != null
                ? changed
                : running().root();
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

    /** Applies an edit or, with {@code testOnly}, only checks it. The candidate is validated only on request. */
    public synchronized void edit(Origin origin, Target target, Edit edit, boolean validate, boolean testOnly)
            throws DataException {
        access(origin).checkNamed(edit, DataPath.root(Schema.get()), read(target));
        replace(origin, target, edit.applyTo(read(target)), validate, testOnly, List.of());
    }

    /** Changes the running configuration. New entries get the wished numbers, which the transformation may add to. */
    public synchronized void transform(Origin origin, Transformation change, List<Indexes.Assignment> wishes)
            throws DataException {
        Container root = change.apply(running());
        if (!root.equals(running().root())) {
            replace(origin, Target.RUNNING, root, true, false, wishes);
        }
    }

    public synchronized void copy(Origin origin, Target source, Target target) throws DataException {
        replace(origin, target, Trees.materialise(access(origin).readable(read(source))), false, false, List.of());
    }

    private void replace(
            Origin origin,
            Target target,
            Container entered,
            boolean validate,
            boolean testOnly,
            List<Indexes.Assignment> wishes)
            throws DataException {
        if (!testOnly) {
            checkUnlocked(origin, target);
        }
        Container root = normalise(read(target), entered);
        access(origin).checkChange(read(target), root);
        if (target == Target.CANDIDATE) {
            if (validate) {
                plan(origin, root, wishes);
            }
            Footprint before = candidate == null ? running.footprint() : candidateFootprint;
            List<Difference> differences = Difference.between(read(target), root);
            Footprint after = before.after(differences);
            running.checkRoom(before, after);
            if (!testOnly) {
                candidate = root.equals(running().root()) ? null : sharingWithRunning(root, differences);
                candidateFootprint = after;
            }
            return;
        }
        Commit commit = plan(origin, root, wishes);
        if (testOnly || commit.differences().isEmpty()) {
            return;
        }
        // The rollback would take another's acknowledged change with it.
        if (pending != null && pending.origin().sessionId() != origin.sessionId()) {
            throw unconfirmed(ErrorTag.IN_USE, pending).exception();
        }
        commitAndRebase(commit, pending == null);
    }

    /** A backup that is loaded over the configuration that it came from then takes almost no memory of its own. */
    private Container sharingWithRunning(Container root, List<Difference> differences) {
        Container.Builder shared = root.toBuilder();
        for (Difference difference : differences) {
            DataPath path = difference.path();
            if (!path.key().isEmpty()) {
                String list =
                        path.steps().stream().map(step -> step.schema().name()).collect(joining("/"));
                path.find(running().root())
                        .filter(entry -> entry.equals(difference.after()))
                        .ifPresent(entry -> shared.list(list, entries -> entries.with(entry)));
            }
        }
        return shared.build();
    }

    public synchronized void validate(Origin origin, Target source) throws DataException {
        plan(origin, read(source), List.of());
    }

    /** Checks a whole configuration that is in no datastore. */
    public void validate(Container root) throws DataException {
        Rules.check(normalise(Configuration.empty().root(), root));
    }

    /** Makes the candidate the running configuration. */
    public synchronized void commit(Origin origin, Confirmation confirmation) throws DataException {
        checkUnlocked(origin, Target.RUNNING);
        checkUnlocked(origin, Target.CANDIDATE);
        Pending earlier = pending;
        if (earlier != null || confirmation.persistId().isPresent()) {
            checkOwnsPending(origin, confirmation.persistId());
        }
        Container root = read(Target.CANDIDATE);
        access(origin).checkChange(running().root(), root);
        Commit commit = plan(origin, root, List.of());
        boolean confirmed = confirmation.timeout().isEmpty();
        if (!confirmed
                && earlier == null
                && commit.differences().isEmpty()
                && !access(origin).isUnrestricted()) {
            // It would keep everyone else from editing, and need no permission to write.
            throw DataError.of(ErrorTag.ACCESS_DENIED, "a restricted user's confirmed commit must change something")
                    .exception();
        }
        if (!commit.differences().isEmpty() || (confirmed && earlier != null)) {
            running.commit(commit, confirmed);
        }
        candidate = null;
        endPending();
        if (!confirmed) {
            // A client chooses the token, and it may be as long as a message, so only its digest is kept.
            Optional<String> token =
                    confirmation.persist().or(confirmation::persistId).map(DigestUtils::sha256Hex);
            awaitConfirmation(
                    earlier == null ? commit.before() : earlier.fallback(),
                    origin,
                    token,
                    confirmation.timeout().get());
            confirmations.reached(
                    earlier == null ? Confirmation.Step.START : Confirmation.Step.EXTEND,
                    origin,
                    confirmation.timeout());
        } else if (earlier != null) {
            confirmations.reached(Confirmation.Step.COMPLETE, origin, Optional.empty());
        }
    }

    /** An administrator can cancel a restricted user's commit, without its persist-id. */
    public synchronized void cancelCommit(Origin origin, Optional<String> persistId) throws DataException {
        boolean overrules = pending != null
                && persistId.isEmpty()
                && access(origin).isUnrestricted()
                && !access(pending.origin()).isUnrestricted();
        if (!overrules) {
            checkOwnsPending(origin, persistId);
        }
        rollBack(Confirmation.Step.CANCEL, origin);
    }

    public synchronized void discardChanges(Origin origin) throws DataException {
        checkUnlocked(origin, Target.CANDIDATE);
        candidate = null;
    }

    public synchronized void lock(Origin origin, Target target) throws DataException {
        Lock held = locks.get(target);
        if (held != null) {
            throw locked(ErrorTag.LOCK_DENIED, target, held)
                    .info("session-id", held.sessionId())
                    .exception();
        }
        if (target == Target.CANDIDATE && candidate != null) {
            throw DataError.of(ErrorTag.LOCK_DENIED, "the candidate has changes; commit or discard them first")
                    .info("session-id", 0)
                    .exception();
        }
        if (target == Target.RUNNING && pending != null && pending.origin().sessionId() != origin.sessionId()) {
            throw unconfirmed(ErrorTag.LOCK_DENIED, pending)
                    .info("session-id", pending.origin().sessionId())
                    .exception();
        }
        locks.put(target, new Lock(origin.sessionId(), clock.now()));
    }

    public synchronized void unlock(Origin origin, Target target) throws DataException {
        if (!release(origin, target)) {
            throw DataError.of(ErrorTag.OPERATION_FAILED, "this session holds no lock on " + target)
                    .exception();
        }
    }

    public Optional<Lock> lockOn(Target target) {
        return Optional.ofNullable(locks.get(target));
    }

    /** Releases a session's locks, and rolls back a commit that only it could have confirmed. */
    public synchronized void sessionEnded(Origin origin) {
        Stream.of(Target.values()).forEach(target -> release(origin, target));
        if (pending != null && pending.token().isEmpty() && pending.origin().sessionId() == origin.sessionId()) {
            expire(pending.deadline(), Confirmation.Step.CANCEL);
        }
    }

    /** Ends a session, and refuses the request that it may still have under way (RFC 6241 §7.9). */
    public synchronized void sessionKilled(Origin origin) {
        killed.add(origin.sessionId());
        if (killed.size() > KILLED_REMEMBERED) {
            killed.removeFirst();
        }
        sessionEnded(origin);
    }

    private boolean release(Origin origin, Target target) {
        boolean held = lockOn(target)
                .filter(lock -> lock.sessionId() == origin.sessionId())
                .isPresent();
        if (held) {
            locks.remove(target);
            candidate = target == Target.CANDIDATE ? null : candidate;
        }
        return held;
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
            running.checkOverlap(commit, Optional.ofNullable(pending).map(Pending::fallback));
            if (commit.touches("system/user")) {
                Rules.checkAdministratorRemains(commit.before().root(), root);
            }
            return commit;
        } catch (DataException e) {
            throw access(origin).censor(e);
        }
    }

    /** The candidate follows changes that go past it, so that committing it later does not undo them. */
    private void commitAndRebase(Commit commit, boolean confirmed) throws DataException {
        running.commit(commit, confirmed);
        Container changed = candidate;
        if (changed != null) {
            for (Difference difference : commit.differences()) {
                changed = difference.replayOn(changed);
            }
            candidate = changed.equals(running().root()) ? null : changed;
            candidateFootprint =
                    running.footprint().after(Difference.between(running().root(), changed));
        }
    }

    private void awaitConfirmation(Configuration fallback, Origin origin, Optional<String> token, Duration timeout) {
        Object deadline = new Object();
        Clock.Timer timer = clock.after(timeout, () -> expire(deadline, Confirmation.Step.TIMEOUT));
        pending = new Pending(fallback, origin, token, deadline, timer);
    }

    private synchronized void expire(Object deadline, Confirmation.Step why) {
        Pending due = pending;
        if (due != null && due.deadline().equals(deadline)) {
            try {
                rollBack(why, due.origin());
            } catch (DataException | RuntimeException | OutOfMemoryError e) {
                LOG.error("cannot roll the unconfirmed commit back, and will try again: {}", e.getMessage());
                endPending();
                awaitConfirmation(due.fallback(), due.origin(), due.token(), ROLLBACK_RETRY);
            }
        }
    }

    private void rollBack(Confirmation.Step why, Origin origin) throws DataException {
        Configuration fallback = requireNonNull(pending).fallback();
        commitAndRebase(
                running.plan(fallback.root(), Origin.AGENT, fallback.indexes().all(), Commit.Kind.ROLLBACK), true);
        endPending();
        LOG.warn("the unconfirmed commit was rolled back");
        confirmations.reached(why, origin, Optional.empty());
    }

    private void endPending() {
        if (pending != null) {
            pending.timer().cancel();
            pending = null;
        }
    }

    private void checkOwnsPending(Origin origin, Optional<String> persistId) throws DataException {
        if (persistId.isPresent()
                && (pending == null || !pending.token().equals(persistId.map(DigestUtils::sha256Hex)))) {
            throw DataError.of(ErrorTag.INVALID_VALUE, "no confirmed commit has this persist-id")
                    .exception();
        }
        if (pending == null) {
            throw DataError.of(ErrorTag.OPERATION_FAILED, "no commit is waiting to be confirmed")
                    .exception();
        }
        if (persistId.isEmpty()
                && (pending.token().isPresent() || pending.origin().sessionId() != origin.sessionId())) {
            throw unconfirmed(ErrorTag.IN_USE, pending).exception();
        }
    }

    private void checkUnlocked(Origin origin, Target target) throws DataException {
        if (killed.contains(origin.sessionId())) {
            throw DataError.of(ErrorTag.OPERATION_FAILED, "the session was killed")
                    .exception();
        }
        Lock held = locks.get(target);
        if (held != null && held.sessionId() != origin.sessionId()) {
            throw locked(ErrorTag.IN_USE, target, held).exception();
        }
    }

    private static DataError locked(ErrorTag tag, Target target, Lock lock) {
        return DataError.of(tag, target + " is locked by session " + lock.sessionId());
    }

    private static DataError unconfirmed(ErrorTag tag, Pending commit) {
        return DataError.of(
                tag,
                "a commit of session " + commit.origin().sessionId() + " is waiting to be confirmed"
                        + (commit.token().isPresent() ? " with its persist-id" : ""));
    }
}
