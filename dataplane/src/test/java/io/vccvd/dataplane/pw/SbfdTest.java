package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.bfd.BfdAuthentication;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.bfd.SbfdConfig;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.vccv.Selection;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.OamSignature;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Seamless BFD against packets that are written out from the figures of RFC 5880 §4.1 and the rules of RFC 7880. */
class SbfdTest {
    private static final String ACH = "003e91ff 10000008";
    private static final String IPV4 = "003e91ff 10000021";

    /** Up, Demand, multiplier 5, from 9 to 0x0a0b0c0d, every 50 ms. */
    private static final String REQUEST = "20c20518 00000009 0a0b0c0d 0000c350 00000000 00000000";

    /** The multiplier and the interval are the request's. The reflector asks for 100 ms. */
    private static final String RESPONSE = "20c00518 0a0b0c0d 00000009 0000c350 000186a0 00000000";

    private static final SbfdConfig REFLECTS = new SbfdConfig(0x0a0b0c0d, 0);
    private static final SbfdConfig INITIATES = new SbfdConfig(0, 0x0a0b0c0d);

    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge pe = new TestEdge(time, "192.0.2.1", "192.0.2.2");

    private static PseudowireConfig.Builder blue(int cvMask, SbfdConfig sbfd) {
        return TestEdge.blue(false, 1, cvMask).sbfd(sbfd);
    }

    private static String plain(String hex) {
        return hex.replace(" ", "");
    }

    private static String udp(int ttl, int from, int to, String payload) {
        return IPV4 + TestEdge.udp(ttl, to, payload).replaceFirst("7f000001c001", "7f000001%04x".formatted(from));
    }

    private BfdStatus initiator() {
        return pe.pseudowire.sbfd().orElseThrow().initiator().orElseThrow();
    }

    /** A response to the initiator, given its second byte and its Required Min RX Interval. */
    private String response(int stateAndFlags, int minRx) {
        return "20%02x0318 0a0b0c0d %08x 000186a0 %08x 00000000"
                .formatted(stateAndFlags, initiator().localDiscriminator(), minRx);
    }

    private int requestsIn(int millis, String response) {
        pe.sent.clear();
        for (int elapsed = 0; elapsed < millis; elapsed += 50) {
            time.advanceMillis(50);
            pe.receive(ACH + response);
        }
        return pe.sent.size();
    }

    @ParameterizedTest
    @CsvSource({
        "0x10, 0x10, true, 0x10", "0x10, 0x80, true, 0", "0x10, 0x90, true, 0x10", "0x80, 0x80, true, 0x80",
        "0x80, 0x90, true, 0x80", "0x90, 0x90, true, 0x90", "0xc0, 0xc0, true, 0x40", "0xc0, 0x80, true, 0x80",
        "0x40, 0x80, true, 0", "0x80, 0x80, false, 0", "0x82, 0x82, false, 0x02", "0xff, 0xff, true, 0x63"
    })
    void theSelectionIsThatOfRfc7885(int ours, int theirs, boolean controlWord, int selected) {
        Capabilities sent = new Capabilities(0x03, ours);
        Capabilities received = new Capabilities(0x03, theirs);
        for (List<Capabilities> ends : List.of(List.of(sent, received), List.of(received, sent))) {
            Selection selection = Selection.of(ends.get(0), ends.get(1), controlWord, false)
                    .withSbfd(ends.get(0), ends.get(1), controlWord);
            assertThat(selection.asMasks().cvMask()).isEqualTo(selected);
            assertThat(selection.channel().isPresent()).isEqualTo(selected != 0);
        }
    }

