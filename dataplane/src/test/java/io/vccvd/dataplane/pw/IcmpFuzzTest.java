package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.wire.IpPacket;
import java.time.Duration;
import java.util.HexFormat;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** IPv4 and IPv6 on the control channel, and ICMP in them. */
class IcmpFuzzTest extends FuzzTarget {
    private static final int V6 = 1;

    private static final int REPAIRED = 1;

    @Override
    protected Stream<Script> seeds() {
        String rest = "000000 0001 0001 6869";
        return Stream.of(
                Script.of(0, Step.hex(0, MplsFuzzTest.ECHO)),
                Script.of(
                        0,
                        Step.hex(REPAIRED, Datagrams.header(false, 1) + "00" + rest),
                        Step.hex(REPAIRED, Datagrams.header(false, 1) + "08" + rest)),
                Script.of(
                        0, Step.hex(REPAIRED, "46" + Datagrams.header(false, 1).substring(2) + "94040000 08" + rest)),
                Script.of(V6, Step.hex(REPAIRED, Datagrams.header(true, 58) + "80" + rest)),
                Script.of(V6, Step.hex(REPAIRED, Datagrams.header(true, 0) + "3a00050200000100 80" + rest)));
    }

    @Override
    protected boolean play(Script script) {
        VirtualTime time = new VirtualTime(1);
        String prefix = script.has(V6) ? "2001:db8::" : "192.0.2.";
        TestEdge pe = new TestEdge(time, prefix + 1, prefix + 2);
        pe.configure(TestEdge.blue(false, 1, 1)
                .circuit(new CircuitConfig("ac", false, OptionalInt.empty()))
                .periodicPing(new PeriodicPing(Duration.ofSeconds(1), Duration.ofMillis(900), 3)));
        time.advanceMillis(1000);
        boolean accepted = false;
        for (Step step : script.steps()) {
            String packet =
                    HexFormat.of().formatHex(step.has(REPAIRED) ? Datagrams.repair(step.bytes()) : step.bytes());
            String header = packet.startsWith("6") ? "003e91ff 10000057" : "003e91ff 10000021";
            Outcome outcome = Outcome.of(pe, () -> pe.receive(header + packet));
            assertThat(outcome.accepted() + outcome.discarded())
                    .as("OAM never reaches the circuit")
                    .isOne();
            assertThat((long) outcome.replies()).isLessThanOrEqualTo(outcome.accepted());
            outcome.answers().forEach(answer -> assertEchoes(packet, answer, script.has(V6)));
            accepted = outcome.accepted() == 1;
            time.advanceMillis(step.pauseMillis());
        }
        time.advanceMillis(5000);
        return accepted;
    }

    private static void assertEchoes(String request, byte[] answer, boolean v6) {
        ByteBuf reply = Unpooled.wrappedBuffer(answer).skipBytes(8);
        assertThat(reply.readableBytes()).as("no amplification").isLessThanOrEqualTo(request.length() / 2);
        assertThat(new IpPacket().parse(reply)).as("the fault in our reply").isNull();
        assertThat(reply.readInt() >>> 24).as("type").isEqualTo(v6 ? 129 : 0);
        assertThat(request).as("a reply holds nothing but what was sent").contains(ByteBufUtil.hexDump(reply));
    }
}
