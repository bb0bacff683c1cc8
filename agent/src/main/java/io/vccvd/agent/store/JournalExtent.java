package io.vccvd.agent.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/**
 * A note of how much of the journal has been acknowledged. Without it, a journal that has lost its end looks like one
 * whose last write a crash cut short, and one that is gone looks like a first start.
 *
 * <p>It may say too little, and never too much, so a commit does not wait for it to reach the disk. It may be absent, and
 * it names the checksum of its journal's first record, since a release that does not know it may have written another.
 */
final class JournalExtent {
    static final String FILE = "running.extent";

    private static final Logger LOG = LogManager.getLogger(JournalExtent.class);
    private static final Pattern CONTENT = Pattern.compile("journal ([0-9a-f]{8}) bytes ([0-9]{12})\n");

    private final StateDirectory directory;

    JournalExtent(StateDirectory directory) {
        this.directory = directory;
    }

    Path file() {
        return directory.resolve(FILE);
    }

    /** Whether a journal is known to have been written. */
    boolean exists() {
        return Files.exists(file());
    }

    /** How many bytes a journal must have. */
    long of(String journal) throws IOException {
        Optional<Matcher> note = directory.read(FILE).map(CONTENT::matcher);
        if (note.isPresent() && !note.get().matches()) {
            throw StateException.damaged(file(), "it does not hold the journal's length", "remove it");
        }
        return note.filter(found -> found.group(1).equals(journal))
                .map(found -> Long.parseLong(found.group(2)))
                .orElse(0L);
    }

    /** Notes bytes that are durable already, so that a failure here fails nothing. */
    void advance(String journal, long bytes) {
        try {
            if (exists()) {
                overwrite(line(journal, bytes), false);
            } else {
                directory.replace(FILE, out -> out.write(line(journal, bytes).getBytes(US_ASCII)));
            }
        } catch (IOException e) {
            LOG.warn("cannot write {}: {}", file(), e.getMessage());
        }
    }

    /** Must precede whatever makes the journal shorter. */
    void reset() throws IOException {
        if (exists()) {
            overwrite(line("00000000", 0), true);
        }
    }

    /** The line has a fixed length within one sector, so it needs no space and cannot be torn. */
    private void overwrite(String line, boolean durably) throws IOException {
        try (RandomAccessFile out = new RandomAccessFile(file().toFile(), "rw")) {
            out.write(line.getBytes(US_ASCII));
            if (durably) {
                out.getFD().sync();
            }
        }
    }

    private static String line(String journal, long bytes) {
        return String.format(Locale.ROOT, "journal %s bytes %012d\n", journal, bytes);
    }
}
