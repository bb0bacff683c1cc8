package io.vccvd.agent.store;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.time.Clock;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The latest commits: who made each, and what it changed. Any thread may read it; commits are added in a writer's turn.
 *
 * <p>A commit does not wait for its file, which is written on the clock's thread. Its {@link CommitRecord} is in the
 * journal, which is durable, so a file that a crash prevented is made at the next start. Nothing that goes wrong here
 * can fail a commit or a start.
 */
public final class CommitLog {
    /** How many commits are kept. */
    public static final int MAX_COMMITS = 1000;

    /** How large their files may be together. The newest is kept whatever its size. */
    static final long MAX_BYTES = 32 << 20;

    /** How much may wait in memory for a disk that takes nothing. Beyond it, a commit loses its difference. */
    private static final long MAX_WAITING_BYTES = 1 << 20;

    private static final Duration RETRY = Duration.ofSeconds(5);
    private static final Logger LOG = LogManager.getLogger(CommitLog.class);

    /** One commit. It is first a delta, then the content of a file, and at last only that file. */
    private static final class Slot {
        /** Null until it is read from the file, and if that cannot be done. */
        volatile @Nullable CommitRecord record;

        volatile boolean damaged;
        volatile byte @Nullable [] content;

        @Nullable
        Delta delta;

        long bytes;
    }

    private final ConcurrentNavigableMap<Long, Slot> slots = new ConcurrentSkipListMap<>();

    /** The IDs that have no file yet. */
    private final NavigableSet<Long> unwritten = new ConcurrentSkipListSet<>();

    private final CommitFolder folder;
    private final Clock clock;
    private final long maxBytes;
    private volatile Optional<String> fault = Optional.empty();

    /** That of the running configuration. */
    private long fingerprint;

    /** The sum of the slots' bytes. It and {@link #retrying} are guarded by this object's monitor. */
    private long bytes;

    private boolean retrying;

    CommitLog(StateDirectory directory, Clock clock, long maxBytes) {
        folder = new CommitFolder(directory);
        this.clock = clock;
        this.maxBytes = maxBytes;
    }

    /** The IDs of the commits that are kept, the oldest first. */
    public List<Long> ids() {
        return slots.descendingKeySet().stream().limit(MAX_COMMITS).toList().reversed();
    }

    /** The ID of the last commit, or 0 if there is none. */
    public long lastId() {
        Map.Entry<Long, Slot> last = slots.lastEntry();
        return last == null ? 0 : last.getKey();
    }

    /** Empty if the commit is not kept, or its file is damaged. */
    public Optional<CommitRecord> find(long id) {
        Slot slot = slots.get(id);
        if (slot != null && slot.record == null && !slot.damaged) {
            try (InputStream file = folder.read(id)) {
                slot.record = CommitFile.record(file);
            } catch (IOException e) {
                slot.damaged = true;
                if (slots.containsKey(id)) {
                    LOG.warn("commit {} is lost from the commit log: {}: {}", id, folder.file(id), e.getMessage());
                }
            }
        }
        return Optional.ofNullable(slot).map(found -> found.record);
    }

    /** The same, with an error that says why there is none. */
    public CommitRecord require(long id) throws DataException {
        Optional<CommitRecord> record = find(id);
        if (record.isPresent()) {
            return record.get();
        }
        if (slots.containsKey(id)) {
            throw unreadable(id, "it is damaged");
        }
        List<Long> kept = ids();
        throw DataError.of(
                        ErrorTag.DATA_MISSING,
                        "there is no commit " + id + "; the log "
                                + (kept.isEmpty() ? "is empty" : "has " + kept.getFirst() + " to " + kept.getLast()))
                .exception();
    }

    /** Why the latest commits are not on the disk, if they are not. */
    public Optional<String> fault() {
        return fault;
    }

    /** What a commit changed, as far as a user may read it. */
    public List<Change> changes(long id, Access access) throws DataException {
        JournalRecord.Stored before = apply(id, CommitFile.Side.UNDO, JournalRecord.Stored.EMPTY);
        JournalRecord.Stored after = apply(id, CommitFile.Side.REDO, JournalRecord.Stored.EMPTY);
        return Change.between(before.root(), after.root(), before.indexes().renamesTo(after.indexes()), access);
    }

    JournalRecord.Stored apply(long id, CommitFile.Side side, JournalRecord.Stored to) throws DataException {
        flush();
        Slot slot = slots.get(id);
        byte[] content = slot == null ? null : slot.content;
        try (InputStream file = content == null ? folder.read(id) : new ByteArrayInputStream(content)) {
            return CommitFile.apply(file, side, to);
        } catch (NoSuchFileException _) {
            throw unreadable(id, "its file is gone");
        } catch (IOException e) {
            throw unreadable(id, String.valueOf(e.getMessage()));
        }
    }

    private static DataException unreadable(long id, String why) {
        return DataError.of(ErrorTag.OPERATION_FAILED, "commit " + id + " cannot be read from the log: " + why)
                .exception();
    }

    long fingerprint() {
        return fingerprint;
    }

    /** The record that the next commit will have. */
    CommitRecord describe(Purpose purpose, Delta delta, boolean confirmed) {
        return describe(purpose, delta, confirmed, fingerprint, fingerprint + Fingerprint.of(delta.differences()));
    }

    private CommitRecord describe(Purpose purpose, Delta delta, boolean confirmed, long before, long after) {
        return new CommitRecord(
                lastId() + 1,
                clock.now().truncatedTo(ChronoUnit.SECONDS),
                purpose.author(),
                purpose.cause(),
                purpose.restored(),
                !confirmed,
                delta.summary(),
                before,
                after,
                delta.weight());
    }

    /** Adds a commit that has taken effect. */
    void add(CommitRecord record, Delta delta) {
        put(record, delta);
        clock.execute(this::flush);
    }