    @Test
    void aProgramThatDoesNotKnowSbfdNeverMeetsItsTypes() {
        pe.configure(TestEdge.blue(false, 1, 0xC2));
        pe.receive(ACH + REQUEST);
        pe.receive(udp(255, 50_000, 7784, REQUEST));

        assertThat(pe.pseudowire.status().selection().cvTypes()).containsExactly(CvType.LSP_PING);
        assertThat(pe.pseudowire.status().remote().cvTypes()).containsExactly(CvType.LSP_PING);
        assertThat(pe.discards()).containsExactly(Discard.UNKNOWN_CHANNEL_TYPE, Discard.UNKNOWN_PAYLOAD);
        assertThat(pe.events).isEmpty();
        assertThat(Capabilities.L2TP).isEqualTo(new Capabilities(1, 0x3D));
    }

    @Test
    void theReflectorAnswersOnChannelType8AndSendsNothingElse() {
        pe.configure(blue(0x80, REFLECTS));
        time.advanceMillis(10_000);
        assertThat(pe.sent).isEmpty();
        assertThat(pe.pseudowire.status().isUp()).isTrue();

        pe.receive(ACH + REQUEST);
        assertThat(pe.lastSent()).isEqualTo(plain("003eadff 10000008" + RESPONSE));

        pe.receive(ACH + REQUEST.replace("20c2", "20e2"));
        assertThat(pe.lastSent()).as("a Poll gets a Final").endsWith(plain(RESPONSE.replace("20c0", "20d0")));

        pe.configure(blue(0x80, REFLECTS).enabled(false));
        pe.receive(ACH + REQUEST);
        assertThat(pe.lastSent()).as("out of service").endsWith(plain(RESPONSE.replace("20c0", "2700")));
        assertThat(pe.pseudowire.sbfd().orElseThrow().reflected()).isEqualTo(3);
    }

    @Test
    void inUdpTheResponseGoesBackToTheRequestsAddressAndPort() {
        pe.configure(blue(0xC0, REFLECTS));
        pe.receive(udp(255, 50_000, 7784, REQUEST));
        assertThat(pe.lastSent())
                .matches(plain(
                        "003eadff 10000021 45c00034 ........ ff11.... c0000201 c0000202 1e68c350 0020...." + RESPONSE));
    }

    @ParameterizedTest
    @CsvSource({
        "0x80, 0, 0, 20c2, 20c0, BFD_WRONG_DISCRIMINATOR",
        "0x80, 0, 0, 0a0b0c0d, 0a0b0c0e, BFD_WRONG_DISCRIMINATOR",
        "0x80, 0, 0, 20c2, 40c2, BFD_INVALID",
        "0x80, 0, 0, 0518, 0018, BFD_INVALID",
        "0x40, 0, 0, 20c2, 20c2, UNSOLICITED_VCCV",
        "0xc0, 0, 0, 20c2, 20c2, BFD_NOT_SELECTED",
        "0x80, 255, 50000, 20c2, 20c2, UNSOLICITED_VCCV",
        "0x40, 254, 50000, 20c2, 20c2, BAD_TTL",
        "0x40, 255, 7784, 20c2, 20c2, UNKNOWN_PAYLOAD",
        "0x40, 255, 50000, 20c2, 20c0, BFD_INVALID"
    })
    void aWrongRequestIsCountedAndNotAnswered(
            int cvMask, int ttl, int port, String right, String wrong, Discard reason) {
        pe.configure(blue(cvMask, REFLECTS));
        String request = REQUEST.replace(right, wrong);
        pe.receive(port == 0 ? ACH + request : udp(ttl, port, 7784, request));
        assertThat(pe.discards()).containsExactly(reason);
        assertThat(pe.sent).isEmpty();
    }

    @Test
    void aFloodOfRequestsIsPoliced() {
        pe.configure(blue(0x80, REFLECTS));
        for (int i = 0; i < 10_000; i++) {
            pe.receive(ACH + REQUEST);
            time.advanceMillis(i % 10 == 0 ? 1 : 0);
        }
        assertThat(pe.sent.size()).as("a second's 100, and a burst").isBetween(100, 133);
        assertThat(pe.edge.totals().get(Discard.RATE_LIMITED)).isEqualTo(10_000 - pe.sent.size());
    }

