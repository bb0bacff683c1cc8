package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.bfd.BfdAuthentication;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Offender;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What each kind of bad packet leaves to be seen. The pseudowire receives on label 1001 (0x3e9) or session 7. */
class OffendersTest {
    private static final String ADDRESSES = "020000000002 020000000001";
    private static final String FRAME = ADDRESSES + "88b5 abababab";
    private static final String BFD_TIMES = "000186a0 000186a0 00000000";
    private static final String ECHO_REST = "0000 0000002a 00000009 00000000 00000000 00000000 00000000";
    private static final CircuitConfig VLAN_10 = new CircuitConfig("ac", false, OptionalInt.of(10));

    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge pe = new TestEdge(time, "192.0.2.1", "192.0.2.2");
    private final TestEdge lcce = new TestEdge(time, "192.0.2.1", "192.0.2.2", new Transport.L2tpUdp(1701, 1701));

    private static List<String> seen(Counters counters) {
        return counters.offenders().stream()
                .map(one -> one.reason() + " " + one.field() + " " + one.value())
                .toList();
    }

    /** The one offender came from the peer, and its pseudowire has it too if there is one. */
    private static void assertFromPeer(TestEdge edge, String expected, boolean laidToPseudowire) {
        assertThat(seen(edge.edge.totals())).containsExactly(expected);
        Offender offender = edge.edge.totals().offenders().getFirst();
        assertThat(offender.peer()).contains(InetAddress.ofLiteral("192.0.2.2"));
        assertThat(offender.owner())
                .isEqualTo(Optional.of(new Offender.Owner(false, "blue")).filter(_ -> laidToPseudowire));
        assertThat(edge.pseudowire.counters().offenders()).isEqualTo(laidToPseudowire ? List.of(offender) : List.of());
    }

    @ParameterizedTest
    @CsvSource({
        "003e, MALFORMED SIZE 2, false",
        "007d11ff 00000000" + FRAME + ", UNKNOWN_LABEL LABEL 2001, false",
        "000630ff 003e91ff 00000000" + FRAME + ", WRONG_TRANSPORT_LABEL LABEL 99, true",
        "003e91ff 1000, MALFORMED SIZE 6, true",
        "003e91ff f2000000" + FRAME + ", CONTROL_WORD_MISMATCH LABEL 1001, true",
        "003e91ff 00000000 020000000002, MALFORMED SIZE 6, true",
        "003e91ff 00000000" + ADDRESSES + "8808 0001, NOT_FORWARDING ETHERTYPE 34824, true",
        "000010ff 003e91ff 10000007, UNSOLICITED_VCCV CC_TYPE 2, true",
        "003e91ff 13000007 00, MALFORMED VERSION 3, true",
        "003e91ff 10007ff8 00, UNKNOWN_CHANNEL_TYPE CHANNEL_TYPE 32760, true",
        "003e91ff 10000021 4500001e 00000000 01010000 c0000202 c0000201 00009794 00010001 6869, BAD_CHECKSUM IP_PROTOCOL 1, true",
        "003e91ff 10000021 4500001e 00000000 010135dc c0000202 c0000201 00009794 00010001 6869, UNEXPECTED_REPLY SEQUENCE_NUMBER 1, true",
        "003e91ff 10000025 00010000 0204" + ECHO_REST + ", UNEXPECTED_REPLY SEQUENCE_NUMBER 9, true",
        "003e91fe 10000025 00010002 0104" + ECHO_REST + PingResponderTest.FEC + ", BAD_TTL TTL 254, true",
        "003e91ff 10000007 20400318 00000005, BFD_INVALID SIZE 8, true",
        "003e91ff 10000007 40400318 00000005 00000000" + BFD_TIMES + ", BFD_INVALID VERSION 2, true",
        "003e91ff 10000007 20400340 00000005 00000000" + BFD_TIMES + ", BFD_INVALID SIZE 64, true",
        "003e91ff 10000007 20400018 00000005 00000000" + BFD_TIMES + ", BFD_INVALID MULTIPLIER 0, true",
        "003e91ff 10000007 20410318 00000005 00000000" + BFD_TIMES + ", BFD_INVALID BFD_FLAGS 1, true",
        "003e91ff 10000007 20400318 00000000 00000000" + BFD_TIMES + ", BFD_INVALID MY_DISCRIMINATOR 0, true",
        "003e91ff 10000007 20c00318 00000005 00000000" + BFD_TIMES + ", BFD_INVALID YOUR_DISCRIMINATOR 0, true",
        "003e91ff 10000007 20c00318 00000005 00000063" + BFD_TIMES
                + ", BFD_WRONG_DISCRIMINATOR YOUR_DISCRIMINATOR 99, true",
        "003e91ff 10000007 2044031d 00000005 00000000" + BFD_TIMES + "01050c 7077, BFD_AUTHENTICATION KEY_ID 12, true"
    })
    void onMpls(String packet, String offender, boolean laidToPseudowire) {
        pe.configure(TestEdge.blue(false, 1, 0x13).circuit(VLAN_10));
        pe.receive(packet);
        assertFromPeer(pe, offender, laidToPseudowire);
    }

