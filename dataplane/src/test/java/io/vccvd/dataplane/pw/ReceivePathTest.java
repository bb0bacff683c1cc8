package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.NodeId;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The rarer turns that a packet can take on its way in, and the name under which each is counted. */
class ReceivePathTest {
    private static final String BFD_DOWN = "20400318 00000009 00000000 000f4240 000f4240 00000000";
    private static final String ECHO = "4500001e 00000000 010135dc c0000202 c0000201 08008f94 00010001 6869";
    private static final String HEADER = "020000000002020000000001" + "88b5";
    private static final CircuitConfig PORT = new CircuitConfig("ac", false, OptionalInt.empty());

    /** An echo message after its version and flags, type and reply mode. */
    private static final String ECHO_REST = "0000 aabbccdd 00000007 1111111122222222 0000000000000000";

    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge pe = new TestEdge(time, "192.0.2.1", "192.0.2.2");
    private final TestEdge lcce = new TestEdge(time, "192.0.2.1", "192.0.2.2", new Transport.L2tpUdp(1701, 1701));

    private static Identity.MplsTp ends(boolean proactive) {
        return new Identity.MplsTp(
                0,
                new NodeId(0, InetAddress.ofLiteral("192.0.2.1")),
                1,
                new NodeId(0, InetAddress.ofLiteral("192.0.2.2")),
                2,
                proactive);
    }

    private static PseudowireConfig.Builder session() {
        return PseudowireConfig.builder("blue", "t", 100, new Setup.StaticL2tp(7, 8, "c00c1e04", ""))
                .capabilities(new Capabilities(1, 1));
    }

    /** RFC 4385 §3: the length counts the control word. One that cannot be true is ignored. */
    @ParameterizedTest
    @CsvSource({"24, 30, 6", "18, 30, 0", "17, 30, 30", "0, 30, 30", "63, 30, 30", "24, 41, 6", "24, 42, 42"})
    void theControlWordsLengthTakesThePaddingOffAShortPacket(int length, int payload, int delivered) {
        pe.configure(TestEdge.blue(false, 0, 0).circuit(PORT));
        pe.receive("003e91ff 00%02x0000".formatted(length) + HEADER + "ab".repeat(payload));
        assertThat(pe.toCustomer).containsExactly(HEADER + "ab".repeat(delivered));
    }

    @Test
    void withoutAControlWordThePeersBfdIsAMismatchButAFrameLikeItCrosses() {
        pe.configure(TestEdge.blue(false, 4, 1).controlWord(false).circuit(PORT));
        pe.receive("003e91ff 10000007" + BFD_DOWN);
        assertThat(pe.discards()).containsExactly(Discard.CONTROL_WORD_MISMATCH);
        pe.receive("003e91ff 10000007" + BFD_DOWN + "00".repeat(32));
        pe.receive("003e91ff 10000009" + BFD_DOWN);
        assertThat(pe.toCustomer).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aTtlOfOneIsType3OnlyWithoutAControlWordOrWithAnAch(boolean controlWord) {
        pe.configure(TestEdge.blue(false, 4, 1).controlWord(controlWord).circuit(PORT));
        pe.receive("003e9101" + (controlWord ? "10000021" : "") + ECHO);
        assertThat(pe.lastSent()).endsWith("6869");
        pe.receive("003e9101 00000000" + HEADER + "ab".repeat(46));
        assertThat(pe.toCustomer).hasSize(controlWord ? 1 : 0);
    }

    @ParameterizedTest
    @CsvSource({
        "003e91ff 100000, MALFORMED",
        "003e91ff 10000021 4500001e 00000000 010135dc c0000202 c0000201 00009794 00010001 6869, UNEXPECTED_REPLY",
        "003e91ff 10000025 00010000, MALFORMED",
        "003e91ff 10000025 00010000 0102" + ECHO_REST + ", MALFORMED",
        "003e91ff 10000025 00010000 0204" + ECHO_REST + ", UNEXPECTED_REPLY",
        "003e91ff 10000025 00010002 0104" + ECHO_REST + PingResponderTest.FEC + ", BAD_TTL",
        "003e91ff 10000025 00010000 0104" + ECHO_REST + "000e0008 00000000 c0000209, MIS_CONNECTIVITY"
    })
    void onMplsEachIsCountedAndNotAnswered(String packet, Discard reason) {
        pe.configure(TestEdge.blue(false, 1, 3).identity(ends(false)));
        pe.receive(packet);
        assertThat(pe.discards()).containsExactly(reason);
        assertThat(pe.sent).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "00010000, MALFORMED",
        "00010000 0109" + ECHO_REST + ", MALFORMED",
        "00010000 0204" + ECHO_REST + ", UNEXPECTED_REPLY"
    })
    void anEchoMessageInUdpIsCountedAndNotAnswered(String message, Discard reason) {
        pe.configure(TestEdge.blue(false, 1, 3));
        pe.receive("003e91ff 10000021" + TestEdge.udp(1, 3503, message));
        assertThat(pe.discards()).containsExactly(reason);
        assertThat(pe.sent).isEmpty();
    }

    /** The T flag of RFC 8029 §3. */
    @Test
    void aRequestForTheNodeWhereItsTtlExpiresIsAnsweredThere() {
        pe.configure(TestEdge.blue(false, 1, 3));
        pe.receive("003e9101 10000025 00010002 0104" + ECHO_REST + PingResponderTest.FEC);
        assertThat(pe.lastSent()).matches("003ea.ff10000025" + "0001....02040301.*");
    }

