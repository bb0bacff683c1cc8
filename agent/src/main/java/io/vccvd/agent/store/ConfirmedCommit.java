package io.vccvd.agent.store;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.time.Clock;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.time.Duration;
import java.util.Optional;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;

/** The commit that waits to be confirmed, if there is one, and its rollback (RFC 6241 §8.4). Used in a writer's turn. */
final class ConfirmedCommit {
    private static final Logger LOG = LogManager.getLogger(ConfirmedCommit.class);
    private static final Duration ROLLBACK_RETRY = Duration.ofSeconds(5);

    /** Makes an earlier configuration the running one again. */
    interface Retreat {
        void to(Configuration fallback, Purpose purpose) throws DataException;
    }

    /**
     * A commit that waits.
     *
     * @param token the digest of its persist-id, which a client chooses and may make as long as a message
     * @param deadline tells this commit's timer from an earlier one that fired as it was being cancelled
     */
    private record Pending(
            Configuration fallback, Origin origin, Optional<String> token, Object deadline, Clock.Timer timer) {}

    private final Clock clock;
    private final Turns turns;
    private final Retreat rollback;
    private final Confirmation.Listener listener;
    private @Nullable Pending pending;

    ConfirmedCommit(Clock clock, Turns turns, Retreat rollback, Confirmation.Listener listener) {
        this.clock = clock;
        this.turns = turns;
        this.rollback = rollback;
        this.listener = listener;
    }

    boolean isPending() {
        return pending != null;
    }

    /** Who made the commit that waits. */
    Optional<Origin> owner() {
        return Optional.ofNullable(pending).map(Pending::origin);
    }

    /** What a rollback would bring back. */
    Optional<Configuration> fallback() {
        return Optional.ofNullable(pending).map(Pending::fallback);
    }

    /** Refuses another session's change, since the rollback would take it away after it was acknowledged. */
    void checkMayEdit(Origin origin) throws DataException {
        if (pending != null && pending.origin().sessionId() != origin.sessionId()) {
            throw unconfirmed(ErrorTag.IN_USE, pending).exception();
        }
    }

    void checkMayLock(Origin origin) throws DataException {
        if (pending != null && pending.origin().sessionId() != origin.sessionId()) {
            throw unconfirmed(ErrorTag.LOCK_DENIED, pending)
                    .info("session-id", pending.origin().sessionId())
                    .exception();
        }
    }

    /** Refuses unless a commit waits that this session may confirm, extend or cancel. */
    void checkOwns(Origin origin, Optional<String> persistId) throws DataException {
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

    /** Starts, extends or completes the wait, after the candidate has been committed over {@code before}. */
    void committed(Configuration before, Origin origin, Confirmation confirmation) {
        Optional<Configuration> earlier = fallback();
        end();
        if (confirmation.timeout().isPresent()) {
            Optional<String> token =
                    confirmation.persist().or(confirmation::persistId).map(DigestUtils::sha256Hex);
            await(earlier.orElse(before), origin, token, confirmation.timeout().get());
            listener.reached(
                    earlier.isEmpty() ? Confirmation.Step.START : Confirmation.Step.EXTEND,
                    origin,
                    confirmation.timeout());
        } else if (earlier.isPresent()) {
            listener.reached(Confirmation.Step.COMPLETE, origin, Optional.empty());
        }
    }

    void cancel(Origin origin) throws DataException {
        rollBack(Confirmation.Step.CANCEL, origin, new Purpose(origin, CommitRecord.Cause.CANCELLATION));
    }

    /** Rolls back a commit that only this session could have confirmed. */
    void sessionEnded(Origin origin) {
        if (pending != null && pending.token().isEmpty() && pending.origin().sessionId() == origin.sessionId()) {
            expire(pending.deadline(), Confirmation.Step.CANCEL);
        }
    }

    private void await(Configuration fallback, Origin origin, Optional<String> token, Duration timeout) {
        Object deadline = new Object();
        Clock.Timer timer = clock.after(timeout, () -> turns.next(() -> expire(deadline, Confirmation.Step.TIMEOUT)));
        pending = new Pending(fallback, origin, token, deadline, timer);
    }

    private void expire(Object deadline, Confirmation.Step why) {
        Pending due = pending;
        if (due != null && due.deadline().equals(deadline)) {
            try {
                CommitRecord.Cause cause =
                        why == Confirmation.Step.TIMEOUT ? CommitRecord.Cause.TIMEOUT : CommitRecord.Cause.SESSION_END;
                rollBack(why, due.origin(), Purpose.ofAgent(cause));
            } catch (DataException | RuntimeException | OutOfMemoryError e) {
                LOG.error("cannot roll the unconfirmed commit back, and will try again: {}", e.getMessage());
                end();
                await(due.fallback(), due.origin(), due.token(), ROLLBACK_RETRY);
            }
        }
    }

    private void rollBack(Confirmation.Step why, Origin origin, Purpose purpose) throws DataException {
        rollback.to(requireNonNull(pending).fallback(), purpose);
        end();
        LOG.warn("the unconfirmed commit was rolled back");
        listener.reached(why, origin, Optional.empty());
    }

    private void end() {
        if (pending != null) {
            pending.timer().cancel();
            pending = null;
        }
    }

    private static DataError unconfirmed(ErrorTag tag, Pending commit) {
        return DataError.of(
                tag,
                "a commit of session " + commit.origin().sessionId() + " is waiting to be confirmed"
                        + (commit.token().isPresent() ? " with its persist-id" : ""));
    }
}
