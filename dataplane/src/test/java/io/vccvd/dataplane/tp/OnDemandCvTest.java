package io.vccvd.dataplane.tp;

import static io.vccvd.dataplane.tp.TestNetwork.address;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.pw.Identity;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.NodeId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** RFC 6426. The bytes are written out from its figures. */
class OnDemandCvTest {
    private static final String FEC = "0016 0018 00000000 c0000201 0001 0001 00000000 c0000205 000b 0000";
    private static final String TARGET = "0001 001c" + FEC;

    private final TestNetwork network = new TestNetwork();
    private final List<Probe> probes = new ArrayList<>();

    private final Pinger.Listener listener = new Pinger.Listener() {
        @Override
        public void probed(Probe probe) {
            probes.add(probe);
        }

        @Override
        public void ended(Optional<String> reason) {
            assertThat(reason).isEmpty();
        }
    };

    /** The reply from its return code on, without the times, or nothing. */
    private Optional<String> ask(int ttl, String flagsTypeAndMode, String tlvs) {
        network.inject(
                1,
                2,
                "000c90%02x 0000d101 10000025 0001 %s 0000 cafef00d 00000001 %s %s"
                        .formatted(ttl, flagsTypeAndMode, "0".repeat(32), tlvs));
        return Optional.of(network.carried.getLast())
                .filter(packet -> packet.to() == 1)
                .map(TestNetwork.Packet::hex)
                .map(hex -> {
                    assertThat(hex).matches(".{16}10000025000100000204.{4}cafef00d00000001.*");
                    return hex.substring(36, 40) + hex.substring(88);
                });
    }