    @ParameterizedTest
    @CsvSource({
        "0x04, 254, 3784, BAD_TTL TTL 254",
        "0x04, 255, 53, UNKNOWN_PAYLOAD UDP_PORT 53",
        "0x14, 255, 3784, BFD_NOT_SELECTED UDP_PORT 3784",
        "0x10, 255, 3784, UNSOLICITED_VCCV CV_TYPE 4"
    })
    void inUdpOnTheControlChannel(int cvTypes, int ttl, int port, String offender) {
        pe.configure(TestEdge.blue(false, 1, cvTypes));
        pe.receive("003e91ff 10000021" + TestEdge.udp(ttl, port, "20400318 00000005 00000000" + BFD_TIMES));
        assertFromPeer(pe, offender, true);
    }

    /** The cookie that is expected is c00c1e04. Neither it nor the one that arrives is kept. */
    @ParameterizedTest
    @CsvSource({
        "00030000, MALFORMED SIZE 4, false",
        "00030000 fffffffe 00000000, UNKNOWN_SESSION SESSION_ID 4294967294, false",
        "00020001 00010000, UNKNOWN_SESSION VERSION 2, false",
        "c803000c 00000063 00000000, UNKNOWN_SESSION CONNECTION_ID 99, false",
        "00030000 00000007 c00c, MALFORMED SIZE 10, true",
        "00030000 00000007 5ec2e75e 00000000" + FRAME + ", COOKIE_MISMATCH SESSION_ID 7, true",
        "00030000 00000007 c00c1e04 5ec2e75e 00000000" + FRAME + ", SUBLAYER_OR_COOKIE_MISMATCH SESSION_ID 7, true",
        "00030000 00000007 c00c1e04 8ec2e75e 00000000" + FRAME + ", SUBLAYER_OR_COOKIE_MISMATCH NONE 0, true"
    })
    void onL2tp(String packet, String offender, boolean laidToPseudowire) {
        lcce.configure(PseudowireConfig.builder("blue", "t", 100, new Setup.StaticL2tp(7, 8, "c00c1e04", ""))
                .capabilities(new Capabilities(1, 1))
                .circuit(VLAN_10));
        lcce.receive(packet);
        assertFromPeer(lcce, offender, laidToPseudowire);
    }

    @ParameterizedTest
    @CsvSource({
        "8100 e01e 88b5, 46, UNKNOWN_VLAN VLAN_ID 30",
        "88a8 000a 88b5, 46, UNKNOWN_VLAN SERVICE_VLAN_ID 10",
        "88b5, 46, UNKNOWN_VLAN UNTAGGED 0",
        "8100 000a 88b5, 1501, TOO_BIG PAYLOAD_SIZE 1501"
    })
    void fromTheCustomer(String tags, int payload, String offender) {
        pe.configure(TestEdge.blue(false, 0, 0).circuit(VLAN_10));
        pe.fromCustomer(ADDRESSES + tags + "ab".repeat(payload));
        assertThat(seen(pe.edge.totals())).containsExactly(offender);
    }

