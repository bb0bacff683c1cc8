package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.bfd.Authenticator;
import io.vccvd.dataplane.bfd.BfdAuthentication;
import io.vccvd.dataplane.bfd.SbfdConfig;
import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import io.vccvd.dataplane.time.VirtualTime;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An S-BFD initiator and a reflector on one pseudowire, raw and in UDP, with and without a key. */
class SbfdFuzzTest extends FuzzTarget {
    private static final int IN_UDP = 1;
    private static final int KEYED = 2;

    /** A step is a request, unless it has this. */
    private static final int RESPONSE = 1;

    private static final int SIGNED = 2;
    private static final BfdAuthentication KEYS =
            new BfdAuthentication(BfdAuthentication.Type.KEYED_SHA1, Map.of(1, "5ec2e701"), 1);

    @Override
    protected Stream<Script> seeds() {
        return IntStream.range(0, 4)
                .mapToObj(variant -> Script.of(
                        variant,
                        Step.hex(0x40 | SIGNED | RESPONSE, "20e00318 00000008 00000000 000186a0 000186a0 00000000"),
                        Step.hex(0x70 | SIGNED | RESPONSE, "27000318 00000008 00000000 000186a0 00000001 00000000"),
                        Step.hex(SIGNED, "20e20318 00000009 00000007 000186a0 00000000 00000000")));
    }

    private static PseudowireConfig.Builder config(Script script, boolean reverse) {
        PseudowireConfig.Builder config = TestEdge.blue(reverse, 1, script.has(IN_UDP) ? 0x40 : 0x80)
                .sbfd(reverse ? new SbfdConfig(8, 0) : new SbfdConfig(7, 8));
        return script.has(KEYED) ? config.authentication(KEYS) : config;
    }

    @Override
    protected boolean play(Script script) {
        VirtualTime time = new VirtualTime(1);
        TestEdge pe = new TestEdge(time, "192.0.2.1", "192.0.2.2");
        pe.configure(config(script, false));
        int start = script.has(IN_UDP) ? 36 : 8;
        ByteBuffer latest = ByteBuffer.wrap(pe.sent.getLast());
        boolean accepted = false;
        for (Step step : script.steps()) {
            ByteBuf packet = Unpooled.buffer().writeBytes(step.bytes());
            boolean whole = packet.readableBytes() >= 24;
            if (whole && step.has(RESPONSE)) {
                packet.setInt(8, latest.getInt(start + 4));
            }
            if (whole && step.has(SIGNED) && script.has(KEYED)) {
                new Authenticator(KEYS, 0).sign(packet.writerIndex(24), 0, latest.getInt(start + 28));
            }
            PseudowireStatus before = pe.pseudowire.status();
            Outcome outcome = Outcome.of(pe, () -> pe.receive(onChannel(script, step, ByteBufUtil.getBytes(packet))));
            accepted = outcome.accepted() == 1;
            boolean request = accepted && (packet.getByte(1) & 2) != 0;
            assertThat(outcome.fates()).isOne();
            assertThat(outcome.answers())
                    .as("only a request is answered, and never by a request or a larger packet")
                    .hasSize(request ? 1 : 0)
                    .allMatch(
                            answer -> (answer[start + 1] & 2) == 0 && answer.length - start <= packet.readableBytes());
            if (accepted) {
                assertThat(packet.getInt(request ? 8 : 4)).isEqualTo(request ? 7 : 8);
                assertThat(!script.has(KEYED) || step.has(SIGNED))
                        .as("only who has the key is heard")
                        .isTrue();
            }
            if (!accepted || request) {
                assertThat(pe.pseudowire.status()).isEqualTo(before);
            }
            pe.sent.clear();
            time.advanceMillis(step.pauseMillis());
            assertThat(pe.sent.size()).as("no peer makes us flood").isLessThanOrEqualTo(1 + step.pauseMillis() / 75);
            latest = pe.sent.isEmpty() ? latest : ByteBuffer.wrap(pe.sent.getLast());
        }
        assertRecovers(time, pe, script);
        return accepted;
    }

    private static String onChannel(Script script, Step step, byte[] packet) {
        if (!script.has(IN_UDP)) {
            return "003e91ff 10000008" + HexFormat.of().formatHex(packet);
        }
        String ports = step.has(RESPONSE) ? "1e68c000" : "c0011e68";
        byte[] datagram = HexFormat.of()
                .parseHex(Datagrams.header(false, 17) + ports + "00000000"
                        + HexFormat.of().formatHex(packet));
        return "003e91ff 10000021" + HexFormat.of().formatHex(Datagrams.repair(datagram));
    }

    /** A reflector may have asked for any interval, which holds until the next request is answered. */
    private static void assertRecovers(VirtualTime time, TestEdge pe, Script script) {
        TestEdge peer = new TestEdge(time, "192.0.2.2", "192.0.2.1");
        peer.configure(config(script, true));
        pe.sent.clear();
        time.advanceMillis(pe.pseudowire.status().bfd().orElseThrow().transmitInterval() / 1000 + 1);
        pe.carryTo(peer);
        peer.carryTo(pe);
        assertThat(pe.pseudowire.status().isUp())
                .as("a sound reflector brings it up afterwards")
                .isTrue();
    }
}
