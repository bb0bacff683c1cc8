package io.vccvd.agent.log;

import static io.vccvd.agent.log.LogDestination.CONSOLE;
import static io.vccvd.agent.log.LogDestination.JOURNAL;
import static io.vccvd.agent.log.LogDestination.SYSLOG;
import static io.vccvd.agent.log.LogFormat.JSON;
import static io.vccvd.agent.log.LogFormat.TEXT;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.NullConfiguration;
import org.apache.logging.log4j.core.impl.Log4jLogEvent;
import org.apache.logging.log4j.message.SimpleMessage;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Every format, byte for byte. */
class LogFormatTest {
    private static final ZonedDateTime TIME =
            LocalDateTime.parse("2026-09-03T04:05:06.007").atZone(ZoneId.systemDefault());
    private static final String STAMP = "2026-09-03T04:05:06.007" + TIME.getOffset();
    private static final String HOSTILE = "\"a\\\"\nPRIORITY=0\u001b[2J\u2028 %s ${env:HOME} $1 Zürich";
    private static final String SHOWN = "\"a\\\"?PRIORITY=0?[2J? %s ${env:HOME} $1 Zürich";

    private static Throwable cause() {
        Throwable cause = new IllegalStateException("one\ntwo\u001b");
        cause.setStackTrace(new StackTraceElement[] {new StackTraceElement("A$1", "b", "A.java", 1)});
        return cause;
    }

    private static String line(
            LogDestination destination, LogFormat format, Level level, String message, @Nullable Throwable cause) {
        return FlagsAppender.layout(destination, format, new NullConfiguration())
                .toSerializable(new PlainText()
                        .rewrite(Log4jLogEvent.newBuilder()
                                .setTimeMillis(TIME.toInstant().toEpochMilli())
                                .setLoggerName("io.vccvd.test")
                                .setLevel(level)
                                .setMessage(new SimpleMessage(message))
                                .setThrown(cause)
                                .build()));
    }

    @Test
    void aUsersTextStartsNoLineOfItsOwn() {
        assertThat(line(CONSOLE, TEXT, Level.INFO, "up", null)).isEqualTo(STAMP + " INFO  up\n");
        assertThat(line(CONSOLE, TEXT, Level.WARN, HOSTILE, cause()))
                .isEqualTo(STAMP + " WARN  " + SHOWN
                        + "\n\tjava.lang.IllegalStateException: one\n\ttwo?\n\tat A$1.b(A.java:1)\n");
    }

    @Test
    void jsonIsOneLineWithItsTextEscaped() {
        String start = "{\"time\":\"" + STAMP + "\",\"level\":\"WARN\",\"logger\":\"io.vccvd.test\",\"message\":";
        assertThat(line(CONSOLE, JSON, Level.WARN, "up", null)).isEqualTo(start + "\"up\"}\n");
        assertThat(line(CONSOLE, JSON, Level.WARN, HOSTILE, cause()))
                .isEqualTo(start + "\"\\\"a\\\\\\\"?PRIORITY=0?[2J? %s ${env:HOME} $1 Zürich\","
                        + "\"trace\":\"java.lang.IllegalStateException: one\\ntwo?\\nat A$1.b(A.java:1)\"}\n");
    }

    @Test
    void theJournalGetsFourFields() {
        assertThat(line(JOURNAL, TEXT, Level.FATAL, HOSTILE, cause()))
                .isEqualTo("PRIORITY=2\nSYSLOG_FACILITY=3\nSYSLOG_IDENTIFIER=vccvd\nMESSAGE=" + SHOWN
                        + ": java.lang.IllegalStateException: one two? at A$1.b(A.java:1)\n");
    }

    @Test
    void syslogGetsItsDayPaddedWithASpace() {
        assertThat(line(SYSLOG, TEXT, Level.DEBUG, "up", null))
                .isEqualTo(
                        "<31>Sep  3 04:05:06 vccvd[" + ProcessHandle.current().pid() + "]: up");
    }

    @Test
    void aLongLineIsCutToFitADatagram() {
        String text = "x".repeat(100_000);
        assertThat(line(CONSOLE, TEXT, Level.INFO, text, new Error(text))
                        .lines()
                        .map(String::length))
                .containsExactly((STAMP + " INFO  ").length() + 4096 + 3, 1 + 8192 + 3);
    }
}