    @Test
    void theInitiatorsRequestsHaveTheFieldsOfRfc7880() {
        pe.configure(blue(0x80, INITIATES));
        String own = "%08x".formatted(initiator().localDiscriminator());
        assertThat(pe.lastSent())
                .isEqualTo(plain("003eadff 10000008 20420318" + own + "0a0b0c0d 000f4240 00000000 00000000"));
        assertThat(pe.pseudowire.status().downReason()).contains(DownReason.BFD_NOT_ESTABLISHED);

        pe.receive(ACH + response(0xE0, 1));
        time.advanceMillis(100);
        assertThat(pe.pseudowire.status().isUp()).isTrue();
        assertThat(pe.lastSent())
                .as("Up, with the Final for that Poll")
                .endsWith(plain("20d20318" + own + "0a0b0c0d 000186a0 00000000 00000000"));
        time.advanceMillis(100);
        assertThat(pe.lastSent()).contains("20c20318");
    }

    @Test
    void inUdpEachInitiatorHasItsOwnPortAndHearsOnlyThere() {
        pe.configure(blue(0x40, INITIATES));
        assertThat(pe.lastSent())
                .matches(plain(
                        "003eadff 10000021 45c00034 ........ ff11.... c0000201 7f...... c0001e68 0020.... 2042.*"));
        Pseudowire other = pe.addAnother(PseudowireConfig.builder("red", "t", 101, new Setup.StaticMpls(16, 17))
                .capabilities(new Capabilities(1, 0x40))
                .sbfd(INITIATES)
                .build());
        assertThat(other.status().bfdSourcePort()).isEqualTo(0xC001);

        pe.receive(udp(255, 7784, 0xC001, response(0xC0, 1)));
        pe.receive(udp(255, 7784, 0xC000, response(0xC2, 1)));
        assertThat(pe.discards()).containsExactly(Discard.BFD_INVALID, Discard.BFD_WRONG_DISCRIMINATOR);
        assertThat(pe.pseudowire.status().isUp()).isFalse();
        pe.receive(udp(255, 7784, 0xC000, response(0xC0, 1)));
        assertThat(pe.pseudowire.status().isUp()).isTrue();
    }

    @Test
    void silenceIsAFailureThatIsToldAsBfdsIs() {
        pe.configure(blue(0x80, INITIATES).stopOnFailure(true));
        requestsIn(2000, response(0xC0, 1));
        pe.events.clear();
        time.advanceMillis(299);
        assertThat(pe.pseudowire.status().forwarding()).isTrue();
        time.advanceMillis(2);

        assertThat(pe.pseudowire.status().downReason()).contains(DownReason.RECEIVE_DEFECT);
        assertThat(pe.pseudowire.status().forwarding()).isFalse();
        assertThat(pe.pseudowire.status().bfdHistory().failures()).isOne();
        assertThat(pe.events).hasExactlyElementsOfTypes(Event.BfdChanged.class, Event.StatusChanged.class);
    }

    @Test
    void theReflectorSetsThePaceAndItsAdminDownIsNoFailure() {
        pe.configure(blue(0x80, INITIATES));
        assertThat(requestsIn(10_000, response(0xC0, 1))).isBetween(100, 134);
        assertThat(requestsIn(10_000, response(0xC0, 500_000))).isBetween(20, 28);
        assertThat(requestsIn(10_000, response(0x00, 1))).isBetween(10, 14);
        assertThat(pe.pseudowire.status().downReason()).contains(DownReason.REMOTE_ADMIN_DOWN);
        time.advanceMillis(3100);
        assertThat(pe.pseudowire.status().downReason()).contains(DownReason.BFD_NOT_ESTABLISHED);
        assertThat(pe.pseudowire.sbfd().orElseThrow().history().failures()).isZero();
    }

