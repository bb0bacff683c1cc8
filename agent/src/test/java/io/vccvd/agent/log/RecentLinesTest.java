package io.vccvd.agent.log;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.logging.log4j.core.LogEvent;
import org.junit.jupiter.api.Test;

class RecentLinesTest {
    @Test
    void theLastLinesAreKeptInOrderAndOnceForAllDestinations() {
        RecentLines recent = new RecentLines(6);
        for (int number = 1; number <= 5; number++) {
            LogEvent event = Log.notice("line " + number);
            recent.keep(event);
            recent.keep(event);
        }
        assertThat(recent.lines())
                .map(line -> line.substring(line.indexOf(' ') + 1))
                .containsExactly("WARN  line 3", "WARN  line 4", "WARN  line 5");
    }
}
