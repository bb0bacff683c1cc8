package io.vccvd.dataplane.tp;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.wire.Discard;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Label switching, route verification, CC, CV and on-demand CV, at a MIP and at both MEPs. */
class MplsTpFuzzTest extends FuzzTarget {
    private static final int KEYED = 1;
    private static final int OFF = 2;

    /** The links that a step can choose, by its lowest two bits. */
    private static final int[][] LINKS = {{1, 2}, {4, 5}, {3, 2}, {2, 1}};

    /** What the network itself sends for each kind of trace, and for CC and CV. */
    @Override
    protected Stream<Script> seeds() {
        return IntStream.of(0, KEYED).boxed().flatMap(variant -> {
            TestNetwork network = network(Script.of(variant));
            for (TraceRequest.Method method : List.of(TraceRequest.Method.ONE_PASS, TraceRequest.Method.ECHO)) {
                Stream.of(Encapsulation.values())
                        .forEach(form -> network.trace(
                                1,
                                new TraceRequest(
                                        Optional.of(method),
                                        TraceRequest.Operation.RECORD_AND_CHECK,
                                        form,
                                        Optional.empty(),
                                        Duration.ofSeconds(1))));
            }
            // Without a UDP checksum, damage reaches what lies behind it.
            return network.carried.stream()
                    .filter(packet -> linkOf(packet) >= 0)
                    .map(packet -> Script.of(
                            variant,
                            Step.hex(
                                    linkOf(packet),
                                    packet.hex().replaceFirst("((....0daf|0daf....)00..)....(?=000100)", "$10000"))));
        });
    }

    private static int linkOf(TestNetwork.Packet packet) {
        return IntStream.range(0, LINKS.length)
                .filter(link -> LINKS[link][0] == packet.from() && LINKS[link][1] == packet.to())
                .findAny()
                .orElse(-1);
    }

    private static TestNetwork network(Script script) {
        TestNetwork network = new TestNetwork();
        if (script.has(KEYED)) {
            network.setKey("sesame");
        }
        if (script.has(OFF)) {
            network.node(2).settings(false, Optional.empty());
        }
        IntStream.of(1, 5).forEach(end -> network.node(end).monitor("east", TestNetwork.MONITORING));
        return network;
    }

    @Override
    protected boolean play(Script script) {
        TestNetwork network = network(script);
        network.node(5).ride("east", UnaryOperator.identity());
        network.run(0);
        boolean accepted = false;
        for (Step step : script.steps()) {
            int[] link = LINKS[step.control() & 3];
            Counters totals = network.node(link[1]).edge.totals();
            long before = totals.get(Discard.MALFORMED) + totals.get(Discard.UNKNOWN_LABEL);
            network.carried.clear();
            network.inject(link[0], link[1], HexFormat.of().formatHex(step.bytes()));
            accepted = totals.get(Discard.MALFORMED) + totals.get(Discard.UNKNOWN_LABEL) == before;

            assertThat(network.carried)
                    .as("one packet draws a bounded answer")
                    .hasSizeLessThan(64)
                    .allMatch(packet -> packet.hex().length() <= 2 * (step.bytes().length + 400));
            assertThat(network.node(5).toCustomer)
                    .as("OAM never reaches the circuit")
                    .allMatch(frame -> network.carried.stream()
                            .anyMatch(packet -> packet.hex().matches("(.{8})+003e8[13579bdf]..0.*")));
            network.node(5).toCustomer.clear();
            network.run(Math.min(step.pauseMillis(), 50));
        }
        IntStream.rangeClosed(1, TestNetwork.NODES)
                .mapToObj(node -> network.node(node).lsp("east").counters())
                .forEach(counters -> assertThat(Stream.of(Discard.values()).filter(reason -> counters.get(reason) > 0))
                        .as("every discard has a leaf")
                        .isSubsetOf(Lsp.DISCARDS));
        return accepted;
    }
}
