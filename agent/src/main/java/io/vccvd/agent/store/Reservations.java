package io.vccvd.agent.store;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.ErrorTag;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** What the participants hold for one commit. Closing it gives back whatever is reserved and has not been applied. */
final class Reservations implements AutoCloseable {
    private static final Logger LOG = LogManager.getLogger(Reservations.class);

    private final Commit commit;
    private final List<Participant> participants;
    private final Deque<Participant.Reservation> reserved = new ArrayDeque<>();

    /** How many participants have begun to apply it. */
    private int reached;

    /** Has every participant reserve what it needs. If it throws, none holds anything. */
    Reservations(Commit commit, List<Participant> participants) throws DataException {
        this.commit = commit;
        this.participants = participants;
        try {
            for (Participant participant : participants) {
                reserved.add(participant.prepare(commit));
            }
        } catch (RuntimeException e) {
            LOG.error("a commit could not be prepared", e);
            throw internalError("nothing was changed", e);
        } finally {
            if (reserved.size() < participants.size()) {
                close();
            }
        }
    }

    static DataException internalError(String outcome, Throwable failure) {
        return (failure instanceof OutOfMemoryError
                        ? DataError.of(
                                ErrorTag.RESOURCE_DENIED,
                                "the heap ran out, so " + outcome + "; raise -Xmx in VCCVD_JAVA_OPTS")
                        : DataError.of(ErrorTag.OPERATION_FAILED, "there was an internal error, so " + outcome))
                .exception();
    }

    /** Throws what a participant throws, unless the commit must go ahead without that one. */
    void apply() {
        for (Participant participant : participants) {
            reached++;
            Participant.Reservation reservation = reserved.element();
            try {
                reservation.apply();
            } catch (RuntimeException | Error e) {
                if (!goesAheadWithout(participant, e)) {
                    throw e;
                }
                LOG.error("a part of the agent could not follow the configuration, and the rest goes on", e);
                reservation.abort();
            }
            reserved.remove();
        }
    }

    /** Nothing may stop a rollback, and what only follows the configuration must not cost a start its forwarding. */
    private boolean goesAheadWithout(Participant participant, Throwable failure) {
        return switch (commit.kind()) {
            case EDIT -> false;
            case START, SEED -> participant instanceof Participant.Observer && !(failure instanceof OutOfMemoryError);
            case ROLLBACK -> true;
        };
    }

    /** Gives the opposite commit to the participants that {@link #apply} reached. Says whether they all took it. */
    boolean undo() {
        close();
        Commit opposite = new Commit(
                commit.after(),
                commit.before(),
                Difference.between(commit.after().root(), commit.before().root()),
                Origin.AGENT,
                Commit.Kind.ROLLBACK);
        boolean whole = true;
        for (Participant participant : participants.subList(0, reached)) {
            try {
                reserved.add(participant.prepare(opposite));
                reserved.element().apply();
                reserved.remove();
            } catch (DataException | RuntimeException | Error e) {
                LOG.error("a part of the agent could not take a commit back; a restart will mend that", e);
                whole = false;
                close();
            }
        }
        return whole;
    }

    @Override
    public void close() {
        while (!reserved.isEmpty()) {
            try {
                reserved.removeLast().abort();
            } catch (RuntimeException | Error e) {
                LOG.error("what a commit had reserved could not be given back", e);
            }
        }
    }
}
