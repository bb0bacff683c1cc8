package io.vccvd.agent.managed.state;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.snmp.TestAgent;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SegmentCaveatTest {
    @Test
    void aSegmentIsNotUnverifiedWhileOamPassesThroughIt(@TempDir Path directory) throws Exception {
        try (TestAgent agent = new TestAgent(directory)) {
            agent.edit(
                    TestAgent.pseudowires(1, 2, "")
                            + "<switches xmlns='urn:vccvd:pseudowire'><switch><name>s</name><a>p1</a><z>p2</z></switch></switches>");
            ManagedPseudowire segment = agent.pseudowire("p1");
            assertThat(segment.status().isUp()).isTrue();
            assertThat(caveats(segment)).isEmpty();
            agent.edit("<switches xmlns='urn:vccvd:pseudowire' nc:operation='delete'/>");
            assertThat(caveats(segment)).containsExactly(Caveat.UNVERIFIED);
        }
    }

    private static List<Caveat> caveats(ManagedPseudowire one) {
        return Caveat.of(one.pseudowire(), one.status(), false);
    }
}