    @Test
    void aDisabledPseudowireAnswersNoPingWithoutIp() {
        pe.configure(TestEdge.blue(false, 1, 3).enabled(false));
        pe.receive("003e91ff 10000025 00010000 0104" + ECHO_REST + PingResponderTest.FEC);
        assertThat(pe.discards()).containsExactly(Discard.DISABLED);
        assertThat(pe.sent).isEmpty();
    }

    @Test
    void proactiveCvLetsInNoPingThatWasNotAdvertised() {
        pe.configure(TestEdge.blue(false, 1, 0x10).identity(ends(true)));
        pe.receive("003e91ff 10000021" + ECHO);
        assertThat(pe.discards()).containsExactly(Discard.UNSOLICITED_VCCV);
    }

    @ParameterizedTest
    @CsvSource({
        "00030000 000000, MALFORMED",
        "00030000 00000009, UNKNOWN_SESSION",
        "00030000 00000007 c00c1e04 800000, MALFORMED",
        "00030000 00000007 c00c1e05 80000021, COOKIE_MISMATCH"
    })
    void onL2tpEachIsCounted(String packet, Discard reason) {
        lcce.configure(session());
        lcce.receive(packet);
        assertThat(lcce.discards()).containsExactly(reason);
    }

    @Test
    void aControlMessageFromAStrangerIsNotAnswered() {
        lcce.configure(PseudowireConfig.builder("blue", "t", 100, new Setup.L2tp()));
        time.advanceMillis(5);
        lcce.sent.clear();
        String request = "c8030034 00000000 00000000 8008000000000001" + ScriptedLcce.WINS + ScriptedLcce.INTRODUCTION;
        lcce.receive(HexFormat.of().parseHex(request.replace(" ", "")), InetAddress.ofLiteral("192.0.2.3"));
        assertThat(lcce.sent).isEmpty();
        lcce.receive(request);
        assertThat(lcce.sent).as("from the peer").isNotEmpty();
    }

    @Test
    void anL2tpPeerMayAskForTheAtmSublayerAndGiveAnMtuOfZero() {
        ScriptedLcce peer = new ScriptedLcce(ScriptedLcce.blue());
        peer.call("800800000045 0002 00080000005b 0000");
        Negotiation negotiation = peer.pseudowire.status().negotiation();
        assertThat(negotiation.terms().orElseThrow().sendsControlWord()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"16, 003e91ff 10000007, false", "4, 003e91ff 10000021, true"})
    void bfdIsCountedBothWays(int cvMask, String header, boolean inUdp) {
        pe.configure(TestEdge.blue(false, 1, cvMask));
        pe.receive(header + (inUdp ? TestEdge.udp(255, 3784, BFD_DOWN) : BFD_DOWN));
        assertThat(List.of(Counter.BFD_IN, Counter.VCCV_IN, Counter.BFD_OUT, Counter.VCCV_OUT))
                .map(pe.pseudowire.counters()::get)
                .containsExactly(1L, 1L, 2L, 2L);
    }

    @Test
    void aPeerThatSendsFarFasterThanItMayIsPoliced() {
        pe.configure(TestEdge.blue(false, 1, 16));
        for (int i = 0; i < 1000; i++) {
            pe.receive("003e91ff 10000007" + BFD_DOWN);
        }
        assertThat(pe.pseudowire.counters().get(Discard.RATE_LIMITED)).isBetween(500L, 900L);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCaptureHasOamBothWaysAndNoFrame(boolean l2tp) {
        TestEdge edge = l2tp ? lcce : pe;
        edge.configure((l2tp ? session() : TestEdge.blue(false, 1, 1)).circuit(PORT));
        List<Boolean> outgoing = new ArrayList<>();
        var _ = edge.pseudowire.capture(10, Duration.ofSeconds(1), new Capture.Listener() {
            @Override
            public void captured(Capture.Packet packet) {
                outgoing.add(packet.outgoing());
            }

            @Override
            public void ended() {}
        });
        String header = l2tp ? "00030000 00000007 c00c1e04" : "003e91ff";
        edge.receive(header + (l2tp ? "80000021" : "10000021") + ECHO);
        edge.receive(header + "00000000" + HEADER + "ab".repeat(46));
        assertThat(edge.toCustomer).hasSize(1);
        assertThat(outgoing).containsExactly(false, true);
    }

    @Test
    void aStatusMessageHasTheTransportLabels() {
        TestEdge labelled = new TestEdge(
                time, "192.0.2.1", "192.0.2.2", new Transport.MplsUdp(1, 1, List.of(16), OptionalInt.empty()));
        labelled.configure(TestEdge.blue(false, 0, 0).statusRefresh(600));
        labelled.receive("003e9101 10000027 000a 08 00 096a 0004 00000001");
        assertThat(labelled.lastSent()).matches("00010.ff" + "003ea.01" + "10000027.*");
    }

    @Test
    void aWiderBandwidthEndsTheWaitThatTheNarrowOneImposed() {
        pe.configure(TestEdge.blue(false, 1, 1).bandwidth(1000));
        pe.receive("003e91ff 10000021" + ECHO);
        pe.receive("003e91ff 10000021" + ECHO);
        assertThat(pe.sent).hasSize(1);
        pe.configure(TestEdge.blue(false, 1, 1).bandwidth(1_000_000_000));
        pe.receive("003e91ff 10000021" + ECHO);
        assertThat(pe.sent).hasSize(2);
    }
}
