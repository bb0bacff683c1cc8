package io.vccvd.agent.cli;

import static java.util.Objects.requireNonNull;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads a WHEN of the command line. A time without an offset is in UTC, as all that the agent prints is. */
final class When {
    private static final Pattern AGE = Pattern.compile("(?:[0-9]{1,9}[smhdw]){1,5}");
    private static final Pattern PART = Pattern.compile("([0-9]+)([smhdw])");
    private static final Map<String, Integer> SECONDS = Map.of("s", 1, "m", 60, "h", 3600, "d", 86_400, "w", 604_800);
    private static final Pattern OFFSET = Pattern.compile(".*T.*(Z|[+-][0-9:]+)");

    private When() {}

    /** A value of the YANG type moment: a time, or seconds ago. Empty if the text is neither a time, a date nor an age. */
    static Optional<String> parse(String text, Instant now) {
        if (AGE.matcher(text).matches()) {
            long seconds = PART.matcher(text)
                    .results()
                    .mapToLong(part -> Long.parseLong(part.group(1)) * requireNonNull(SECONDS.get(part.group(2))))
                    .sum();
            return Optional.of(String.valueOf(Math.min(seconds, 0xFFFF_FFFFL)));
        }
        try {
            return Optional.of(timeOf(text.toUpperCase(Locale.ROOT).replace(' ', 'T'), now)
                            .toString())
                    .filter(time -> Character.isDigit(time.charAt(0)));
        } catch (DateTimeException _) {
            return Optional.empty();
        }
    }

    private static Instant timeOf(String text, Instant now) {
        if (OFFSET.matcher(text).matches()) {
            return OffsetDateTime.parse(text).toInstant();
        } else if (text.contains("T")) {
            return LocalDateTime.parse(text).toInstant(ZoneOffset.UTC);
        } else if (!text.contains(":")) {
            return LocalDate.parse(text).atStartOfDay().toInstant(ZoneOffset.UTC);
        }
        Instant today = now.atOffset(ZoneOffset.UTC).with(LocalTime.parse(text)).toInstant();
        return today.isAfter(now) ? today.minus(Duration.ofDays(1)) : today;
    }
}
