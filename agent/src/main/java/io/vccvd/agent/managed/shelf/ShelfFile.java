package io.vccvd.agent.managed.shelf;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.time.Clock;
import io.vccvd.yang.data.DataError;
import java.io.IOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/**
 * The text in which shelves survive a restart. The first line says when it was written, by both clocks, and each further line
 * has a shelf with the time that it then had left, its reason and, optionally, who made it.
 *
 * <p>While the host has not rebooted, the monotonic clock says how much has passed since. After a reboot only the wall clock
 * can, and a wall clock that has gone back counts as no time.
 */
final class ShelfFile {
    static final String NAME = "shelves";

    private static final Logger LOG = LogManager.getLogger(ShelfFile.class);
    private static final Pattern HEAD = Pattern.compile("written (-?[0-9]{1,15}) (\\S*) (-?[0-9]{1,18})");
    private static final String ENCODED = "((?:[\\w.*+-]|%[0-9A-F]{2})*+)";
    private static final Pattern LINE = Pattern.compile(
            "(node|tunnel|pseudowire) " + ENCODED + " ([0-9]{1,11}) " + ENCODED + "(?: " + ENCODED + ")?? \\.");

    private ShelfFile() {}

    /** What tells this boot of this host from any other, or nothing if the kernel does not say. */
    static String bootId() {
        try {
            return Files.readString(Path.of("/proc/sys/kernel/random/boot_id")).strip();
        } catch (IOException _) {
            return "";
        }
    }

    static String toText(Collection<Shelf> shelves, Clock clock, String boot) {
        long now = clock.nanos();
        StringBuilder text = new StringBuilder("written " + clock.now().toEpochMilli() + " " + boot + " " + now + "\n");
        for (Shelf shelf : shelves) {
            text.append(String.join(
                    " ",
                    CanonicalForm.of(shelf.selector().scope()),
                    URLEncoder.encode(shelf.selector().key(), UTF_8),
                    Long.toString(Math.max(0, shelf.endsAt() - now) / 1_000_000),
                    URLEncoder.encode(shelf.reason(), UTF_8),
                    URLEncoder.encode(shelf.user(), UTF_8),
                    ".\n"));
        }
        return text.toString();
    }

    /** The shelves that have not ended. A damaged line is left out, so that its faults are notified. */
    static List<Shelf> parse(String text, Clock clock, String boot) {
        List<String> lines = text.lines().toList();
        Matcher head = HEAD.matcher(lines.isEmpty() ? "" : lines.getFirst());
        if (!head.matches()) {
            LOG.warn("the file of shelves is damaged, so nothing is shelved");
            return List.of();
        }
        long now = clock.nanos();
        long sinceWritten = now - Long.parseLong(head.group(3));
        long passedMillis = !boot.isEmpty() && boot.equals(head.group(2)) && sinceWritten >= 0
                ? sinceWritten / 1_000_000
                : Math.max(0, clock.now().toEpochMilli() - Long.parseLong(head.group(1)));
        List<Shelf> shelves = new ArrayList<>();
        for (int number = 1; number < lines.size(); number++) {
            Matcher line = LINE.matcher(lines.get(number));
            if (!line.matches() || !isKey(line.group(1), line.group(2))) {
                LOG.warn("line {} of the file of shelves is damaged, so that shelf has ended", number + 1);
            } else if (Long.parseLong(line.group(3)) > passedMillis) {
                shelves.add(new Shelf(
                        new Shelf.Selector(
                                CanonicalForm.parse(Shelf.Scope.class, line.group(1)),
                                URLDecoder.decode(line.group(2), UTF_8)),
                        DataError.printable(URLDecoder.decode(line.group(4), UTF_8)),
                        DataError.printable(URLDecoder.decode(Objects.requireNonNullElse(line.group(5), ""), UTF_8)),
                        now + (Long.parseLong(line.group(3)) - passedMillis) * 1_000_000));
            }
        }
        return shelves;
    }

    private static boolean isKey(String scope, String key) {
        return switch (scope) {
            case "node" -> key.isEmpty();
            case "pseudowire" -> key.matches("[1-9][0-9]{0,9}");
            default -> !key.isEmpty();
        };
    }
}
