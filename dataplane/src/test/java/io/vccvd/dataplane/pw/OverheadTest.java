package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The arithmetic is checked against the lengths of what is really sent. */
class OverheadTest {
    private static final int MTU = 1500;

    @Property(seed = "1", tries = 200)
    void aFullFrameIsAsLongAsItsPingAndFitsExactlyWhereNothingIsFound(@ForAll long seed) {
        Random random = new Random(seed);
        int kind = random.nextInt(3);
        Transport transport = List.of(
                        new Transport.MplsUdp(1, 1, List.of(30, 40).subList(0, random.nextInt(3)), OptionalInt.empty()),
                        new Transport.L2tpUdp(1, 1),
                        new Transport.L2tpIp())
                .get(kind);
        Setup setup = kind == 0
                ? new Setup.StaticMpls(1001, 1002)
                : new Setup.StaticL2tp(1, 2, "", "01020304".repeat(random.nextInt(3)));
        CcType channel = kind == 0 ? CcType.values()[random.nextInt(CcType.values().length)] : CcType.CONTROL_WORD;
        VirtualTime time = new VirtualTime(seed);
        TestEdge pe = new TestEdge(time, "192.0.2.1", "192.0.2.2", transport);
        pe.configure(PseudowireConfig.builder("blue", "t", 1, setup)
                .capabilities(new Capabilities(channel.bit(), CvType.ICMP_PING.bit()))
                .controlWord(channel == CcType.CONTROL_WORD || (channel != CcType.GAL && random.nextBoolean()))
                .pwType(random.nextBoolean() ? PseudowireConfig.ETHERNET : PseudowireConfig.ETHERNET_TAGGED)
                .circuit(new CircuitConfig("ce", false, OptionalInt.empty())));
        pe.fromCustomer("020000000001 020000000002 0800" + "00".repeat(MTU));
        int frame = pe.sent.remove().length;

        Duration second = Duration.ofSeconds(1);
        List<Integer> size = List.of(MTU + Overhead.ofPing(pe.pseudowire.status()));
        TwoServices.start(
                pe.pseudowire,
                new PingRequest(
                        Optional.empty(), 1, size, second, second, 0, ReplyMode.CONTROL_CHANNEL, Optional.empty()));
        time.advanceMillis(5);
        assertThat(pe.sent.remove()).hasSize(frame);

        Tunnel tunnel = pe.pseudowire.tunnel();
        tunnel.setMtu(OptionalInt.of(frame - 1), false);
        assertThat(pe.pseudowire.findings().smallCore()).contains(new Findings.SmallCore(MTU - 1, false));
        tunnel.setMtu(OptionalInt.of(frame), false);
        assertThat(pe.pseudowire.findings()).isEqualTo(Findings.NONE);
    }

    @Test
    void noCoreIsTooSmallForAPseudowireWithoutACircuit() {
        TwoServices net = new TwoServices(true, TwoServices.BFD);
        net.redA.tunnel().setMtu(OptionalInt.of(600), false);
        assertThat(net.redA.findings()).isEqualTo(Findings.NONE);
    }
}