    @Test
    void itsOwnRequestsComingBackDoNotBringItUp() {
        pe.configure(TestEdge.blue(false, 1, 0x80).sbfd(new SbfdConfig(7, 7)));
        pe.receive(pe.lastSent().replaceFirst("003ea", "003e9"));
        assertThat(pe.discards()).containsExactly(Discard.WRONG_SOURCE);
        assertThat(pe.sent).hasSize(1);
    }

    @Test
    void besideBfdEitherTakesThePseudowireDown() {
        TestEdge peer = new TestEdge(time, "192.0.2.2", "192.0.2.1");
        pe.configure(blue(0x90, INITIATES).stopOnFailure(true));
        peer.configure(TestEdge.blue(true, 1, 0x90).sbfd(REFLECTS));
        exchange(peer, _ -> false);
        assertThat(pe.pseudowire.status().isUp()).isTrue();

        exchange(peer, packet -> packet[7] == 8);
        assertThat(pe.pseudowire.status().bfd().orElseThrow().state()).isEqualTo(BfdState.UP);
        assertThat(pe.pseudowire.status().downReason()).contains(DownReason.RECEIVE_DEFECT);
        assertThat(pe.pseudowire.status().forwarding()).isFalse();

        exchange(peer, packet -> packet[7] == 7);
        assertThat(initiator().state()).isEqualTo(BfdState.UP);
        assertThat(pe.pseudowire.status().isUp()).isFalse();
    }

    @Test
    void itComesUpInIpv6() {
        TestEdge near = new TestEdge(time, "2001:db8::1", "2001:db8::2");
        TestEdge far = new TestEdge(time, "2001:db8::2", "2001:db8::1");
        near.configure(blue(0x40, INITIATES));
        far.configure(TestEdge.blue(true, 1, 0x40).sbfd(REFLECTS));
        assertThat(near.lastSent())
                .matches(plain("003eadff 10000057 6c000000 002011ff .{32} 0{20}ffff7f.{6} c0001e68.*"));
        near.carryTo(far);
        far.carryTo(near);
        assertThat(near.pseudowire.status().isUp()).isTrue();
    }

    @Test
    void aRequestIsNotTakenForAFrameByAnEndThatExpectsNoControlWordOrSublayer() {
        pe.configure(TestEdge.blue(false, 0, 0)
                .controlWord(false)
                .circuit(new CircuitConfig("ac", false, OptionalInt.empty())));
        pe.receive(ACH + REQUEST);
        assertThat(pe.toCustomer).isEmpty();
        assertThat(pe.discards()).containsExactly(Discard.CONTROL_WORD_MISMATCH);

        ByteBuf afterSublayer = Unpooled.wrappedBuffer(HexFormat.of().parseHex(plain(REQUEST)));
        assertThat(OamSignature.isRawMessageAt(8, afterSublayer, 0)).isTrue();
    }

    /** Every pair of static settings. Frames are refused where they differ, so S-BFD must not succeed there. */
    @ParameterizedTest
    @CsvSource({"1, true, 0x80", "1, true, 0x40", "2, false, 0x40", "4, false, 0x40"})
    void withFlowLabelsItIsUpOnlyIfBothDirectionsAgree(int ccType, boolean controlWord, int cvMask) {
        for (int bits = 0; bits < 16; bits++) {
            FlowLabel ours = new FlowLabel((bits & 1) != 0, (bits & 2) != 0);
            FlowLabel theirs = new FlowLabel((bits & 4) != 0, (bits & 8) != 0);
            TestEdge near = new TestEdge(time, "192.0.2.1", "192.0.2.2");
            TestEdge far = new TestEdge(time, "192.0.2.2", "192.0.2.1");
            near.configure(TestEdge.blue(false, ccType, cvMask)
                    .controlWord(controlWord)
                    .loadBalancing(new LoadBalancing(ours, LoadBalancing.SourcePort.AUTO, true))
                    .sbfd(INITIATES));
            far.configure(TestEdge.blue(true, ccType, cvMask)
                    .controlWord(controlWord)
                    .loadBalancing(new LoadBalancing(theirs, LoadBalancing.SourcePort.AUTO, true))
                    .sbfd(REFLECTS));
            near.carryTo(far);
            far.carryTo(near);
            assertThat(near.pseudowire.status().isUp())
                    .as("%s here, %s at the reflector", ours, theirs)
                    .isEqualTo(ours.transmit() == theirs.receive() && theirs.transmit() == ours.receive());
        }
    }

