package io.vccvd.agent.log;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.logging.log4j.Level;
import org.jspecify.annotations.Nullable;

/** One event. Its text holds nothing that could start another line, drive a terminal or reorder what is shown. */
record Line(Instant time, Level level, String logger, String message, List<String> trace) {
    private static final Pattern UNPRINTABLE =
            Pattern.compile("[\\p{Cc}\\p{Cs}\\p{Zl}\\p{Zp}\\x{202A}-\\x{202E}\\x{2066}-\\x{2069}]");

    /** With these limits, a line fits in a datagram. */
    private static final int LONGEST_MESSAGE = 4096;

    private static final int LONGEST_TRACE = 8192;

    static Line of(Level level, String logger, String message, @Nullable Throwable cause) {
        return new Line(
                Instant.now(),
                level,
                logger,
                printable(cut(message, LONGEST_MESSAGE)),
                cause == null ? List.of() : traceOf(cause));
    }

    private static List<String> traceOf(Throwable cause) {
        StringWriter trace = new StringWriter();
        cause.printStackTrace(new PrintWriter(trace));
        return cut(trace.toString(), LONGEST_TRACE)
                .lines()
                .map(line -> printable(line.strip()))
                .toList();
    }

    private static String cut(String text, int longest) {
        return text.length() <= longest ? text : text.substring(0, longest) + "...";
    }

    private static String printable(String text) {
        return UNPRINTABLE.matcher(text).replaceAll("?");
    }

    /** Roughly the bytes that it takes to keep. */
    int size() {
        return 128 + message.length() + (trace.isEmpty() ? 0 : LONGEST_TRACE);
    }

    /** RFC 5424 §6.2.1. */
    int severity() {
        return switch (level.getStandardLevel()) {
            case OFF, FATAL -> 2;
            case ERROR -> 3;
            case WARN -> 4;
            case INFO -> 6;
            case DEBUG, TRACE, ALL -> 7;
        };
    }
}
