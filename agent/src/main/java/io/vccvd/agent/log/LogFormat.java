package io.vccvd.agent.log;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** How a line is written. */
public enum LogFormat {
    TEXT,
    JSON;

    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("yyyy-MM-dd'T'HH:mm:ss.SSSXXX");

    /** With its time and level. In text, a stack trace follows on indented lines. */
    String whole(Line line) {
        return switch (this) {
            case TEXT ->
                "%s %-5s %s%s"
                        .formatted(
                                time(line),
                                line.level(),
                                line.message(),
                                line.trace().isEmpty() ? "" : "\n\t" + String.join("\n\t", line.trace()));
            case JSON -> json(line);
        };
    }

    /** On one line, for a destination that keeps the time and the level itself. */
    String body(Line line) {
        return switch (this) {
            case TEXT -> line.message() + (line.trace().isEmpty() ? "" : ": " + String.join(" ", line.trace()));
            case JSON -> json(line);
        };
    }

    private static String json(Line line) {
        return "{\"time\":\"%s\",\"level\":\"%s\",\"logger\":%s,\"message\":%s%s}"
                .formatted(
                        time(line),
                        line.level(),
                        quote(line.logger()),
                        quote(line.message()),
                        line.trace().isEmpty() ? "" : ",\"trace\":" + quote(String.join("\n", line.trace())));
    }

    private static String quote(String text) {
        return '"' + String.valueOf(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
    }

    private static String time(Line line) {
        return TIME.format(line.time().atZone(ZoneId.systemDefault()));
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
