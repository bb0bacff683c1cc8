package io.vccvd.agent.store;

import io.vccvd.yang.data.DataException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/**
 * The running configuration on disk: a record of all of it, then a record for each commit since.
 *
 * <p>A record is a header line, the content, and a line feed. The header holds the content's length and checksum and
 * has a checksum of its own, so a write that a crash cut short can be told from damage.
 */
final class Journal {
    static final String FILE = "running.journal";

    private static final Logger LOG = LogManager.getLogger(Journal.class);

    /** The file is written afresh when its commits outweigh its largest record by this much. */
    private static final long SLACK_BYTES = 1 << 20;

    /** Hears of each commit in the file that has a record for the commit log. */
    interface Reader {
        void replayed(CommitRecord record, JournalRecord.Stored before, JournalRecord.Stored after);
    }

    private final StateDirectory directory;
    private final Runnable beforeForgetting;
    private final JournalExtent extent;
    private String firstChecksum = "";
    private long size;
    private long largestRecord;

    /** After a compaction that failed, the size at which to try again. */
    private long compactAgainAt;

    /** Whether the end of the file is not the running configuration, so that nothing may be appended to it. */
    private boolean stale = true;

    /** What a restart would bring back, while the running configuration is not confirmed. */
    private Optional<Configuration> fallback = Optional.empty();

    /** Undoes the last write. */
    private StateDirectory.Step retraction = () -> {};

    Journal(StateDirectory directory) {
        this(directory, () -> {});
    }

    /** A journal that gives notice before it is written afresh, which loses its separate commits. */
    Journal(StateDirectory directory, Runnable beforeForgetting) {
        this.beforeForgetting = beforeForgetting;
        this.directory = directory;
        extent = new JournalExtent(directory);
    }

    /** The last confirmed configuration, if one was ever stored. */
    Optional<JournalRecord.Stored> read() throws IOException {
        return read((_, _, _) -> {});
    }

    Optional<JournalRecord.Stored> read(Reader reader) throws IOException {
        if (!Files.exists(file())) {
            if (extent.exists()) {
                throw StateException.missing(
                        file(), "restore it from a backup, or remove " + extent.file() + " and start with --config");
            }
            return Optional.empty();
        }
        try (FrameReader records = new FrameReader(file())) {
            return Optional.of(replay(records, reader));
        }
    }

    private JournalRecord.Stored replay(FrameReader records, Reader reader) throws IOException {
        JournalRecord.Stored latest = JournalRecord.Stored.EMPTY;
        JournalRecord.Stored confirmed = latest;
        boolean pending = false;
        long at = 0;
        try {
            for (Optional<InputStream> content = records.next(); content.isPresent(); content = records.next()) {
                JournalRecord.Replayed record = JournalRecord.replay(content.get(), latest);
                if (record.logged().isPresent()) {
                    reader.replayed(record.logged().get(), latest, record.stored());
                }
                latest = record.stored();
                pending = !record.confirmed();
                confirmed = pending ? confirmed : latest;
                at = records.end();
                largestRecord = largestRecord == 0 ? at : largestRecord;
            }
        } catch (FrameReader.DamageException e) {
            throw damaged(at, String.valueOf(e.getMessage()));
        } catch (DataException | IllegalArgumentException | NoSuchElementException e) {
            throw damaged(at, "it holds what this release does not know: " + e.getMessage());
        }
        if (at == 0) {
            throw damaged(0, "it is cut short");
        }
        firstChecksum = records.firstChecksum();
        long acknowledged = extent.of(firstChecksum);
        if (at < acknowledged) {
            throw damaged(at, "it breaks off, though commits up to byte " + acknowledged + " were acknowledged");
        }
        if (at < records.size()) {
            LOG.warn(
                    "{} ends in a commit that was being written when the agent stopped; it was never acknowledged, and is dropped",
                    file());
        }
        if (pending) {
            LOG.warn("a confirmed commit was still unconfirmed when the agent stopped, and is rolled back");
        }
        size = at;
        stale = pending || at < records.size();
        return new JournalRecord.Stored(confirmed.root(), confirmed.indexes().withCountersOf(latest.indexes()));
    }

    private StateException damaged(long at, String what) {
        String cure = at == 0
                ? "restore it from a backup, or move it away, remove " + extent.file() + " and start with --config"
                : "restore it from a backup, or give up the commits from there on with: truncate -s " + at + " "
                        + file() + " && rm -f " + extent.file();
        return StateException.damaged(file(), "in the record at byte " + at + ", " + what, cure);
    }

    /** Stores a first configuration: now, or as soon as the disk allows. No commit is appended before that. */
    void begin(Configuration first, Optional<CommitRecord> logged) {
        AtomicBoolean wanted = new AtomicBoolean(true);
        retraction = () -> {
            wanted.set(false);
            delete();
        };
        var _ = directory.whenWritable(() -> {
            if (wanted.get()) {
                replaceWith(List.of(Frame.between(Configuration.empty(), first, true, logged)));
            }
        });
    }

