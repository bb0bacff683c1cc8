package io.vccvd.agent.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.Difference;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Locale;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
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
    private static final Pattern HEADER = Pattern.compile("(record ([0-9]{10}) ([0-9a-f]{8})) ([0-9a-f]{8})\n");
    private static final int HEADER_BYTES = 36;

    /** The file is written afresh when its commits outweigh its largest record by this much. */
    private static final long SLACK_BYTES = 1 << 20;

    private final StateDirectory directory;
    private final JournalExtent extent;
    private String firstChecksum = "";
    private long size;
    private long largestRecord;

    /** Whether the end of the file is not the running configuration, so that nothing may be appended to it. */
    private boolean stale = true;

    /** What a restart would bring back, while the running configuration is not confirmed. */
    private Optional<Configuration> fallback = Optional.empty();

    Journal(StateDirectory directory) {
        this.directory = directory;
        extent = new JournalExtent(directory);
    }

    /** The last confirmed configuration, if one was ever stored. */
    Optional<JournalRecord.Stored> read() throws IOException {
        if (!Files.exists(file())) {
            if (extent.exists()) {
                throw StateException.missing(
                        file(), "restore it from a backup, or remove " + extent.file() + " and start with --config");
            }
            return Optional.empty();
        }
        byte[] bytes = Files.readAllBytes(file());
        JournalRecord.Stored latest =
                new JournalRecord.Stored(Configuration.empty().root(), Indexes.EMPTY);
        JournalRecord.Stored confirmed = latest;
        boolean pending = false;
        int at = 0;
        for (int length = contentLength(bytes, at); length >= 0; length = contentLength(bytes, at)) {
            try {
                Element record =
                        XmlParser.parse(new ByteArrayInputStream(bytes, at + HEADER_BYTES, length), Integer.MAX_VALUE);
                latest = JournalRecord.replay(record, latest);
                pending = !JournalRecord.isConfirmed(record);
                confirmed = pending ? confirmed : latest;
            } catch (DataException | IllegalArgumentException | NoSuchElementException e) {
                throw damaged(at, "it holds what this release does not know: " + e.getMessage());
            }
            at += HEADER_BYTES + length + 1;
            largestRecord = largestRecord == 0 ? at : largestRecord;
        }
        if (at == 0) {
            throw damaged(0, "it is cut short");
        }
        firstChecksum = checksumIn(bytes);
        long acknowledged = extent.of(firstChecksum);
        if (at < acknowledged) {
            throw damaged(at, "it breaks off, though commits up to byte " + acknowledged + " were acknowledged");
        }
        if (at < bytes.length) {
            LOG.warn(
                    "{} ends in a commit that was being written when the agent stopped; it was never acknowledged, and is dropped",
                    file());
        }
        if (pending) {
            LOG.warn("a confirmed commit was still unconfirmed when the agent stopped, and is rolled back");
        }
        size = at;
        stale = pending || at < bytes.length;
        Indexes indexes = confirmed.indexes();
        for (Indexes.Kind kind : Indexes.Kind.values()) {
            indexes = indexes.withCounter(kind, latest.indexes().next(kind));
        }
        return Optional.of(new JournalRecord.Stored(confirmed.root(), indexes));
    }

    /** The length of the content of the record at an offset, or -1 if the file ends before the record does. */
    private int contentLength(byte[] bytes, int at) throws StateException {
        if (bytes.length - at < HEADER_BYTES
                || IntStream.range(at, bytes.length).allMatch(i -> bytes[i] == 0)) {
            return -1;
        }
        Matcher header = HEADER.matcher(new String(bytes, at, HEADER_BYTES, US_ASCII));
        if (!header.matches() || !checksum(bytes, at, header.end(1)).equals(header.group(4))) {
            throw damaged(at, "its header is wrong");
        }
        long length = Long.parseLong(header.group(2));
        if (at + HEADER_BYTES + length >= bytes.length) {
            return -1;
        }
        if (!checksum(bytes, at + HEADER_BYTES, (int) length).equals(header.group(3))) {
            throw damaged(at, "its checksum is wrong");
        }
        int end = at + HEADER_BYTES + (int) length;
        if (bytes[end] == 0 && end == bytes.length - 1) {
            return -1;
        }
        if (bytes[end] != '\n') {
            throw damaged(at, "its last byte is wrong");
        }
        return (int) length;
    }

    private StateException damaged(int at, String what) {
        String cure = at == 0
                ? "restore it from a backup, or move it away, remove " + extent.file() + " and start with --config"
                : "restore it from a backup, or give up the commits from there on with: truncate -s " + at + " "
                        + file() + " && rm -f " + extent.file();
        return StateException.damaged(file(), "in the record at byte " + at + ", " + what, cure);
    }

    /** Returns when the commit is durable. If it throws, the file reads as it did before. */
    void append(Commit commit, boolean confirmed) throws IOException {
        Configuration lastConfirmed = fallback.orElse(commit.before());
        if (stale || Files.notExists(file()) || Files.size(file()) != size) {
            rewrite(lastConfirmed, commit.after(), confirmed);
        } else {
            extend(frame(commit, confirmed));
        }
        fallback = confirmed ? Optional.empty() : Optional.of(lastConfirmed);
    }

    /** Notes a rollback that could not be written. The file reads as rolled back without it. */
    void forgetUnconfirmed() {
        stale = true;
        fallback = Optional.empty();
    }

    /** A single step, so that a failure cannot leave an empty configuration where there was none. */
    private void rewrite(Configuration lastConfirmed, Configuration next, boolean confirmed) throws IOException {
        stale = true;
        try {
            replaceWith(snapshot(lastConfirmed), frame(lastConfirmed, next, confirmed));
        } catch (IOException e) {
            undo(lastConfirmed, e);
            throw e;
        }
    }

    private void extend(byte[] record) throws IOException {
        try (RandomAccessFile out = new RandomAccessFile(file().toFile(), "rw")) {
            try {
                out.seek(size);
                out.write(record);
                out.getFD().sync();
                size += record.length;
                largestRecord = Math.max(largestRecord, record.length);
            } catch (IOException e) {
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
    private void undo(Configuration lastConfirmed, IOException failure) {
        try {
            if (Files.exists(file())) {
                replaceWith(snapshot(lastConfirmed), new byte[0]);
                stale = fallback.isPresent();
            }
        } catch (IOException e) {
            failure.addSuppressed(e);
        }
    }

    /** Writes the file afresh if it has grown long. The configuration must be confirmed. */
    void compact(Configuration running) {
        if (size > 2 * largestRecord + SLACK_BYTES) {
            try {
                replaceWith(snapshot(running), new byte[0]);
            } catch (IOException e) {
                stale = true;
                LOG.warn("cannot compact {}: {}", file(), e.getMessage());
            }
        }
    }

    private void replaceWith(byte[] first, byte[] second) throws IOException {
        extent.reset();
        directory.write(
                FILE,
                ByteBuffer.allocate(first.length + second.length)
                        .put(first)
                        .put(second)
                        .array());
        largestRecord = Math.max(first.length, second.length);
        size = (long) first.length + second.length;
        stale = false;
        firstChecksum = checksumIn(first);
        extent.advance(firstChecksum, size);
    }

    private static byte[] snapshot(Configuration configuration) {
        return frame(Configuration.empty(), configuration, true);
    }

    private static byte[] frame(Configuration before, Configuration after, boolean confirmed) {
        return frame(JournalRecord.write(before, after, Difference.between(before.root(), after.root()), confirmed));
    }

    private static byte[] frame(Commit commit, boolean confirmed) {
        return frame(JournalRecord.write(commit.before(), commit.after(), commit.differences(), confirmed));
    }

    private static byte[] frame(byte[] content) {
        byte[] start = String.format(
                        Locale.ROOT, "record %010d %s", content.length, checksum(content, 0, content.length))
                .getBytes(US_ASCII);
        return ByteBuffer.allocate(HEADER_BYTES + content.length + 1)
                .put(start)
                .put((" " + checksum(start, 0, start.length) + "\n").getBytes(US_ASCII))
                .put(content)
                .put((byte) '\n')
                .array();
    }

    /** The last field of the header of a record, which covers all of the record. */
    private static String checksumIn(byte[] record) {
        return new String(record, HEADER_BYTES - 9, 8, US_ASCII);
    }

    private static String checksum(byte[] bytes, int from, int length) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, from, length);
        return HexFormat.of().toHexDigits((int) crc.getValue());
    }

    private Path file() {
        return directory.resolve(FILE);
    }
}
