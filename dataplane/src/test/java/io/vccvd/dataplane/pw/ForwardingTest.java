package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.wire.Discard;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ForwardingTest {
    private static final String MACS = "020000000002020000000001";
    private static final String BODY = "88b5" + "ab".repeat(46);
    private static final String ARP = MACS + "08060001080006040001" + "00".repeat(20);
    private static final CircuitConfig PORT = new CircuitConfig("ac", false, OptionalInt.empty());

    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge a = new TestEdge(time, "192.0.2.1", "192.0.2.2");
    private final TestEdge b = new TestEdge(time, "192.0.2.2", "192.0.2.1");

    private static CircuitConfig vlan(int id) {
        return id == 0 ? PORT : new CircuitConfig("ac", false, OptionalInt.of(id));
    }

    /** RFC 4448 §4.4.1. VLAN 0 stands for the whole interface. */
    @ParameterizedTest
    @CsvSource({
        "5, 0, 0, '', '', ''",
        "5, 0, 0, 8100a00a, 8100a00a, 8100a00a",
        "5, 10, 20, 8100a00a, '', 81000014",
        "5, 10, 0, 8100000a81000063, 81000063, 81000063",
        "4, 10, 20, 8100a00a, 8100a00a, 8100a014",
        "4, 0, 0, '', 81000000, ''"
    })
    void tagsAreKeptPoppedOrRewritten(int type, int vlanOfA, int vlanOfB, String in, String carried, String out) {
        a.configure(TestEdge.blue(false, 0, 0).pwType(type).circuit(vlan(vlanOfA)));
        b.configure(TestEdge.blue(true, 0, 0).pwType(type).circuit(vlan(vlanOfB)));
        a.fromCustomer(MACS + in + BODY);
        assertThat(a.lastSent()).isEqualTo("003ea1ff00000000" + MACS + carried + BODY);
        a.carryTo(b);
        assertThat(b.toCustomer).containsExactly(MACS + out + BODY);
    }

    @Property(seed = "1", tries = 400)
    void noFrameIsTakenForVccvAndNoVccvReachesTheCircuit(@ForAll long seed) {
        new ForwardingTest().carryRandomFrames(new Random(seed));
    }

    private void carryRandomFrames(Random random) {
        int cc = 1 << random.nextInt(4);
        boolean controlWord = cc == 1 || (cc != 8 && random.nextBoolean());
        a.configure(TestEdge.blue(false, cc, 7).controlWord(controlWord).circuit(PORT));
        b.configure(TestEdge.blue(true, cc, 7).controlWord(controlWord).circuit(PORT));
        List<String> frames = new ArrayList<>();
        for (String start : List.of("10000007", "10000021", "45000030", "60000000", "00000000")) {
            byte[] rest = new byte[random.nextInt(10, 1400)];
            random.nextBytes(rest);
            frames.add(start + HexFormat.of().formatHex(rest));
            a.fromCustomer(frames.getLast());
            a.carryTo(b);
            b.carryTo(a);
            time.advanceMillis(100);
        }
        assertThat(b.toCustomer).isEqualTo(frames);
        assertThat(a.toCustomer).isEmpty();
        assertThat(b.discards()).isEmpty();
        assertThat(b.pseudowire.status().isUp()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"0, 88080001ffff", "100, 88a80064"})
    void neitherAPauseFrameNorAnotherKindOfTagCrosses(int vlan, String start) {
        a.configure(TestEdge.blue(false, 0, 0).circuit(vlan(vlan)));
        a.fromCustomer(MACS + start + BODY);
        assertThat(a.sent).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"0024aaaa03000000", "8909010100010064", "893f000000640000"})
    void aFrameWithAHeaderBeforeItsTypeIsNoMismatch(String header) {
        TestEdge edge = session(false, "");
        String frame = MACS + header + ARP.substring(MACS.length());
        edge.receive("0003000000000007" + frame);
        assertThat(edge.toCustomer).containsExactly(frame);
    }

    @Test
    void aFrameIsForwardedWholeOrCountedAsTooBig() {
        a.configure(TestEdge.blue(false, 0, 0).mtu(100).circuit(PORT));
        IntStream.rangeClosed(0, 103).forEach(size -> a.fromCustomer(MACS + "88b5" + "00".repeat(size)));
        assertThat(a.sent)
                .map(packet -> packet.length - 22)
                .isEqualTo(IntStream.rangeClosed(0, 100).boxed().toList());
        assertThat(a.pseudowire.counters().get(Discard.TOO_BIG)).isEqualTo(3);
        assertThat(a.pseudowire.counters().get(Counter.ERRORS_OUT)).isEqualTo(3);
    }

    @ParameterizedTest
    @CsvSource({"false, 1", "true, 0"})
    void framesStopWhileBfdIsDownOnlyIfAsked(boolean stop, int delivered) {
        a.configure(TestEdge.blue(false, 1, 16).stopOnFailure(stop).circuit(PORT));
        a.receive("003e91ff00000000" + MACS + BODY);
        assertThat(a.toCustomer).hasSize(delivered);
        assertThat(a.carrier).isEqualTo(!stop);
    }

    private TestEdge session(boolean sublayer, String cookie) {
        TestEdge edge = new TestEdge(time, "192.0.2.1", "192.0.2.2", new Transport.L2tpUdp(1701, 1701));
        edge.configure(PseudowireConfig.builder("blue", "t", 1, new Setup.StaticL2tp(7, 8, cookie, cookie))
                .controlWord(sublayer)
                .circuit(PORT));
        return edge;
    }

    @ParameterizedTest
    @CsvSource({
        "false, '', ''",
        "true, '', 00000000",
        "true, c00c1e04, c00c1e0400000000",
        "false, c00c1e08c00c1e08, c00c1e08c00c1e08"
    })
    void anL2tpFrameHasTheHeaderOfRfc3931(boolean sublayer, String cookie, String header) {
        TestEdge edge = session(sublayer, cookie);
        edge.fromCustomer(ARP);
        assertThat(edge.lastSent()).isEqualTo("0003000000000008" + header + ARP);
        edge.receive("0003000000000007" + header + ARP);
        assertThat(edge.toCustomer).containsExactly(ARP);
    }

    @Test
    void theThreeBitsAfterTheVBitAreIgnored() {
        TestEdge edge = new TestEdge(time, "192.0.2.1", "192.0.2.2", new Transport.L2tpUdp(1701, 1701));
        edge.configure(PseudowireConfig.builder("blue", "t", 100, new Setup.StaticL2tp(7, 8, "", ""))
                .capabilities(new Capabilities(1, 1)));
        edge.receive("00030000 00000007 f0000021" + MplsFuzzTest.ECHO);
        assertThat(edge.lastSent()).startsWith("000300000000000880000021");
    }

    @ParameterizedTest
    @CsvSource({
        "false, '', 00000000, SUBLAYER_OR_COOKIE_MISMATCH",
        "true, '', '', SUBLAYER_OR_COOKIE_MISMATCH",
        "false, '', c00c1e04, SUBLAYER_OR_COOKIE_MISMATCH",
        "true, '', c00c1e08c00c1e0800000000, SUBLAYER_OR_COOKIE_MISMATCH",
        "true, c00c1e04, 00000000, COOKIE_MISMATCH",
        "false, c00c1e04, c00c1e05, COOKIE_MISMATCH"
    })
    void aPeerWithAnotherSublayerOrCookieReachesNoCircuit(
            boolean sublayer, String cookie, String header, Discard reason) {
        TestEdge edge = session(sublayer, cookie);
        edge.receive("0003000000000007" + header + ARP);
        assertThat(edge.toCustomer).isEmpty();
        assertThat(edge.discards()).containsExactly(reason);
    }
}
