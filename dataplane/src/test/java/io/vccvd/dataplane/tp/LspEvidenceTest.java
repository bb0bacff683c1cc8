package io.vccvd.dataplane.tp;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.pw.DownReason;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** What is said of an LSP follows the newest evidence. */
class LspEvidenceTest {
    private final TestNetwork network = new TestNetwork();
    private final TestNetwork.Node first = network.node(1);

    @Test
    void aWrongLabelAfterAnAdminDownIsNotTakenForAShutdownForGood() {
        TestNetwork.Node last = network.node(TestNetwork.NODES);
        first.monitor("east", TestNetwork.MONITORING);
        last.monitor("east", TestNetwork.MONITORING);
        network.run(3000);
        last.set("east", TestNetwork.EAST, last.leg(4), Optional.empty());
        network.run(100);
        assertThat(first.lsp("east").status().downReason()).contains(DownReason.REMOTE_ADMIN_DOWN);
        network.run(15_000);
        assertThat(first.lsp("east").status().downReason()).contains(DownReason.BFD_NOT_ESTABLISHED);
    }

    @Test
    void aTraceDoesNotVouchForOtherLabels() {
        assertThat(network.trace(1, TraceRequest.DEFAULT).succeeded()).isTrue();
        first.setTowardZ(first.leg(2));
        assertThat(first.lsp("east").lastTrace()).isPresent();
        first.setTowardZ(first.leg(2, 102, 999));
        assertThat(first.lsp("east").lastTrace()).isEmpty();
    }

    @Test
    void aProbeThatCannotLeaveIsNotSaidToTimeOut() {
        List<Probe> probes = new ArrayList<>();
        first.tunnel(2).setUp(false);
        first.lsp("east")
                .ping(
                        PingRequest.of(1, Duration.ofSeconds(1), Duration.ofSeconds(1)),
                        Encapsulation.NON_IP,
                        255,
                        new Pinger.Listener() {
                            @Override
                            public void probed(Probe probe) {
                                probes.add(probe);
                            }

                            @Override
                            public void ended(Optional<String> reason) {}
                        });
        network.run(20);
        assertThat(probes).extracting(Probe::outcome).containsExactly(Probe.Outcome.NOT_SENT);
    }
}