    private static TraceRequest echo(Encapsulation encapsulation) {
        return new TraceRequest(
                Optional.of(TraceRequest.Method.ECHO),
                TraceRequest.Operation.RECORD,
                encapsulation,
                Optional.empty(),
                Duration.ofSeconds(1));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            the egress             | 255 | 00010104 | TARGET                                                      | 0301 000d0008 00000000c0000205
            the reverse path       | 255 | 00050104 | TARGET                                                      | 0301 000d0008 00000000c0000205 0010001c FEC
            a transit node         | 2   | 00010104 | TARGET                                                      | 0801 000d0008 00000000c0000203
            a detailed mapping     | 1   | 00010104 | TARGET 00140018 05dc0500 0000000000000000 00000008 00020004 000c9101 | 0801 000d0008 00000000c0000202 00140018 05dc0500 0000000000000000 00000008 00020004 0012e101
            a deprecated mapping   | 1   | 00010104 | TARGET 00020014 05dc0500 0000000000000000 00000000 000c9101 | 0801 000d0008 00000000c0000202 00020014 05dc0500 0000000000000000 00000000 0012e101
            another label          | 1   | 00010104 | TARGET 00020014 05dc0500 0000000000000000 00000000 000ca101 | 0501 000d0008 00000000c0000202
            interface numbers      | 1   | 00010104 | TARGET 00020010 05dc0500 0000000100000002 00000000          | 0501 000d0008 00000000c0000202
            an unknown LSP         | 255 | 00050104 | 0001001c 00160018 00000000c0000201 00020001 00000000c0000205 000b0000 | 0401 000d0008 00000000c0000205
            two sources            | 255 | 00010104 | TARGET 000d0008 00000000c0000201 000d0008 00000000c0000201  | 0100 000d0008 00000000c0000205
            its own destination    | 255 | 00010104 | TARGET 000e0008 00000000c0000205                            | 0301 000d0008 00000000c0000205
            another destination    | 255 | 00010104 | TARGET 000e0008 00000000c0000204                            |
            a reply mode with IP   | 255 | 00010102 | TARGET                                                      |
            no reply               | 255 | 00010101 | TARGET                                                      |
            """)
    void aRequestWithoutIpGetsItsReply(String name, int ttl, String header, String tlvs, @Nullable String reply) {
        assertThat(ask(ttl, header, tlvs.replace("TARGET", TARGET)))
                .as(name)
                .isEqualTo(Optional.ofNullable(reply)
                        .map(hex -> hex.replace("FEC", FEC).replace(" ", "")));
    }

    @ParameterizedTest
    @EnumSource(Encapsulation.class)
    void pingAndTraceWorkWithAndWithoutIp(Encapsulation encapsulation) {
        PingRequest request = new PingRequest(
                Optional.empty(),
                1,
                List.of(0, 400),
                Duration.ofMillis(10),
                Duration.ofSeconds(1),
                0,
                ReplyMode.CONTROL_CHANNEL,
                Optional.empty());
        IntStream.of(255, 2).forEach(ttl -> {
            network.node(5).lsp("east").ping(request, encapsulation, ttl, listener);
            network.run(100);
        });
        assertThat(probes)
                .allMatch(probe -> probe.outcome() == Probe.Outcome.SUCCESS)
                .extracting(Probe::returnCode)
                .containsExactly(3, 3, 8, 8);
        assertThat(probes.get(1).size()).isEqualTo(400);

        TraceResult result = network.trace(1, echo(encapsulation));
        assertThat(result.succeeded()).isTrue();
        assertThat(result.hops())
                .extracting(hop ->
                        hop.address().orElseThrow().getHostAddress() + " " + hop.upstreamLabel() + " " + hop.outLabel())
                .containsExactly("192.0.2.2 201 302", "192.0.2.3 302 403", "192.0.2.4 403 504", "192.0.2.5 504 0");
    }

    @ParameterizedTest
    @CsvSource({"0, 9, 3", "999, 11, 4", "405, 10, 4"})
    void aTraceNamesTheNodeAtWhichALabelIsMissingOrWrong(int outLabel, int code, int node) {
        network.node(3).setTowardZ(network.node(3).leg(4, 304, outLabel));
        // A reply that was sent the wrong way finds its way back.
        network.links = packet -> Optional.of(
                packet.from() == 4 && packet.to() == 5
                        ? new TestNetwork.Packet(4, 3, "00130" + packet.hex().substring(5))
                        : packet);

        assertThat(network.trace(1, echo(Encapsulation.NON_IP)).finding())
                .isEqualTo(TraceResult.Finding.failure(Optional.of(address(node)), Cause.NONE, code, List.of()));
    }

    @Test
    void aReplyThatNamesAnotherReversePathIsDropped() {
        network.links = packet -> Optional.of(
                packet.to() == 1 ? new TestNetwork.Packet(2, 1, packet.hex().replace("000b0000", "000c0000")) : packet);
        network.node(1)
                .lsp("east")
                .ping(
                        PingRequest.of(1, Duration.ofSeconds(1), Duration.ofSeconds(1)),
                        Encapsulation.NON_IP,
                        255,
                        listener);
        network.run(1100);

        assertThat(probes).extracting(Probe::outcome).containsExactly(Probe.Outcome.TIMEOUT);
        assertThat(network.node(1).discards()).containsExactly(Discard.MIS_CONNECTIVITY);
    }

    @Test
    void aPseudowiresReplyMustComeBackOnThatPseudowire() {
        Capabilities ping = new Capabilities(0x01, 0x02);
        NodeId first = new NodeId(0, address(1));
        NodeId last = new NodeId(0, address(5));
        Pseudowire blue = network.node(1)
                .ride(
                        "east",
                        config -> config.capabilities(ping).identity(new Identity.MplsTp(9, first, 1, last, 5, false)));
        network.node(5)
                .ride(
                        "east",
                        config -> config.capabilities(ping).identity(new Identity.MplsTp(9, last, 5, first, 1, false)));
        // Another pseudowire takes the label over.
        network.node(1).ride("east", config -> config.capabilities(ping));

        blue.ping(
                new PingRequest(
                        Optional.empty(),
                        1,
                        List.of(0),
                        Duration.ofSeconds(1),
                        Duration.ofSeconds(1),
                        0,
                        ReplyMode.CONTROL_CHANNEL,
                        Optional.empty(),
                        true),
                listener);
        network.run(1100);

        assertThat(probes).extracting(Probe::outcome).containsExactly(Probe.Outcome.TIMEOUT);
        assertThat(network.node(1).discards()).containsExactly(Discard.MIS_CONNECTIVITY);
    }

    @ParameterizedTest
    @CsvSource({"1, 3", "2, 4"})
    void aPseudowireIsNamedByTheStaticFec(int expectedCircuit, int code) {
        Capabilities ping = new Capabilities(0x01, 0x02);
        NodeId first = new NodeId(7, address(1));
        NodeId last = new NodeId(8, address(5));
        Pseudowire blue = network.node(1)
                .ride(
                        "east",
                        config -> config.capabilities(ping).identity(new Identity.MplsTp(9, first, 1, last, 5, false)));
        network.node(5)
                .ride(
                        "east",
                        config -> config.capabilities(ping)
                                .identity(new Identity.MplsTp(9, last, 5, first, expectedCircuit, false)));

        blue.ping(
                new PingRequest(
                        Optional.empty(),
                        1,
                        List.of(0),
                        Duration.ofSeconds(1),
                        Duration.ofSeconds(1),
                        0,
                        ReplyMode.CONTROL_CHANNEL,
                        Optional.empty(),
                        true),
                listener);
        network.run(10);

        assertThat(network.carried.getFirst().hex())
                .startsWith("000c90ff003e81ff10000025000100050104")
                .endsWith(
                        "00010024 00170020 0000000000000009 00000007c0000201 00000001 00000008c0000205 00000005 000d0008 00000007c0000201"
                                .replace(" ", ""));
        assertThat(probes).extracting(Probe::returnCode).containsExactly(code);
    }
}
