package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.ErrorTag;
import java.util.List;
import java.util.Optional;

/** Finds the configuration that held just after a commit, by taking the later ones back, from the newest. */
public final class Rollback {
    private final CommitLog log;
    private final long id;
    private final boolean credentials;
    private boolean leftCredentials;

    /**
     * A rollback for {@link Datastore#rollBack}.
     *
     * @param id a commit, or 0 for what an agent that had no log was running when its log began
     * @param credentials whether they go back too
     */
    public Rollback(CommitLog log, long id, boolean credentials) {
        this.log = log;
        this.id = id;
        this.credentials = credentials;
    }

    long id() {
        return id;
    }

    /** The heap that it takes to read the largest of the commits that are taken back. */
    public long weight() {
        return later().stream().mapToLong(CommitRecord::weight).max().orElse(0);
    }

    /** Whether the credentials were other than they are now, and were left alone. It is known once the rollback has run. */
    public boolean leftCredentials() {
        return leftCredentials;
    }

    /** Returns the earlier tree, and adds the numbers that its entries had to the wishes. */
    Container apply(Configuration now, List<Indexes.Assignment> wishes) throws DataException {
        long wanted = wantedFingerprint();
        JournalRecord.Stored earlier = JournalRecord.Stored.of(now);
        long reached = log.fingerprint();
        for (CommitRecord record : later().reversed()) {
            // Where the log has a gap, what came after the gap may have been taken back already, so the search goes on.
            boolean lacksDifference = record.weight() == 0;
            if (record.after() == reached && !lacksDifference) {
                earlier = log.apply(record.id(), CommitFile.Side.UNDO, earlier);
                reached = record.before();
            }
        }
        if (log.fingerprint() + Fingerprint.of(Difference.between(now.root(), earlier.root())) != wanted) {
            throw DataError.of(
                            ErrorTag.OPERATION_FAILED,
                            "the log has lost a change that came after commit " + id
                                    + ", so it cannot tell what held then")
                    .exception();
        }
        now.indexes().compare(earlier.indexes(), (_, old) -> {
            if (old != null) {
                wishes.add(old);
            }
        });
        Container root = credentials ? earlier.root() : Credentials.carryOver(now, earlier);
        leftCredentials = !root.equals(earlier.root());
        return root;
    }

    private long wantedFingerprint() throws DataException {
        Optional<Long> beforeLog = id == 0
                ? log.find(1).map(CommitRecord::before).filter(fingerprint -> fingerprint != 0)
                : Optional.empty();
        return beforeLog.isPresent() ? beforeLog.get() : log.require(id).after();
    }

    private List<CommitRecord> later() {
        return log.ids().stream()
                .filter(other -> other > id)
                .flatMap(other -> log.find(other).stream())
                .toList();
    }
}
