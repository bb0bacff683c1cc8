package io.vccvd.agent.backup;

import java.io.IOException;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The first entry of a backup.
 *
 * @param version of the vccvd that made it
 */
public record Manifest(String version, Instant time) {
    static final String NAME = "manifest";

    /** It rises when a backup gains a kind of file, so that an older release says why it cannot restore it. */
    private static final int FORMAT = 1;

    private static final Pattern FIRST_LINE = Pattern.compile("vccvd backup format ([0-9]{1,9})\n");
    private static final Pattern REST = Pattern.compile("version ([!-~]{1,64})\ntime ([!-~]{1,64})\n");

    String text() {
        return "vccvd backup format " + FORMAT + "\nversion " + version + "\ntime " + time + "\n";
    }

    static Manifest parse(String text) throws IOException {
        Matcher first = FIRST_LINE.matcher(text);
        if (!first.lookingAt()) {
            throw new BadArchiveException("is not a backup of vccvd: its manifest names no format");
        }
        if (Integer.parseInt(first.group(1)) > FORMAT) {
            throw new BadArchiveException(
                    "has backup format %s, which is newer than this vccvd's, %d; use the release that wrote it, or a later one"
                            .formatted(first.group(1), FORMAT));
        }
        Matcher rest = REST.matcher(text.substring(first.end()));
        try {
            if (rest.matches()) {
                return new Manifest(rest.group(1), Instant.parse(rest.group(2)));
            }
        } catch (DateTimeParseException _) {
            // It is refused below.
        }
        throw new BadArchiveException("is damaged: its manifest has no version and time");
    }
}
