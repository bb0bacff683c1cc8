package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import java.net.InetAddress;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rows of docs/conformance.md. The bytes are written from the figures of RFC 5085, RFC 5885 and RFC 8029. */
class VccvConformanceTest {
    private static final String BFD_DOWN = "20400318 00000009 00000000 000f4240 000f4240 00000000";
    private static final String ECHO = "4500001e 00000000 010135dc c0000202 c0000201 08008f94 00010001 6869";
    private static final String SESSION = "00030000 00000007";
    private static final Transport L2TP = new Transport.L2tpUdp(1701, 1701);

    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge pe = new TestEdge(time, "192.0.2.1", "192.0.2.2");
    private final TestEdge v6 = new TestEdge(time, "2001:db8::1", "2001:db8::2");
    private final TestEdge lcce = new TestEdge(time, "192.0.2.1", "192.0.2.2", L2TP);

    private static PseudowireConfig.Builder session(int ccMask, int cvMask) {
        return PseudowireConfig.builder("blue", "t", 100, new Setup.StaticL2tp(7, 8, "", ""))
                .capabilities(new Capabilities(ccMask, cvMask));
    }

    private static String hex(String spaced) {
        return spaced.replace(" ", "");
    }

    /** Starts pings of the one type that was selected, as fast as may be, and lets a millisecond pass. */
    private void ping(TestEdge from, long count) {
        var _ = from.pseudowire.ping(
                PingRequest.of(count, Duration.ofNanos(1000), Duration.ofSeconds(1)), new Pinger.Listener() {
                    @Override
                    public void probed(Probe probe) {}

                    @Override
                    public void ended(Optional<String> reason) {}
                });
        time.advanceMillis(1);
    }

    @ParameterizedTest
    @CsvSource({"7, 003ea.ff1000", "6, 00001.ff003ea.ff1000", "4, 003ea.011000"})
    void everythingIsSentOnTheSelectedChannelWhateverThePeerUses(int advertised, String selected) {
        pe.configure(TestEdge.blue(false, advertised, 0x11));
        ping(pe, 1);
        for (String labels : List.of("003e91ff", "000010ff 003e91ff", "003e9101")) {
            pe.receive(labels + "10000007" + BFD_DOWN);
            pe.receive(labels + "10000021" + ECHO);
        }
        time.advanceMillis(3000);
        assertThat(pe.sent.stream().map(HexFormat.of()::formatHex))
                .allMatch(packet -> packet.matches(selected + ".*"))
                .filteredOn(packet -> packet.endsWith("6869"))
                .as("an answer for each advertised channel")
                .hasSize(Integer.bitCount(advertised));
    }

    @Test
    void withAControlWordTypeOneIsSentAndHeard() {
        pe.configure(TestEdge.blue(false, 0x0F, 0x01).controlWord(true));
        pe.receive("003e91ff 10000021" + ECHO);
        assertThat(pe.lastSent()).startsWith(hex("003ea1ff 10000021 45")).endsWith("6869");
    }

    @Test
    void anIcmpPingHasThePseudowiresIpVersionAndItsChannelType() {
        for (TestEdge edge : List.of(pe, v6)) {
            edge.configure(TestEdge.blue(false, 1, 1));
            ping(edge, 1);
        }
        assertThat(pe.lastSent()).matches(hex("003ea1ff 10000021 45.{14} 0101 .{4} c0000201 c0000202 0800 .*"));
        assertThat(v6.lastSent()).matches(hex("003ea1ff 10000057 6.{11} 3a01 20010db80{23}1 20010db80{23}2 8000 .*"));
    }

    @Test
    void anIcmpPingOfTheOtherIpVersionIsNotAnswered() {
        v6.configure(TestEdge.blue(false, 1, 1));
        v6.receive("003e91ff 10000021" + ECHO);
        assertThat(v6.sent).isEmpty();
        assertThat(v6.discards()).containsExactly(Discard.UNKNOWN_PAYLOAD);
    }

    @Test
    void anLspPingNamesThePseudowire() {
        pe.configure(TestEdge.blue(false, 1, 2));
        ping(pe, 1);
        assertThat(pe.lastSent()).endsWith(hex("00010014 000a000e c0000201 c0000202 00000064 00050000"));
    }

