package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.validate.Validated;
import java.io.IOException;
import java.util.ArrayList;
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

    /** A pseudowire with BFD keeps about 6.5 KB. The rest is for its commit, and for the collector to work in. */
    private static final int PSEUDOWIRE_BYTES = 12 << 10;

    /** The numbers that a new entry gets only if it wishes for them. */
    final Set<Map.Entry<Indexes.Kind, Long>> reserved = ConcurrentHashMap.newKeySet();

    private final Journal journal;
    private final List<Participant> participants;
    private volatile Configuration current = Configuration.empty();

    Running(Journal journal, List<Participant> participants) {
        this.journal = journal;
        this.participants = participants;
    }

    Configuration current() {
        return current;
    }

    /** Puts the stored configuration into effect, and says whether there was one. */
    boolean restore() throws IOException, DataException {
        Optional<JournalRecord.Stored> stored = journal.read();
        if (stored.isPresent()) {
            Container root = stored.get().root();
            List<Difference> differences = Difference.between(current.root(), root);
            Configuration after = new Configuration(
                    Rules.check(current.validated(), root, differences),
                    stored.get().indexes());
            Commit commit = new Commit(current, after, differences, Origin.AGENT, Commit.Kind.START);
            apply(commit, prepare(commit));
        }
        return stored.isPresent();
    }

    /** Validates a successor, and numbers its new entries. */
    Commit plan(Container root, Origin origin, List<Indexes.Assignment> wishes, Commit.Kind kind) throws DataException {
        List<Difference> differences = Difference.between(current.root(), root);
        Validated validated = Rules.check(current.validated(), root, differences);
        if (kind == Commit.Kind.EDIT) {
            checkRoom(root);
        }
        return new Commit(
                current,
                new Configuration(validated, current.indexes().after(differences, wishes, reserved)),
                differences,
                origin,
                kind);
    }

    /** Only growth is refused, so that whatever was stored can still be started, edited and made smaller. */
    private void checkRoom(Container root) throws DataException {
        int count = root.list(Indexes.Kind.PSEUDOWIRE.list).size();
        long room = Runtime.getRuntime().maxMemory() / PSEUDOWIRE_BYTES;
        if (count > room
                && count > current.root().list(Indexes.Kind.PSEUDOWIRE.list).size()) {
            throw DataError.of(
                            ErrorTag.RESOURCE_DENIED,
                            "the agent's heap has room for " + room + " pseudowires, not " + count
                                    + "; raise -Xmx in VCCVD_JAVA_OPTS")
                    .exception();
        }
    }

    /** Reserves, persists and applies. If it throws, nothing has changed. */
    void commit(Commit commit, boolean confirmed) throws DataException {
        List<Participant.Reservation> reservations = prepare(commit);
        boolean stored = false;
        try {
            journal.append(commit, confirmed);
            stored = true;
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
            stored = true;
        } finally {
            if (!stored) {
                reservations.reversed().forEach(Participant.Reservation::abort);
            }
        }
        apply(commit, reservations);
        if (confirmed) {
            journal.compact(current);
        }
    }

    private List<Participant.Reservation> prepare(Commit commit) throws DataException {
        List<Participant.Reservation> reservations = new ArrayList<>();
        try {
            for (Participant participant : participants) {
                reservations.add(participant.prepare(commit));
            }
            return reservations;
        } finally {
            if (reservations.size() < participants.size()) {
                reservations.reversed().forEach(Participant.Reservation::abort);
            }
        }
    }

    private void apply(Commit commit, List<Participant.Reservation> reservations) {
        current = commit.after();
        reservations.forEach(Participant.Reservation::apply);
        if (!commit.restoring() && !commit.differences().isEmpty()) {
            int more = commit.differences().size() - 1;
            LOG.info(
                    "configuration changed by {}: {}{}",
                    commit.origin(),
                    commit.differences().getFirst().path().describe(),
                    more > 0 ? " and " + more + " more" : "");
        }
    }
}
