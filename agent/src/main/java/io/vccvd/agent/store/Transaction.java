package io.vccvd.agent.store;

import io.vccvd.agent.time.Clock;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;

/**
 * A change of the running configuration that has been validated and has reserved what it needs. Every change is one,
 * whether it comes from NETCONF, a file, an SNMP SET, the start or a rollback.
 *
 * <pre>
 * Datastore.prepare --&gt; prepared --commit--&gt; committed --close--&gt; the change stands
 *                          |                     |
 *                          | close, undo,        | undo
 *                          v or a failed commit  v
 *                          all is as it was before
 * </pre>
 *
 * <p>These are the phases of an SNMP SET, and AgentX's TestSet, CommitSet, UndoSet and CleanupSet (RFC 2741 §7.2.4). Any
 * thread may call any of them, and repeating one does no harm. Other writers wait until the transaction has ended, so it
 * closes itself if its next phase does not come within {@link #PATIENCE}. Readers never wait.
 */
public final class Transaction implements AutoCloseable {
    /** How long a transaction waits for its next phase. */
    public static final Duration PATIENCE = Duration.ofSeconds(30);

    private static final Logger LOG = LogManager.getLogger(Transaction.class);

    private enum Phase {
        PREPARED,
        COMMITTED,
        /** Ended, with the change in effect. */
        FINAL,
        /** Ended, with everything as it was before. */
        WITHDRAWN,
        /** Ended, with some of the change left on the disk or in a participant. */
        PARTLY_WITHDRAWN
    }

    /** The parts of a datastore that its transactions work on. */
    record Context(
            Running running,
            Candidate candidate,
            List<Participant> participants,
            Turns turns,
            Clock clock,
            CommitLog log) {}

    private final Context context;
    private final Running running;
    private final Commit commit;
    private final Purpose purpose;
    private final boolean confirmed;
    private final Footprint footprintBefore;
    private final Footprint footprintAfter;

    /** Null if there is nothing to store or apply. */
    private final @Nullable Reservations reservations;

    private Phase phase = Phase.PREPARED;
    private Runnable restoreCandidate = () -> {};

    /** Null if all the phases run within one call of the datastore, which cannot abandon them. */
    private Clock.@Nullable Timer deadline;

    /**
     * Reserves what the commit needs. It must be called in a writer's turn, which it keeps.
     *
     * @param confirmed whether the commit outlasts a restart
     * @param needed false if there is nothing to store or apply
     */
    private Transaction(Context context, Commit commit, Purpose purpose, boolean confirmed, boolean needed)
            throws DataException {
        this.context = context;
        this.commit = commit;
        this.purpose = purpose;
        this.confirmed = confirmed;
        running = context.running();
        footprintBefore = running.footprint();
        footprintAfter = footprintBefore.after(commit.differences());
        reservations = needed ? new Reservations(commit, context.participants()) : null;
        context.turns().keep();
    }

    /** Runs all the phases at once, in the caller's turn. If it throws, nothing has changed. */
    static void complete(Context context, Commit commit, Purpose purpose, boolean confirmed) throws DataException {
        try (Transaction transaction = new Transaction(context, commit, purpose, confirmed, true)) {
            transaction.commit();
        }
    }

    /** Runs the first phase in the caller's turn, and keeps that turn for the others. */
    static Transaction prepare(Context context, Commit commit, boolean confirmed) throws DataException {
        Transaction transaction = new Transaction(
                context,
                commit,
                Purpose.edit(commit.origin()),
                confirmed,
                !commit.differences().isEmpty());
        try {
            transaction.awaitNextPhase();
            return transaction;
        } catch (RuntimeException | Error e) {
            transaction.close();
            throw e;
        }
    }

    /**
     * Makes the change durable, and then applies it. If it throws, the transaction has ended, and nothing has changed
     * unless {@link #undo} throws too.
     */
    public void commit() throws DataException {
        context.turns().resume(() -> {
            switch (phase) {
                case PREPARED -> carryOut();
                case COMMITTED, FINAL -> {}
                case WITHDRAWN, PARTLY_WITHDRAWN ->
                    throw failed("the transaction has ended or waited too long, so it cannot be committed");
            }
        });
    }

    /**
     * Restores the configuration, the indexes and the candidate, durably, and ends the transaction. It needs no space on
     * the disk. It throws if some of the change remains, or all of it because the transaction was closed before.
     */
    public void undo() throws DataException {
        context.turns().resume(() -> {
            if (phase == Phase.PREPARED) {
                end(Phase.WITHDRAWN);
            } else if (phase == Phase.COMMITTED) {
                log("configuration change by {} undone: {}");
                takeBack();
                if (isLogged()) {
                    context.log()
                            .addUnjournalled(
                                    Purpose.ofAgent(CommitRecord.Cause.UNDO),
                                    Delta.of(commit).opposite(),
                                    confirmed);
                }
            }
            if (phase != Phase.WITHDRAWN) {
                throw failed(
                        phase == Phase.FINAL
                                ? "the transaction has ended or waited too long, so its change stays"
                                : "the change could not be undone whole; see the log");
            }
        });
    }

