package io.vccvd.agent.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.vccvd.yang.data.Container;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a command can learn from a state directory's files, with no agent. */
public final class StoredState {
    public static final String JOURNAL = Journal.FILE;
    public static final String EXTENT = JournalExtent.FILE;

    /** How the record of an unconfirmed commit begins, with its ID in the commit log if it has one. */
    private static final Pattern UNCONFIRMED = Pattern.compile("<commit confirmed=\"false\"(?: id=\"([0-9]{1,18})\")?");

    private static final int OPENING_BYTES = 64;

    private StoredState() {}

    /** The configuration that an agent would start with. It throws what the start would, and writes nothing. */
    public static Optional<Container> configuration(Path directory) throws IOException {
        return new Journal(StateDirectory.forReading(directory)).read().map(stored -> stored.root());
    }

    /** The commits in the log, the oldest first, without their differences. One whose file is damaged has no record. */
    public static SortedMap<Long, Optional<CommitRecord>> commits(Path directory) throws IOException {
        CommitFolder log = new CommitFolder(StateDirectory.forReading(directory));
        SortedMap<Long, Optional<CommitRecord>> records = new TreeMap<>();
        for (long id : log.list().keySet()) {
            try (InputStream file = log.read(id)) {
                records.put(id, Optional.of(CommitFile.record(file)));
            } catch (IOException _) {
                records.put(id, Optional.empty());
            }
        }
        return records;
    }

    /** Gives what each commit in the log touched, as it was and as it became, secrets included. Damaged files are passed over. */
    public static void readTouched(Path directory, Consumer<Container> reader) throws IOException {
        CommitFolder log = new CommitFolder(StateDirectory.forReading(directory));
        for (long id : log.list().keySet()) {
            for (CommitFile.Side side : CommitFile.Side.values()) {
                try (InputStream file = log.read(id)) {
                    reader.accept(CommitFile.apply(file, side, JournalRecord.Stored.EMPTY)
                            .root());
                } catch (IOException _) {
                    // The other commits are still of use.
                }
            }
        }
    }

    /**
     * Cuts a copy's journal after its last confirmed commit, and says whether an unconfirmed one followed it. The commit
     * log loses the same commits. The note of the journal's length goes too, and the next commit writes a new one.
     */
    public static boolean dropUnconfirmed(Path copy) throws IOException {
        Path journal = copy.resolve(JOURNAL);
        if (!Files.exists(journal)) {
            return false;
        }
        long confirmed = 0;
        long whole;
        long firstDropped = Long.MAX_VALUE;
        try (FrameReader records = new FrameReader(journal)) {
            for (Optional<InputStream> content = records.next(); content.isPresent(); content = records.next()) {
                String opening = new String(content.get().readNBytes(OPENING_BYTES), US_ASCII);
                Matcher unconfirmed = UNCONFIRMED.matcher(opening);
                if (!unconfirmed.lookingAt()) {
                    confirmed = records.end();
                    firstDropped = Long.MAX_VALUE;
                } else if (unconfirmed.group(1) != null) {
                    firstDropped = Math.min(firstDropped, Long.parseLong(unconfirmed.group(1)));
                }
            }
            whole = records.end();
        } catch (FrameReader.DamageException e) {
            throw new StateException(journal + " is damaged: " + e.getMessage());
        }
        try (RandomAccessFile file = new RandomAccessFile(journal.toFile(), "rw")) {
            file.setLength(confirmed);
        }
        Files.deleteIfExists(copy.resolve(EXTENT));
        CommitFolder log = new CommitFolder(StateDirectory.forReading(copy));
        for (long id : log.list().keySet()) {
            if (id >= firstDropped) {
                log.delete(id);
            }
        }
        return confirmed < whole;
    }
}
