package io.vccvd.agent.log;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.logging.log4j.Level;
import org.junit.jupiter.api.Test;

class LogFormatTest {
    private static final Line LINE = Line.of(
            Level.WARN,
            "test",
            "\"a\\\"\nPRIORITY=0\u001b[2J\u2028 %s Zürich",
            new IllegalStateException("one\ntwo\u001b"));

    @Test
    void aUsersTextStartsNoLineOfItsOwn() {
        assertThat(LogFormat.TEXT.whole(LINE).lines().filter(line -> !line.startsWith("\t")))
                .singleElement()
                .asString()
                .endsWith(" WARN  \"a\\\"?PRIORITY=0?[2J? %s Zürich");
        assertThat(LogFormat.TEXT.body(LINE)).hasLineCount(1).contains("IllegalStateException: one two?");
    }

    @Test
    void jsonIsOneLineWithItsTextEscaped() {
        assertThat(LogFormat.JSON.whole(LINE))
                .hasLineCount(1)
                .contains(
                        "\"message\":\"\\\"a\\\\\\\"?PRIORITY=0?[2J? %s Zürich\"",
                        "\"trace\":\"java.lang.IllegalStateException: one\\ntwo?\\n");
    }
}