    /** Ends the transaction, in any phase. A change that was committed stays, and one that was not is dropped. */
    @Override
    public void close() {
        context.turns().resume(() -> {
            if (phase == Phase.PREPARED) {
                end(Phase.WITHDRAWN);
            } else if (phase == Phase.COMMITTED) {
                end(Phase.FINAL);
                if (reservations != null && confirmed && !isFirst()) {
                    running.compact();
                }
            }
        });
    }

    private void carryOut() throws DataException {
        Optional<CommitRecord> logged = Optional.empty();
        try {
            if (reservations != null) {
                if (isLogged()) {
                    logged = Optional.of(context.log().describe(purpose, Delta.of(commit), confirmed));
                }
                running.store(commit, confirmed, logged);
                running.publish(commit.after(), footprintAfter, isFirst());
                apply(reservations);
            }
            phase = Phase.COMMITTED;
        } finally {
            if (phase == Phase.PREPARED) {
                end(Phase.WITHDRAWN);
            }
        }
        logged.ifPresent(record -> context.log().add(record, Delta.of(commit)));
        log("configuration changed by {}: {}");
        restoreCandidate = context.candidate().follow(commit);
        if (deadline != null) {
            awaitNextPhase();
        }
    }

    private void apply(Reservations reserved) throws DataException {
        try {
            reserved.apply();
        } catch (RuntimeException | Error e) {
            if (commit.kind() != Commit.Kind.EDIT && e instanceof OutOfMemoryError) {
                // The start ends here, and says so in its own words.
                var _ = unpublish();
                throw e;
            }
            LOG.error("a commit could not be applied, and is taken back", e);
            takeBack();
            throw Reservations.internalError(
                    phase == Phase.WITHDRAWN
                            ? "nothing was changed"
                            : "the change was refused, but some of it may be in effect; see the log",
                    e);
        }
    }

    /** Returns the readers, the disk, the candidate and the participants to where they were, and ends. */
    private void takeBack() {
        boolean whole = false;
        try {
            if (reservations == null) {
                whole = true;
            } else {
                boolean retracted = unpublish();
                restoreCandidate.run();
                whole = reservations.undo() && retracted;
            }
        } finally {
            end(whole ? Phase.WITHDRAWN : Phase.PARTLY_WITHDRAWN);
        }
    }

    /** Says whether the commit is off the disk too. */
    private boolean unpublish() {
        running.publish(commit.before(), footprintBefore, isFirst());
        return running.retract(commit);
    }

    private void end(Phase last) {
        phase = last;
        context.turns().release();
        if (deadline != null) {
            deadline.cancel();
        }
        if (reservations != null) {
            reservations.close();
        }
    }

    private void awaitNextPhase() {
        Phase waitingIn = phase;
        Clock.Timer earlier = deadline;
        deadline = context.clock().after(PATIENCE, () -> context.turns().resume(() -> abandon(waitingIn)));
        if (earlier != null) {
            earlier.cancel();
        }
    }

    /** A committed change stays, as it would after a crash: its manager may have been told that it succeeded. */
    private void abandon(Phase waitingIn) {
        if (phase == waitingIn) {
            LOG.warn(
                    "a transaction of {} was left open for {} s, and is ended; its change {}",
                    commit.origin(),
                    PATIENCE.toSeconds(),
                    phase == Phase.COMMITTED ? "stays" : "is dropped");
            close();
        }
    }

    /** Whether the commit log has it. */
    private boolean isLogged() {
        return !commit.restoring()
                && (!commit.differences().isEmpty() || purpose.cause() == CommitRecord.Cause.CONFIRMATION);
    }

    /** Whether this is the configuration that the agent starts with. */
    private boolean isFirst() {
        return commit.kind() == Commit.Kind.START || commit.kind() == Commit.Kind.SEED;
    }

    private void log(String message) {
        if (!commit.restoring() && !commit.differences().isEmpty()) {
            int more = commit.differences().size() - 1;
            LOG.info(
                    message,
                    commit.origin(),
                    commit.differences().getFirst().path().describe() + (more > 0 ? " and " + more + " more" : ""));
        }
    }

    private static DataException failed(String message) {
        return DataError.of(ErrorTag.OPERATION_FAILED, message).exception();
    }
}