    /** Returns when the commit is durable. If it throws, the file reads as it did before. */
    void append(Commit commit, boolean confirmed, Optional<CommitRecord> logged) throws IOException {
        Optional<String> fault = directory.check();
        if (fault.isPresent()) {
            throw new IOException("cannot write to " + directory.path() + ": " + fault.get());
        }
        Optional<Configuration> earlier = fallback;
        Configuration lastConfirmed = fallback.orElse(commit.before());
        boolean existed = Files.exists(file());
        boolean first = !existed && !extent.exists();
        Frame record;
        if (stale || !existed || Files.size(file()) != size) {
            record = Frame.between(lastConfirmed, commit.after(), confirmed, logged);
            // If the record is retracted, the snapshot alone must know the indexes that unconfirmed commits gave out.
            Indexes indexes =
                    lastConfirmed.indexes().withCountersOf(commit.before().indexes());
            rewrite(Frame.snapshot(new Configuration(lastConfirmed.validated(), indexes)), record);
        } else {
            record = new Frame(Delta.of(commit), confirmed, logged);
            extend(record);
        }
        fallback = confirmed ? Optional.empty() : Optional.of(lastConfirmed);
        long before = size - record.length();
        retraction = () -> {
            fallback = earlier;
            if (first) {
                delete();
            } else {
                truncate(before);
            }
        };
    }

    /** Takes the last commit off the disk again, which needs no space. */
    void retract() throws IOException {
        retraction.run();
        stale = true;
    }

    private void truncate(long length) throws IOException {
        stale = true;
        extent.reset();
        try (RandomAccessFile out = new RandomAccessFile(file().toFile(), "rw")) {
            out.setLength(length);
            out.getFD().sync();
        }
        size = length;
        extent.advance(firstChecksum, size);
    }

    private void delete() throws IOException {
        stale = true;
        directory.delete(JournalExtent.FILE);
        directory.delete(FILE);
    }

    /** Notes a rollback that could not be written. The file reads as rolled back without it. */
    void forgetUnconfirmed() {
        stale = true;
        fallback = Optional.empty();
    }

    /** A single step, so that a failure cannot leave an empty configuration where there was none. */
    private void rewrite(Frame lastConfirmed, Frame next) throws IOException {
        stale = true;
        try {
            replaceWith(List.of(lastConfirmed, next));
        } catch (IOException e) {
            undo(lastConfirmed, e);
            throw e;
        }
    }

    private void extend(Frame record) throws IOException {
        raiseFormat(record);
        try (RandomAccessFile out = new RandomAccessFile(file().toFile(), "rw")) {
            try {
                out.seek(size);
                record.writeTo(new FileOutputStream(out.getFD()));
                out.getFD().sync();
                size += record.length();
                largestRecord = Math.max(largestRecord, record.length());
            } catch (IOException e) {
                directory.doubt();
                stale = true;
                out.setLength(size);
                out.getFD().sync();
                stale = false;
                throw e;
            }
        }
        extent.advance(firstChecksum, size);
    }

    /** The new file may be in place although the write failed, and must not bring a refused commit back at a restart. */
    private void undo(Frame lastConfirmed, IOException failure) {
        try {
            if (Files.exists(file())) {
                replaceWith(List.of(lastConfirmed));
                stale = fallback.isPresent();
            }
        } catch (IOException e) {
            failure.addSuppressed(e);
        }
    }

    /**
     * Writes the file afresh if it has grown long. The configuration must be confirmed. If there is no room for a copy,
     * commits go on being appended: the next one finds out by the file's size whether it was replaced.
     */
    void compact(Configuration running) {
        if (!stale && size > Math.max(compactAgainAt, 2 * largestRecord + SLACK_BYTES)) {
            try {
                replaceWith(List.of(Frame.snapshot(running)));
            } catch (IOException | OutOfMemoryError e) {
                compactAgainAt = size + SLACK_BYTES;
                extent.advance(firstChecksum, Math.min(size, file().toFile().length()));
                LOG.warn("cannot compact {}, and will try again later: {}", file(), e.getMessage());
            }
        }
    }

    private void replaceWith(List<Frame> records) throws IOException {
        beforeForgetting.run();
        for (Frame record : records) {
            raiseFormat(record);
        }
        extent.reset();
        directory.replace(FILE, out -> {
            for (Frame record : records) {
                record.writeTo(out);
            }
        });
        largestRecord = records.stream().mapToLong(Frame::length).max().orElseThrow();
        size = records.stream().mapToLong(Frame::length).sum();
        compactAgainAt = 0;
        stale = false;
        firstChecksum = records.getFirst().checksum();
        extent.advance(firstChecksum, size);
    }

    private void raiseFormat(Frame record) throws IOException {
        if (directory.raiseFormat(record.format)) {
            LOG.warn(
                    "{} now has state format {}: its configuration has something that earlier releases cannot read",
                    directory.path(),
                    record.format);
        }
    }

    private Path file() {
        return directory.resolve(FILE);
    }
}
