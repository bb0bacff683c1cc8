package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.bfd.Authenticator;
import io.vccvd.dataplane.bfd.BfdAuthentication;
import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import io.vccvd.dataplane.time.VirtualTime;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** BFD, raw and in UDP, without authentication and with each type of it. */
class BfdFuzzTest extends FuzzTarget {
    /** The low bits of a variant are the code of the authentication type. */
    private static final int TYPE = 7;

    private static final int IN_UDP = 8;

    private static final int ADDRESSED = 1;
    private static final int SIGNED = 2;

    private static final String KEY = "5ec2e701";
    private static final String REST = "0318 00000009 00000000 000186a0 000186a0 00000000";

    @Override
    protected Stream<Script> seeds() {
        return IntStream.of(0, 1, 2, 3, 4, 5, IN_UDP, IN_UDP | 5)
                .mapToObj(variant -> Script.of(
                        variant,
                        Step.hex(0x40 | SIGNED, "2040" + REST),
                        Step.hex(0x40 | SIGNED | ADDRESSED, "20e0" + REST),
                        Step.hex(0x70 | SIGNED | ADDRESSED, "20d0" + REST),
                        Step.hex(SIGNED | ADDRESSED, "26c2" + REST)));
    }

    @Override
    protected boolean play(Script script) {
        VirtualTime time = new VirtualTime(1);
        Optional<BfdAuthentication> keys = Stream.of(BfdAuthentication.Type.values())
                .filter(type -> type.code() == (script.variant() & TYPE))
                .map(type -> new BfdAuthentication(type, Map.of(1, KEY), 1))
                .findAny();
        TestEdge pe = new TestEdge(time, "192.0.2.1", "192.0.2.2");
        PseudowireConfig.Builder config = TestEdge.blue(false, 1, script.has(IN_UDP) ? 0x08 : 0x20);
        keys.ifPresent(config::authentication);
        pe.configure(config);
        time.advanceMillis(1000);
        int discriminator = ByteBuffer.wrap(pe.sent.getFirst()).getInt(script.has(IN_UDP) ? 40 : 12);
        Optional<Authenticator> signer = keys.map(settings -> new Authenticator(settings, -2));

        boolean accepted = false;
        for (Step step : script.steps()) {
            ByteBuf packet = Unpooled.buffer().writeBytes(step.bytes());
            boolean whole = packet.readableBytes() >= 24;
            if (whole && step.has(ADDRESSED)) {
                packet.setInt(8, discriminator);
            }
            if (whole && step.has(SIGNED)) {
                signer.ifPresent(authenticator -> authenticator.sign(packet.writerIndex(24), 0));
            }
            PseudowireStatus before = pe.pseudowire.status();
            Outcome outcome = Outcome.of(pe, () -> pe.receive(onChannel(script, ByteBufUtil.getBytes(packet))));
            assertThat(outcome.fates()).isOne();
            accepted = outcome.accepted() == 1;
            if (accepted) {
                assertValid(packet, discriminator, keys.isPresent());
                assertThat(keys.isEmpty()
                                || step.has(SIGNED)
                                || ByteBufUtil.hexDump(packet).contains(KEY))
                        .as("only who has the key is heard")
                        .isTrue();
            } else {
                assertThat(pe.pseudowire.status())
                        .as("a dropped packet changes nothing")
                        .isEqualTo(before);
            }
            time.advanceMillis(step.pauseMillis());
            assertThat(pe.sent.size()).as("no peer makes us flood").isLessThanOrEqualTo(3 + step.pauseMillis() / 75);
        }
        // With a key, the old sequence number rightly shuts a new peer out for twice whatever time was negotiated.
        if (keys.isEmpty()) {
            assertRecovers(time, pe, script);
        }
        return accepted;
    }

    private static String onChannel(Script script, byte[] packet) {
        return script.has(IN_UDP)
                ? "003e91ff 10000021" + HexFormat.of().formatHex(Datagrams.udp(false, 3784, packet))
                : "003e91ff 10000007" + HexFormat.of().formatHex(packet);
    }

    /** RFC 5880 §6.8.6. */
    private static void assertValid(ByteBuf packet, int discriminator, boolean authenticated) {
        int flags = packet.getUnsignedByte(1);
        assertThat(packet.getUnsignedByte(0) >> 5).as("version").isOne();
        assertThat(flags & 5).as("the A and M bits").isEqualTo(authenticated ? 4 : 0);
        assertThat(packet.getByte(2)).as("multiplier").isNotZero();
        assertThat((int) packet.getUnsignedByte(3)).as("length").isBetween(24, packet.readableBytes());
        assertThat(packet.getInt(4)).as("my discriminator").isNotZero();
        assertThat(packet.getInt(8)).as("your discriminator").isIn(discriminator, flags >> 6 <= 1 ? 0 : discriminator);
    }

    private static void assertRecovers(VirtualTime time, TestEdge pe, Script script) {
        TestEdge peer = new TestEdge(time, "192.0.2.2", "192.0.2.1");
        peer.configure(TestEdge.blue(true, 1, script.has(IN_UDP) ? 0x08 : 0x20));
        pe.sent.clear();
        for (int round = 0; round < 100 && !(isUp(pe) && isUp(peer)); round++) {
            time.advanceMillis(100);
            peer.carryTo(pe);
            pe.carryTo(peer);
        }
        assertThat(isUp(pe) && isUp(peer))
                .as("a sound peer brings the session up afterwards")
                .isTrue();
    }

    private static boolean isUp(TestEdge pe) {
        return pe.pseudowire.status().isUp();
    }
}
