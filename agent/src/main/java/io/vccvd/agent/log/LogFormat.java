package io.vccvd.agent.log;

import java.util.Locale;

/** How a line is written, as patterns of Log4j's PatternLayout. */
public enum LogFormat {
    TEXT,
    JSON;

    private static final String TIME = "%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX}";

    /** {@link PlainText} has put a line feed and a tab between its lines. */
    private static final String TRACE = "%ex{separator()}";

    private static final String JSON_OBJECT = "{\"time\":\"" + TIME + "\",\"level\":\"%level\","
            + "\"logger\":\"%enc{%logger}{JSON}\",\"message\":\"%enc{%message}{JSON}\""
            + "%notEmpty{,\"trace\":\"%enc{%replace{" + TRACE + "}{\\t}{}}{JSON}\"}}";

    /** With its time and level. In text, a stack trace follows on indented lines. */
    String whole() {
        return switch (this) {
            case TEXT -> TIME + " %-5level %message%notEmpty{\n\t" + TRACE + "}";
            case JSON -> JSON_OBJECT;
        };
    }

    /** On one line, for a destination that keeps the time and the level itself. */
    String body() {
        return switch (this) {
            case TEXT -> "%message%notEmpty{: %replace{" + TRACE + "}{\\n\\t}{ }}";
            case JSON -> JSON_OBJECT;
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
