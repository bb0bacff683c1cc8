package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import io.vccvd.dataplane.time.VirtualTime;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;

/** Label stacks, control words, associated channel headers and status messages. */
class MplsFuzzTest extends FuzzTarget {
    private static final int NO_CONTROL_WORD = 1;
    private static final int NO_VCCV = 2;
    private static final int TAGGED = 4;
    private static final int VLAN = 8;
    private static final int LEGACY = 16;

    private static final int FROM_STRANGER = 1;

    static final String FRAME = "020000000002 020000000001 8100 000a 0800" + "5a".repeat(46);
    static final String ECHO = "4500001e 00000000 010135dc c0000202 c0000201 08008f94 00010001 6869";

    @Override
    protected Stream<Script> seeds() {
        return Stream.of(
                seed(0, "003e91ff 00000000" + FRAME),
                seed(TAGGED | VLAN, "001f40ff 000000ff 003e91ff 00160000" + FRAME.substring(0, 60)),
                seed(NO_CONTROL_WORD | VLAN, "003e91ff" + FRAME),
                seed(0, "003e91ff 10000021" + ECHO),
                seed(LEGACY, "003e91ff 10000000" + ECHO),
                seed(0, "000010ff 003e91ff 10000021" + ECHO),
                seed(NO_CONTROL_WORD, "003e9101" + ECHO),
                seed(NO_CONTROL_WORD, "003e90ff 0000d101 10000021" + ECHO),
                seed(0, "003e91ff 10000007 20400318 00000009 00000000 000f4240 000f4240 00000000"),
                seed(NO_VCCV, "003e9101 10000027 001e0800 096a0004 00000006"));
    }

    private static Script seed(int variant, String packet) {
        return Script.of(variant, Step.hex(0x80, packet), Step.hex(0, packet));
    }

    @Override
    protected boolean play(Script script) {
        VirtualTime time = new VirtualTime(1);
        TestEdge pe = new TestEdge(
                time, "192.0.2.1", "192.0.2.2", new Transport.MplsUdp(1, 1, List.of(), OptionalInt.of(500)));
        boolean controlWord = !script.has(NO_CONTROL_WORD);
        pe.configure(TestEdge.blue(
                        false, script.has(NO_VCCV) ? 0 : controlWord ? 7 : 14, script.has(NO_VCCV) ? 0 : 0x17)
                .controlWord(controlWord)
                .legacyChannelType(script.has(LEGACY))
                .statusRefresh(30)
                .pwType(script.has(TAGGED) ? PseudowireConfig.ETHERNET_TAGGED : PseudowireConfig.ETHERNET)
                .circuit(new CircuitConfig("ac", false, script.has(VLAN) ? OptionalInt.of(7) : OptionalInt.empty())));
        boolean accepted = false;
        for (Step step : script.steps()) {
            InetAddress source = InetAddress.ofLiteral(step.has(FROM_STRANGER) ? "192.0.2.9" : "192.0.2.2");
            Outcome outcome = Outcome.of(pe, () -> pe.receive(step.bytes(), source));
            if (!outcome.frames().isEmpty()) {
                assertThat(isFrame(step.bytes(), controlWord))
                        .as("OAM never reaches the circuit")
                        .isTrue();
            }
            if (step.has(FROM_STRANGER)) {
                assertThat(outcome.discarded())
                        .as("a stranger's packet is dropped")
                        .isOne();
            }
            if (script.has(NO_VCCV)) {
                assertThat(outcome.accepted())
                        .as("VCCV that was not advertised")
                        .isZero();
            }
            if (outcome.discarded() > 0) {
                assertThat(outcome.replies()).as("answers to what was dropped").isZero();
            }
            accepted = outcome.discarded() == 0;
            time.advanceMillis(step.pauseMillis());
        }
        time.advanceMillis(5000);
        return accepted;
    }

    /** RFC 5085 §5.1: under our label, at the bottom, with no router alert above it and no mark of a control channel. */
    private static boolean isFrame(byte[] packet, boolean controlWord) {
        ByteBuffer in = ByteBuffer.wrap(packet);
        int entry;
        do {
            entry = in.getInt();
        } while ((entry & 0x100) == 0 && Set.of(0, 2, 500).contains(entry >>> 12));
        return entry >>> 12 == 1001 && (entry & 0x100) != 0 && (controlWord ? in.get() >> 4 == 0 : (entry & 0xFF) > 1);
    }
}
