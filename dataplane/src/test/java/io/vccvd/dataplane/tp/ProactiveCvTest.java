package io.vccvd.dataplane.tp;

import static io.vccvd.dataplane.tp.TestNetwork.address;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.bfd.BfdAuthentication;
import io.vccvd.dataplane.bfd.Diagnostic;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.Identity;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.NodeId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** RFC 6428 on LSPs and pseudowires, and the frames that an LSP carries. */
class ProactiveCvTest {
    private static final String FRAME = "020000000002020000000001" + "88b5" + "ab".repeat(46);

    private final TestNetwork network = new TestNetwork();
    private final TestNetwork.Node a = network.node(1);
    private final TestNetwork.Node z = network.node(5);

    private void monitor(String lsp) {
        Stream.of(a, z).forEach(end -> end.monitor(lsp, TestNetwork.MONITORING));
    }

    private List<String> sentByA(String part) {
        return network.carried.stream()
                .filter(packet -> packet.from() == 1)
                .map(TestNetwork.Packet::hex)
                .filter(hex -> hex.contains(part))
                .toList();
    }

    private static PseudowireConfig.Builder named(
            PseudowireConfig.Builder config, int local, int remote, int remoteCircuit) {
        return config.capabilities(new Capabilities(0x01, 0x12))
                .bfd(TestNetwork.MONITORING.bfd())
                .identity(new Identity.MplsTp(
                        9, new NodeId(0, address(local)), local, new NodeId(0, address(remote)), remoteCircuit, true));
    }

    @Test
    void ccRunsAtItsIntervalWithOneCvASecond() {
        monitor("east");
        network.run(3000);
        network.carried.clear();
        network.run(10_000);

        assertThat(Stream.of(a, z))
                .allMatch(
                        end -> end.lsp("east").status().isUp() && end.discards().isEmpty());
        assertThat(sentByA("10000022"))
                .hasSizeBetween(100, 134)
                .allMatch(hex -> hex.matches("000c9cff0000dd011000002220c00318.{16}000186a0000186a000000000"));
        assertThat(sentByA("10000023"))
                .hasSizeBetween(10, 14)
                .allMatch(hex ->
                        hex.matches("000c9cff0000dd011000002320c00318.{40}" + "0001000c00000000c000020100010001"));
    }

    @Test
    void aLossOfContinuityIsToldByRdiAndTakesThePseudowireDown() {
        monitor("east");
        Pseudowire blue = a.ride("east", UnaryOperator.identity());
        z.ride("east", UnaryOperator.identity());
        network.run(3000);
        network.links = packet -> Optional.of(packet).filter(_ -> !(packet.from() == 3 && packet.to() == 4));
        network.run(400);

        assertThat(z.lsp("east").status().downReason()).contains(DownReason.RECEIVE_DEFECT);
        assertThat(a.lsp("east").status().downReason()).contains(DownReason.TRANSMIT_DEFECT);
        assertThat(a.lsp("east").status().bfd().orElseThrow().remoteDiagnostic())
                .isEqualTo(Diagnostic.CONTROL_EXPIRY);
        assertThat(blue.status().downReason()).contains(DownReason.TUNNEL_DOWN);
        z.fromCustomer(FRAME);
        assertThat(a.toCustomer).as("the direction that works").containsExactly(FRAME);

        network.links = Optional::of;
        network.run(3000);
        assertThat(blue.status().isUp()).isTrue();
        assertThat(a.lsp("east").status().bfdHistory().failures()).isEqualTo(1);
    }

