package io.vccvd.agent.log;

import static java.util.stream.Collectors.joining;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.regex.Pattern;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.appender.rewrite.RewritePolicy;
import org.apache.logging.log4j.core.impl.Log4jLogEvent;
import org.apache.logging.log4j.message.SimpleMessage;
import org.jspecify.annotations.Nullable;

/**
 * Makes an event safe for any layout. Its text is of limited length, and holds nothing that could start another line,
 * drive a terminal or reorder what is shown.
 */
final class PlainText implements RewritePolicy {
    private static final Pattern UNPRINTABLE =
            Pattern.compile("[\\p{Cc}\\p{Cs}\\p{Zl}\\p{Zp}\\x{202A}-\\x{202E}\\x{2066}-\\x{2069}]");

    /** With these limits, a line fits in a datagram. */
    private static final int LONGEST_MESSAGE = 4096;

    private static final int LONGEST_TRACE = 8192;

    @Override
    public LogEvent rewrite(LogEvent event) {
        // The logger has found the caller already if a layout shows it. Otherwise the copy would walk the stack in
        // vain.
        event.setIncludeLocation(false);
        Throwable cause = event.getThrown();
        return new Log4jLogEvent.Builder(event)
                .setMessage(new SimpleMessage(message(event.getMessage().getFormattedMessage())))
                .setThrown(cause == null ? null : new Trace(cause))
                .build();
    }

    /** Roughly the bytes that it takes to keep a rewritten event. */
    static int size(LogEvent event) {
        return event.getMessage() == null
                ? 0
                : 256
                        + event.getMessage().getFormattedMessage().length()
                        + (event.getThrown() == null ? 0 : LONGEST_TRACE);
    }

    static String message(@Nullable String text) {
        return printable(cut(String.valueOf(text), LONGEST_MESSAGE));
    }

    private static String cut(String text, int longest) {
        return text.length() <= longest ? text : text.substring(0, longest) + "...";
    }

    private static String printable(String text) {
        return UNPRINTABLE.matcher(text).replaceAll("?");
    }

    /** Stands in for a throwable, whose messages may quote a user. It prints as the whole trace, indented by tabs. */
    @SuppressWarnings("OverrideThrowableToString") // Layouts print a throwable's first line with toString.
    private static final class Trace extends Exception {
        private final String text;

        Trace(Throwable cause) {
            super(cause.getMessage() == null ? null : message(cause.getMessage()), null, false, false);
            StringWriter trace = new StringWriter();
            cause.printStackTrace(new PrintWriter(trace));
            text = cut(trace.toString(), LONGEST_TRACE)
                    .lines()
                    .map(line -> printable(line.strip()))
                    .collect(joining("\n\t"));
        }

        @Override
        public String toString() {
            return text;
        }
    }
}