    @Test
    void aStrangerIsNamedByItsOwnAddress() {
        pe.configure(TestEdge.blue(false, 0, 0));
        pe.receive(HexFormat.of().parseHex("003e91ff00000000"), InetAddress.ofLiteral("192.0.2.9"));
        assertThat(seen(pe.pseudowire.counters())).containsExactly("WRONG_SOURCE LABEL 1001");
        assertThat(pe.pseudowire.counters().offenders().getFirst().peer()).contains(InetAddress.ofLiteral("192.0.2.9"));
    }

    @Test
    void framesThatTheStateOfTheServiceStops() {
        String frame = "003e91ff 00000000" + FRAME;
        pe.configure(TestEdge.blue(false, 0, 0));
        pe.receive(frame);
        pe.configure(TestEdge.blue(false, 0, 0).circuit(VLAN_10).enabled(false));
        pe.fromCustomer(ADDRESSES + "8100 000a 88b5");
        pe.configure(TestEdge.blue(false, 0, 0).circuit(VLAN_10).interworking(new Interworking(true, 8, false)));
        pe.receive("003e91ff 00000009" + FRAME);
        pe.receive("003e91ff 00000005" + FRAME);
        pe.circuit.setState(InterfaceState.ABSENT);
        pe.receive(frame);
        assertThat(seen(pe.pseudowire.counters()))
                .containsExactly(
                        "CIRCUIT_DOWN LABEL 1001",
                        "OUT_OF_ORDER SEQUENCE_NUMBER 5",
                        "DISABLED VLAN_ID 10",
                        "NO_CIRCUIT LABEL 1001");
    }

    @Test
    void aPeerWithoutAuthenticationIsSaidToHaveNone() {
        pe.configure(TestEdge.blue(false, 1, 0x10)
                .authentication(new BfdAuthentication(BfdAuthentication.Type.SIMPLE_PASSWORD, Map.of(1, "7077"), 1)));
        pe.receive("003e91ff 10000007 20400318 00000005 00000000" + BFD_TIMES);
        assertFromPeer(pe, "BFD_AUTHENTICATION UNAUTHENTICATED 0", true);
    }

    @Test
    void aFloodOfEverChangingOffendersAllocatesNothing() {
        MplsDemultiplexer port = new MplsDemultiplexer(pe.edge, "core");
        InetAddress peer = InetAddress.ofLiteral("192.0.2.2");
        TunnelConfig tunnel = new TunnelConfig("t", peer, peer, new Transport.MplsUdp(6635, 6635));
        pe.pseudowire.configure(
                TestEdge.blue(false, 1, 0x10).circuit(VLAN_10).build(),
                new Tunnel(tunnel, pe, port, Optional.empty()),
                pe.circuit);
        ByteBuf packet = Unpooled.buffer(128);
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        // Linking and compiling allocate a little, so the best round counts.
        assertThat(LongStream.range(0, 5)
                        .map(_ -> {
                            long before = threads.getCurrentThreadAllocatedBytes();
                            for (int i = 1; i <= 1000; i++) {
                                port.receive(packet.clear().writeInt((2000 + i) << 12 | 0x1FF), 0, 0xC000_0202L);
                                port.receive(packet.clear().writeInt(0x003E_91FF), 0, 0xC633_0000L + i);
                                packet.clear().writeInt(0x003E_91FF).writeInt(0x1000_7000 + i);
                                port.receive(packet, 0, 0xC000_0202L);
                                pe.circuit.receive(packet.clear()
                                        .writeZero(12)
                                        .writeInt(0x8100_0100 + i)
                                        .writeInt(0));
                            }
                            return threads.getCurrentThreadAllocatedBytes() - before;
                        })
                        .min())
                .hasValue(0);
        assertThat(List.of(
                        Discard.UNKNOWN_LABEL,
                        Discard.WRONG_SOURCE,
                        Discard.UNKNOWN_CHANNEL_TYPE,
                        Discard.UNKNOWN_VLAN))
                .allSatisfy(
                        reason -> assertThat(pe.edge.totals().offenders(reason)).hasSize(Offender.KEPT));
    }
}
