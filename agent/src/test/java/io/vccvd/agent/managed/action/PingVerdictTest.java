package io.vccvd.agent.managed.action;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.ping.Probe;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PingVerdictTest {
    /** Probes as a size and an outcome each. */
    private static PingVerdict verdict(String probes) {
        PingVerdict verdict = new PingVerdict();
        for (String probe : probes.split(" ", -1)) {
            String[] parts = probe.split(":", -1);
            verdict.add(new Probe(1, Integer.parseInt(parts[0]), Probe.Outcome.valueOf(parts[1]), Duration.ZERO, 0));
        }
        return verdict;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            100:SUCCESS 100:TIMEOUT              | true  |
            100:SENT 200:SENT                    | true  |
            100:TIMEOUT                          | false |
            100:SUCCESS 100:CROSS_CONNECTED      | false |
            100:SUCCESS 100:ERROR                | false |
            100:SENT 200:TOO_BIG                 | false | too big never left this node
            100:NOT_SENT                         | false | vccvd show tunnels
            100:ANSWERED_OUT_OF_BAND             | false | answers over plain IP
            100:SUCCESS 200:TIMEOUT 300:TIMEOUT  | false | had 100 bytes; none of 200 or more
            100:TIMEOUT 200:TIMEOUT 300:SUCCESS  | false | though larger ones were: 100, 200.
            """)
    void aPingPassesOnlyIfEachSizeDoesAndNoReplyTellsOfAFault(String probes, boolean passed, String note) {
        PingVerdict verdict = verdict(probes);
        assertThat(verdict.passed()).isEqualTo(passed);
        if (note == null) {
            assertThat(verdict.notes()).isEmpty();
        } else {
            assertThat(verdict.notes()).singleElement().asString().contains(note);
        }
    }

    @Test
    void aReplyFromTransitIsSaidToBeOne() {
        PingVerdict verdict = new PingVerdict();
        verdict.add(new Probe(1, 100, Probe.Outcome.SUCCESS, Duration.ZERO, 8));
        assertThat(verdict.notes()).singleElement().asString().contains("nothing beyond it was tested");
    }
}