    private void exchange(TestEdge peer, Predicate<byte[]> lost) {
        for (int round = 0; round < 300; round++) {
            pe.sent.removeIf(lost);
            pe.carryTo(peer);
            peer.carryTo(pe);
            time.advanceMillis(10);
        }
    }

    /** Meticulous BFD runs beside it, and would refuse the gaps if the two shared their sequence numbers. */
    @ParameterizedTest
    @EnumSource
    void withKeysAResponseRepeatsItsRequestsNumberAndIsTakenOnce(BfdAuthentication.Type type) {
        BfdAuthentication keys = new BfdAuthentication(type, Map.of(1, "5ec2e701"), 1);
        TestEdge peer = new TestEdge(time, "192.0.2.2", "192.0.2.1");
        pe.configure(blue(0x90, INITIATES).authentication(keys));
        peer.configure(TestEdge.blue(true, 1, 0x90).sbfd(REFLECTS).authentication(keys));
        byte[] request = pe.sent.getLast();
        peer.receive(request);
        byte[] response = peer.sent.getLast();
        assertThat(Arrays.copyOfRange(response, 32, 39)).isEqualTo(Arrays.copyOfRange(request, 32, 39));
        pe.sent.clear();
        exchange(peer, _ -> false);
        assertThat(pe.pseudowire.status().isUp()).isTrue();
        assertThat(pe.discards()).isEmpty();

        assertThat(Outcome.of(peer, () -> peer.receive(request)).answers())
                .as("the reflector minds no sequence")
                .hasSize(1);
        assertThat(Outcome.of(pe, () -> pe.receive(response)).accepted())
                .isEqualTo(type == BfdAuthentication.Type.SIMPLE_PASSWORD ? 1 : 0);
        request[request.length - 1] ^= 1;
        assertThat(Outcome.of(peer, () -> peer.receive(request)).answers()).isEmpty();
        assertThat(peer.discards()).containsExactly(Discard.BFD_AUTHENTICATION);
    }

    @ParameterizedTest
    @CsvSource({
        "0, 000a00000066 0a0b0c0d, 0x0a0b0c0d",
        "0, 000e00000066 0a0b0c0d 00000001, 0x0a0b0c0d",
        "5, 000a00000066 0a0b0c0d, 5",
        "0, 000900000066 0a0b0c, 0",
        "0, 000600000066, 0",
        "0, '', 0"
    })
    void l2tpTellsEachEndsDiscriminator(int configured, String avp, int target) {
        ScriptedLcce peer = new ScriptedLcce(ScriptedLcce.blue()
                .capabilities(new Capabilities(1, 0x80))
                .sbfd(new SbfdConfig(0x01020304, configured)));
        peer.connect();
        peer.say(10, ScriptedLcce.CALL + ScriptedLcce.WINS + ScriptedLcce.SUBLAYER + "000800000060 0180" + avp);
        assertThat(peer.sent(11).hex()).contains("0008000000600180", "000a0000006601020304");
        peer.say(12, peer.session());

        assertThat(peer.pseudowire.status().isUp()).isEqualTo(target == 0);
        assertThat(peer.sent.stream()
                        .map(ScriptedLcce.Sent::hex)
                        .filter(hex -> hex.matches(".*8000000820420318.{8}%08x.*".formatted(target))))
                .hasSize(target == 0 ? 0 : 1);
    }
}