    /** Adds a commit that the journal does not have, and which must therefore be written at once. */
    void addUnjournalled(Purpose purpose, Delta delta, boolean confirmed) {
        put(describe(purpose, delta, confirmed), delta);
        flush();
    }

    private void put(CommitRecord record, @Nullable Delta delta) {
        Slot slot = new Slot();
        slot.record = record;
        slot.delta = delta;
        fingerprint = record.after();
        slots.put(record.id(), slot);
        unwritten.add(record.id());
    }

    /** Writes what waits, if the disk takes it, and drops the oldest commits beyond the limits. */
    synchronized void flush() {
        Optional<String> failure = Optional.empty();
        long waiting = 0;
        for (long id : List.copyOf(unwritten)) {
            Slot slot = requireNonNull(slots.get(id));
            try {
                byte[] content = encode(slot, false);
                failure = failure.or(() -> write(id, content));
                if (failure.isEmpty()) {
                    slot.content = null;
                    unwritten.remove(id);
                } else if (waiting + slot.bytes > MAX_WAITING_BYTES) {
                    var _ = encode(slot, true);
                } else {
                    waiting += slot.bytes;
                }
            } catch (IOException | RuntimeException | OutOfMemoryError e) {
                LOG.error("the difference of commit {} is lost from the commit log", id, e);
                failure = Optional.of("an internal error");
            }
        }
        trim();
        report(failure);
    }

    /** Makes the content of a slot's file if it has none yet, or makes it afresh without the difference. */
    private byte[] encode(Slot slot, boolean afresh) throws IOException {
        byte[] content = slot.content;
        if (content == null || afresh) {
            Optional<Delta> delta = Optional.ofNullable(slot.delta);
            slot.delta = null;
            content = CommitFile.encode(requireNonNull(slot.record), delta);
            slot.content = content;
            bytes += content.length - slot.bytes;
            slot.bytes = content.length;
        }
        return content;
    }

    /** Says why it failed, if it did. */
    private Optional<String> write(long id, byte[] content) {
        try {
            folder.write(id, content);
            return Optional.empty();
        } catch (FileAlreadyExistsException _) {
            return Optional.of("a file is in the way");
        } catch (AccessDeniedException _) {
            return Optional.of("Permission denied");
        } catch (IOException e) {
            return Optional.of(String.valueOf(e.getMessage()));
        }
    }

    private void trim() {
        while (slots.size() > MAX_COMMITS || (bytes > maxBytes && slots.size() > 1)) {
            Map.Entry<Long, Slot> oldest = requireNonNull(slots.pollFirstEntry());
            bytes -= oldest.getValue().bytes;
            unwritten.remove(oldest.getKey());
            folder.delete(oldest.getKey());
        }
    }

    private void report(Optional<String> failure) {
        if (failure.isPresent() && fault.isEmpty()) {
            LOG.warn(
                    "cannot write the commit log {}, so its latest commits wait in memory: {}",
                    folder.path(),
                    failure.get());
        } else if (failure.isEmpty() && fault.isPresent()) {
            LOG.info("the commit log is on the disk again");
        }
        fault = failure;
        if (failure.isPresent() && !retrying) {
            retrying = true;
            var _ = clock.after(RETRY, this::retry);
        }
    }

    private synchronized void retry() {
        retrying = false;
        flush();
    }

    /** Finds the files, at a start. The result must hear the journal's records, and then what they led to. */
    synchronized Recovery open() {
        try {
            folder.list().forEach((id, size) -> {
                Slot slot = new Slot();
                slot.bytes = size;
                bytes += size;
                slots.put(id, slot);
            });
        } catch (IOException e) {
            LOG.warn("cannot read the commit log {}: {}", folder.path(), e.toString());
        }
        return new Recovery();
    }

    /** Brings the log into step with the journal. */
    final class Recovery implements Journal.Reader {
        private final long newestReadable = slots.descendingKeySet().stream()
                .filter(id -> find(id).isPresent())
                .findFirst()
                .orElse(0L);

        /** What the last of the journal's commits that has a record left, and its fingerprint. */
        private JournalRecord.Stored known = JournalRecord.Stored.EMPTY;

        private long knownFingerprint;

        /** A loss of power can leave the files of the last seconds empty. */
        @Override
        public void replayed(CommitRecord record, JournalRecord.Stored before, JournalRecord.Stored after) {
            known = after;
            knownFingerprint = record.after();
            synchronized (CommitLog.this) {
                Slot slot = slots.get(record.id());
                if (record.id() > newestReadable || (slot != null && slot.bytes == 0)) {
                    bytes -= slot == null ? 0 : slot.bytes;
                    Delta delta = Delta.between(before, after);
                    // In a journal that was written afresh, a record can span several commits.
                    boolean same = record.before() + Fingerprint.of(delta.differences()) == record.after();
                    put(record, same ? delta : null);
                    flush();
                }
            }
        }

        /** Records how the configuration that the agent starts with differs from what the last commit left, if it does. */
        void started(Commit start) {
            long now = Fingerprint.of(start.differences());
            Optional<CommitRecord> last = find(lastId()).filter(record -> record.after() != now);
            if (last.isPresent()) {
                JournalRecord.Stored stored = JournalRecord.Stored.of(start.after());
                boolean comparable = knownFingerprint == last.get().after();
                Delta delta = Delta.between(comparable ? known : stored, stored);
                Purpose purpose = Purpose.ofAgent(
                        last.get().unconfirmed() ? CommitRecord.Cause.RESTART : CommitRecord.Cause.UNRECORDED);
                put(describe(purpose, delta, true, last.get().after(), now), comparable ? delta : null);
                flush();
            }
            fingerprint = now;
        }
    }
}
