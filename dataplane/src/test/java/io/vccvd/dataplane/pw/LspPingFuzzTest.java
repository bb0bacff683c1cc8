package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.wire.Identifier;
import io.vccvd.dataplane.wire.IpPacket;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** LSP ping's requests and replies, on the control channel and out of band. */
class LspPingFuzzTest extends FuzzTarget {
    private static final int V6 = 1;
    private static final int L2VPN = 2;

    private static final int OUT_OF_BAND = 1;

    private static final String HEADER = "00010000 %02x%02x0000 aabbccdd 00000007 1111111122222222 0000000000000000";

    @Override
    protected Stream<Script> seeds() {
        String address = "20010db8" + "00".repeat(11);
        return Stream.of(
                request(0, 4, PingResponderTest.FEC + "00030004 02ababab 000a0004 b8000000"),
                request(0, 2, PingResponderTest.FEC + "00630001 55000000 80630001 55000000"),
                request(0, 3, "00010010 0009000a c0000201 00000064 00050000"),
                request(0, 4, "00010018 000b0013 c0000202 c0000201 0005 0101aa 0201cc 0201bb 00"),
                request(L2VPN, 4, "00010014 0008000e 0000000000000001 0003 0002 0005 0000"),
                request(V6, 4, "0001002c 00180026" + address + "02" + address + "01 00000064 00050000"),
                Script.of(
                        0,
                        Step.hex(OUT_OF_BAND, HEADER.formatted(2, 2)),
                        Step.hex(0, HEADER.formatted(2, 4)),
                        Step.hex(0, HEADER.formatted(1, 1) + PingResponderTest.FEC)));
    }

    private static Script request(int variant, int mode, String tlvs) {
        return Script.of(variant, Step.hex(0, HEADER.formatted(1, mode) + tlvs));
    }

    @Override
    protected boolean play(Script script) {
        VirtualTime time = new VirtualTime(1);
        String prefix = script.has(V6) ? "2001:db8::" : "192.0.2.";
        TestEdge pe = new TestEdge(time, prefix + 1, prefix + 2);
        pe.configure(TestEdge.blue(false, 1, 2)
                .identity(
                        script.has(L2VPN)
                                ? new Identity.L2vpnEndpoint(1, 2, 3)
                                : new Identity.Fec129(
                                        new Identifier(1, "aa"), new Identifier(2, "bb"), new Identifier(2, "cc")))
                .circuit(new CircuitConfig("ac", false, OptionalInt.empty()))
                .periodicPing(new PeriodicPing(Duration.ofSeconds(1), Duration.ofMillis(900), 3)));
        time.advanceMillis(1000);
        boolean accepted = false;
        for (Step step : script.steps()) {
            Outcome outcome = Outcome.of(pe, () -> receive(pe, step, script.has(V6)));
            assertThat(outcome.frames()).as("OAM never reaches the circuit").isEmpty();
            assertThat((long) outcome.replies()).isLessThanOrEqualTo(outcome.accepted());
            for (byte[] answer : outcome.answers()) {
                ByteBuf reply = Unpooled.wrappedBuffer(answer).skipBytes(8);
                assertThat(new IpPacket().parse(reply))
                        .as("the fault in our reply")
                        .isNull();
                assertAnswers(step.bytes(), reply);
            }
            for (String answer : outcome.outOfBand()) {
                assertAnswers(
                        step.bytes(), Unpooled.wrappedBuffer(HexFormat.of().parseHex(answer.split(" ", 3)[2])));
            }
            accepted = outcome.accepted() == 1;
            time.advanceMillis(step.pauseMillis());
        }
        time.advanceMillis(5000);
        return accepted;
    }

    private static void receive(TestEdge pe, Step step, boolean v6) {
        if (step.has(OUT_OF_BAND)) {
            new PingReceiver(pe.edge).outOfBand(Unpooled.wrappedBuffer(step.bytes()));
        } else {
            pe.receive((v6 ? "003e91ff 10000057" : "003e91ff 10000021")
                    + HexFormat.of().formatHex(Datagrams.udp(v6, 3503, step.bytes())));
        }
    }

    /** RFC 8029 §4.5. */
    private static void assertAnswers(byte[] request, ByteBuf reply) {
        byte[] bytes = ByteBufUtil.getBytes(reply);
        assertThat(request[4]).as("only a request is answered").isOne();
        assertThat(bytes[4]).as("message type").isEqualTo((byte) 2);
        assertThat(bytes[6]).as("return code").isNotZero();
        assertThat(Arrays.copyOfRange(bytes, 8, 24))
                .as("handle, sequence number and time sent")
                .isEqualTo(Arrays.copyOfRange(request, 8, 24));
        assertThat(bytes.length).as("no amplification").isLessThanOrEqualTo(request.length + 8);
        for (reply.skipBytes(32); reply.isReadable(); ) {
            int padded = (reply.skipBytes(2).readUnsignedShort() + 3) & ~3;
            assertThat(padded).as("a TLV of our reply").isLessThanOrEqualTo(reply.readableBytes());
            reply.skipBytes(padded);
        }
    }
}