    @Test
    void anL2tpPingGoesBetweenTheTunnelsAddressesWithATtlOfOne() {
        lcce.configure(session(1, 1));
        ping(lcce, 1);
        String start = "00030000 00000008 80000021 45.{14} 0101 .{4} c0000201 c0000202";
        assertThat(lcce.lastSent()).matches(hex(start + "0800.*"));
        lcce.receive(SESSION + "80000021" + ECHO);
        assertThat(lcce.lastSent()).matches(hex(start + "0000.*"));
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "1, 0"})
    void onL2tpVccvThatWasNotAdvertisedIsCountedAndNotAnswered(int ccMask, int cvMask) {
        lcce.configure(session(ccMask, cvMask));
        lcce.receive(SESSION + "80000021" + ECHO);
        assertThat(lcce.pseudowire.counters().get(Discard.UNSOLICITED_VCCV)).isOne();
        assertThat(lcce.sent).isEmpty();
    }

    @Test
    void onL2tpOnlyTheTunnelsRemoteAddressIsHeard() {
        lcce.configure(session(1, 1));
        lcce.receive(HexFormat.of().parseHex(hex(SESSION + "80000021" + ECHO)), InetAddress.ofLiteral("192.0.2.3"));
        assertThat(lcce.discards()).containsExactly(Discard.WRONG_SOURCE);
        assertThat(lcce.sent).isEmpty();
    }

    @Test
    void requestsAreRateLimited() {
        pe.configure(TestEdge.blue(false, 1, 1));
        for (int i = 0; i < 5; i++) {
            ping(pe, 100_000);
        }
        time.advanceMillis(995);
        assertThat(pe.sent).hasSizeBetween(100, 502);
    }

    @Test
    void answersStayUnderFivePercentOfTheBandwidth() {
        pe.configure(TestEdge.blue(false, 1, 1).bandwidth(1_000_000));
        for (int i = 0; i < 5000; i++) {
            pe.receive("003e91ff 10000021" + ECHO);
            time.advanceMillis(2);
        }
        long bitsASecond = pe.sent.stream().mapToLong(packet -> packet.length).sum() * 8 / 10;
        assertThat(bitsASecond).as("half of it is for requests").isBetween(5000L, 25_000L);
    }

    @Test
    void aFloodOfPingsTakesNothingFromBfd() {
        pe.configure(TestEdge.blue(false, 1, 0x11));
        for (int i = 0; i < 1000; i++) {
            pe.receive("003e91ff 10000021" + ECHO);
        }
        assertThat(pe.discards()).containsExactly(Discard.RATE_LIMITED);
        pe.receive("003e91ff 10000007" + BFD_DOWN);
        assertThat(pe.lastSent()).as("Init").startsWith(hex("003eadff 10000007 2080"));
    }

    @Test
    void bfdIsSentUnaskedAndNeverInDemandMode() {
        TestEdge peer = new TestEdge(time, "192.0.2.2", "192.0.2.1");
        pe.configure(TestEdge.blue(false, 1, 0x10));
        time.advanceMillis(3000);
        assertThat(pe.sent).hasSizeGreaterThan(3);
        peer.configure(TestEdge.blue(true, 1, 0x10));
        for (int i = 0; i < 100; i++) {
            pe.carryTo(peer);
            peer.carryTo(pe);
            time.advanceMillis(20);
        }
        pe.sent.clear();
        time.advanceMillis(200);
        assertThat(pe.sent.stream().map(HexFormat.of()::formatHex))
                .as("Up, with no flag")
                .hasSizeGreaterThan(1)
                .allMatch(packet -> packet.startsWith(hex("003eadff 10000007 20c0")));
    }

    @Test
    void bfdInUdpHasThePseudowiresIpVersionAndItsChannelType() {
        for (TestEdge edge : List.of(pe, v6)) {
            edge.configure(TestEdge.blue(false, 1, 4));
        }
        assertThat(pe.lastSent()).matches(hex("003eadff 10000021 45.{14} ff11 .{4} c0000201 7f.{10} 0ec8 .*"));
        assertThat(v6.lastSent()).matches(hex("003eadff 10000057 6.{11} 11ff 20010db80{23}1 0{20}ffff7f.{10} 0ec8 .*"));
    }

    @ParameterizedTest
    @CsvSource({"0x14, BFD_ACH, 10000007", "0x0C, BFD_UDP_STATUS, 10000021"})
    void oneBfdTypeIsSentWhateverThePeerSends(int advertised, CvType selected, String header) {
        pe.configure(TestEdge.blue(false, 1, advertised));
        pe.receive("003e91ff 10000021" + TestEdge.udp(255, 3784, BFD_DOWN));
        pe.receive("003e91ff 10000007" + BFD_DOWN);
        time.advanceMillis(3000);
        assertThat(pe.pseudowire.status().selection().cvTypes()).containsExactly(selected);
        assertThat(pe.sent.stream().map(HexFormat.of()::formatHex))
                .hasSizeGreaterThan(3)
                .allMatch(packet -> packet.startsWith("003eadff" + header));
    }

    /** Two ends that signal over L2TP, after they have had time to agree. */
    private TestEdge signalled(PseudowireConfig.Builder ours, PseudowireConfig.Builder theirs) {
        TestEdge peer = new TestEdge(time, "192.0.2.2", "192.0.2.1", L2TP);
        lcce.configure(ours);
        peer.configure(theirs);
        exchange(peer);
        return peer;
    }

    private void exchange(TestEdge peer) {
        for (int i = 0; i < 1000; i++) {
            lcce.carryTo(peer);
            peer.carryTo(lcce);
            time.advanceMillis(10);
        }
    }

    private static PseudowireConfig.Builder call(int ccMask, int cvMask) {
        return PseudowireConfig.builder("blue", "t", 100, new Setup.L2tp())
                .capabilities(new Capabilities(ccMask, cvMask));
    }

    @Test
    void otherCapabilitiesAreSignalledAgainOnL2tp() {
        TestEdge peer = signalled(call(1, 0x01), call(1, 0x11));
        assertThat(peer.pseudowire.status().selection().cvTypes()).containsExactly(CvType.ICMP_PING);
        lcce.configure(call(1, 0x10));
        exchange(peer);
        assertThat(peer.pseudowire.status().selection().cvTypes()).containsExactly(CvType.BFD_ACH);
    }

    @ParameterizedTest
    @CsvSource({"0, 0, true", "1, 0x11, false"})
    void anL2tpPeerThatHasNoVccvOrNoSublayerAdvertisesNothingAndIsSentNothing(int cc, int cv, boolean sublayer) {
        signalled(call(1, 0x11), call(cc, cv).controlWord(sublayer));
        ping(lcce, 1);
        assertThat(lcce.pseudowire.status().negotiation().terms().orElseThrow().received())
                .isEqualTo(Capabilities.NONE);
        assertThat(lcce.pseudowire.counters().get(Counter.VCCV_OUT)).isZero();
    }
}