    @Test
    void aMipSwapsTheLabelAndCountsTheTtlDown() {
        Stream.of(a, z).forEach(end -> end.ride("east", UnaryOperator.identity()));
        a.fromCustomer(FRAME);

        assertThat(z.toCustomer).containsExactly(FRAME);
        assertThat(network.carried)
                .extracting(TestNetwork.Packet::hex)
                .containsExactlyElementsOf(Stream.of("000c90ff", "0012e0fe", "001930fd", "001f80fc")
                        .map(label -> label + "003e81ff00000000" + FRAME)
                        .toList());

        network.inject(1, 2, "000c9002 003e81ff 00000000" + FRAME);
        assertThat(network.node(3).discards()).containsExactly(Discard.TTL_EXPIRED);
        network.inject(4, 5, "003e81ff 00000000" + FRAME);
        assertThat(z.discards()).as("the pseudowire's label without the LSP's").containsExactly(Discard.WRONG_SOURCE);
        assertThat(z.toCustomer).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void crossedLspsRaiseMisConnectivityAndDeliverNothing(boolean upBefore) {
        for (int number = 1; number <= 5; number++) {
            TestNetwork.Node node = network.node(number);
            node.set(
                    "west",
                    TestNetwork.lsp(2),
                    number == 1 ? Optional.empty() : node.leg(number - 1, 2001, 2002),
                    number == 5 ? Optional.empty() : node.leg(number + 1, 2002, 2001));
        }
        a.ride("east", UnaryOperator.identity());
        z.ride("west", UnaryOperator.identity());
        Stream.of("east", "west").forEach(this::monitor);
        network.run(upBefore ? 3000 : 0);
        TestNetwork.Node third = network.node(3);
        third.setTowardZ(third.leg(4, 304, 2001));
        third.set("west", TestNetwork.lsp(2), third.leg(2, 2001, 2002), third.leg(4, 2002, 403));
        network.run(1000);

        assertThat(z.lsp("west").status().downReason()).contains(DownReason.MIS_CONNECTIVITY);
        assertThat(z.lsp("west").status().unexpectedSource()).contains("LSP MEP 0::192.0.2.1::1::1");
        assertThat(a.lsp("west").status().bfd().orElseThrow().remoteDiagnostic())
                .isEqualTo(Diagnostic.MIS_CONNECTIVITY_DEFECT);
        network.run(10_000);
        a.fromCustomer(FRAME);
        assertThat(z.toCustomer).isEmpty();

        third.setTowardZ(third.leg(4));
        third.set("west", TestNetwork.lsp(2), third.leg(2, 2001, 2002), third.leg(4, 2002, 2001));
        network.run(2400);
        assertThat(z.lsp("west").status().downReason())
                .as("3.5 s after the last wrong CV")
                .contains(DownReason.MIS_CONNECTIVITY);
        network.run(4000);
        assertThat(Stream.of(a, z).flatMap(end -> Stream.of(end.lsp("east"), end.lsp("west"))))
                .allMatch(lsp -> lsp.status().isUp());
    }

    @ParameterizedTest
    @CsvSource({
        "10000007 20400318 00000001 00000000 000f4240 000f4240 00000000, BFD in another encapsulation",
        "10000022 20c00318 00000001 00000002 000f4240 000f4240 00000000, a BFD packet for another session",
        "10000023 20400318 00000001 00000000 000f4240 000f4240 00000000 0000000c 00000007 c0000209 00000003, section MEP 7::192.0.2.9::3"
    })
    void eachCriterionRaisesTheDefect(String packet, String evidence) {
        monitor("east");
        network.run(3000);
        network.inject(4, 5, "001f8cff 0000dd01" + packet);
        assertThat(z.lsp("east").status().unexpectedSource()).contains(evidence);
    }

    @Test
    void aWrongKeyIsMisConnectivityAndTheRightOneIsNot() {
        BiConsumer<TestNetwork.Node, String> setKey = (end, hex) -> end.monitor(
                "east",
                new LspConfig.Monitoring(
                        TestNetwork.MONITORING.bfd(),
                        Optional.of(
                                new BfdAuthentication(BfdAuthentication.Type.METICULOUS_KEYED_SHA1, Map.of(1, hex), 1)),
                        false));
        Stream.of(a, z).forEach(end -> setKey.accept(end, "aa"));
        network.run(5000);
        assertThat(z.lsp("east").status().isUp()).isTrue();
        assertThat(z.lsp("east").status().bfdHistory().failures()).isZero();

        setKey.accept(a, "bb");
        network.run(200);
        assertThat(z.lsp("east").status().downReason()).contains(DownReason.MIS_CONNECTIVITY);
    }

    @Test
    void theStateInACvMessageIsIgnored() {
        monitor("east");
        network.run(3000);
        network.inject(
                4,
                5,
                "001f8cff 0000dd01 10000023 27000318 00000001 00000000 000f4240 000f4240 00000000 0001000c 00000000 c0000201 0001 0001");
        assertThat(z.lsp("east").status().isUp()).isTrue();
        assertThat(z.discards()).isEmpty();
    }

    @Test
    void aPeerThatStartsAfreshIsNoMisConnection() {
        monitor("east");
        network.run(3000);
        network.links = packet -> Optional.of(packet).filter(_ -> packet.from() != 1);
        a.setTowardZ(a.leg(2));
        a.monitor("east", TestNetwork.MONITORING);
        network.run(200);
        assertThat(a.discards()).containsExactly(Discard.BFD_WRONG_DISCRIMINATOR);
        assertThat(a.lsp("east").status().unexpectedSource()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"1, true", "2, false"})
    void aPseudowireChecksItsPeersMepId(int expectedCircuit, boolean right) {
        a.ride("east", config -> named(config, 1, 5, 5));
        Pseudowire far = z.ride("east", config -> named(config, 5, 1, expectedCircuit));
        network.run(3000);
        a.fromCustomer(FRAME);

        assertThat(sentByA("10000023"))
                .isNotEmpty()
                .allMatch(hex -> hex.endsWith("0002001600000000c00002010000000101080000000000000009"));
        assertThat(far.status().downReason())
                .isEqualTo(Optional.of(DownReason.MIS_CONNECTIVITY).filter(_ -> !right));
        assertThat(far.unexpectedSource())
                .isEqualTo(Optional.of("pseudowire MEP 0::192.0.2.1::1").filter(_ -> !right));
        assertThat(z.toCustomer).hasSize(right ? 1 : 0);
    }
}
