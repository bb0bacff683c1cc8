package io.vccvd.agent.log;

import java.util.Locale;

/** Where the flags can send lines. Every command loads this, so it names nothing of Log4j. */
public enum LogDestination {
    CONSOLE,
    JOURNAL,
    SYSLOG;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
