package io.vccvd.dataplane.tp;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.measure.DelayStatus;
import io.vccvd.dataplane.measure.LossMode;
import io.vccvd.dataplane.measure.MeasurementConfig;
import io.vccvd.dataplane.measure.Measurements;
import io.vccvd.dataplane.measure.Results;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.wire.Discard;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** RFC 6374 between the ends of an LSP of five nodes. */
class LspMeasurementTest {
    private static final String FRAME = "0200000000020200000000010800" + "00".repeat(46);

    private final TestNetwork network = new TestNetwork();

    private Results start(int node, LossMode mode) {
        Results results = new Results();
        network.node(node).lsp("east").measure(Results.request(true, mode, 10), results);
        return results;
    }

    @BeforeEach
    void answer() {
        network.node(5).lsp("east").configureMeasurement(Optional.of(MeasurementConfig.RESPONDER));
    }

    @Test
    void directLossCountsThePseudowiresFramesAndNotTheirOam() {
        for (int end : List.of(1, 5)) {
            network.node(end)
                    .ride(
                            "east",
                            config -> config.capabilities(new Capabilities(1, 0x10))
                                    .bfd(new BfdParameters(10_000, 10_000, 3, false)));
        }
        network.run(3000);
        Results results = start(1, LossMode.DIRECT);
        network.run(50);
        network.node(5).fromCustomer(FRAME);
        network.node(1).fromCustomer(FRAME);
        network.links = packet -> Optional.of(packet)
                .filter(_ -> packet.from() != 3 || !packet.hex().endsWith(FRAME));
        network.node(1).fromCustomer(FRAME);
        network.node(1).fromCustomer(FRAME);
        network.run(2000);
        assertThat(results.totals()).containsExactly(3L, 2L, 1L, 0L);
        assertThat(results.delays).hasSize(10);
        assertThat(network.carried)
                .as("the LSP's label, the GAL and the channel type")
                .anyMatch(packet -> packet.hex().startsWith("000c90ff0000d1011000000a"));
    }

    @Test
    void inferredLossNeedsNoTraffic() {
        Results results = start(1, LossMode.INFERRED);
        network.run(250);
        network.links = packet -> Optional.of(packet).filter(_ -> packet.from() != 4 || packet.to() != 3);
        network.run(200);
        network.links = Optional::of;
        network.run(2000);
        assertThat(results.totals()).containsExactly(10L, 0L, 10L, 2L);
    }

    @Test
    void onlyAnEndThatIsConfiguredAnswersAndOnlyAnEndAsks() {
        assertThat(start(3, null).ends).containsExactly("this node is in transit; ask one of the LSP's ends");
        Results results = start(5, null);
        network.run(3000);
        assertThat(results.misses).hasSize(10);
        assertThat(network.node(1).discards()).containsExactly(Discard.UNKNOWN_CHANNEL_TYPE);
    }

    @Test
    void deletingTheLspEndsItsMeasurements() {
        Results results = start(1, LossMode.DIRECT);
        network.run(200);
        network.node(1).delete("east");
        assertThat(results.ends).containsExactly("the LSP was deleted");
    }

    @Test
    void aFloodOfQueriesLeavesAQuarterOfTheBurstToPings() {
        start(1, null);
        network.run(2000);
        String query = network.carried.stream()
                .filter(packet -> packet.to() == 5 && packet.hex().contains("1000000c"))
                .findFirst()
                .orElseThrow()
                .hex();
        Measurements responder = network.node(5).lsp("east").measurements().orElseThrow();
        long before = responder.answered();
        for (int i = 0; i < 300; i++) {
            network.inject(4, 5, query);
        }
        network.run(1);
        assertThat(responder.answered() - before).isBetween(150L, 151L);
    }

    @Test
    void aMissingLabelIsNoTroubleOnceTheLspIsUp() {
        Lsp lsp = network.node(1).lsp("east");
        Optional<LspConfig.Leg> leg = lsp.status().config().towardZ();
        MeasurementConfig.Delay delay = new MeasurementConfig.Delay(Duration.ofSeconds(1), Optional.empty());
        lsp.configureMeasurement(Optional.of(new MeasurementConfig(Optional.of(delay), Optional.empty())));
        Measurements results = lsp.measurements().orElseThrow();
        network.node(1).setTowardZ(Optional.empty());
        network.run(1100);
        assertThat(results.delay().flatMap(DelayStatus::trouble)).isPresent();
        network.node(1).setTowardZ(leg);
        assertThat(results.delay().flatMap(DelayStatus::trouble)).isEmpty();
    }
}
