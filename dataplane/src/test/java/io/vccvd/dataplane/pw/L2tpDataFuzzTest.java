package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.Capabilities;
import java.util.HexFormat;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** L2TPv3 data packets, over UDP and IP, with and without a cookie and a sublayer. */
class L2tpDataFuzzTest extends FuzzTarget {
    private static final int OVER_IP = 1;
    private static final int COOKIE = 2;
    private static final int NO_SUBLAYER = 4;

    private static final String SESSION = "00000007";
    private static final String SECRET = "c00c1e0102030405";

    @Override
    protected Stream<Script> seeds() {
        String unusual = "020000000002 020000000001 88b5" + "5a".repeat(46);
        return Stream.of(
                seed(0, "00000000" + MplsFuzzTest.FRAME),
                seed(COOKIE, "40000001" + unusual),
                seed(OVER_IP | NO_SUBLAYER, unusual),
                seed(OVER_IP | COOKIE, "80000021" + MplsFuzzTest.ECHO),
                seed(0, "80000007 20400318 00000009 00000000 000f4240 000f4240 00000000"));
    }

    private static Script seed(int variant, String payload) {
        String header =
                ((variant & OVER_IP) == 0 ? "00030000" : "") + SESSION + ((variant & COOKIE) == 0 ? "" : SECRET);
        return Script.of(variant, Step.hex(0, header + payload));
    }

    @Override
    protected boolean play(Script script) {
        VirtualTime time = new VirtualTime(1);
        TestEdge pe = new TestEdge(
                time,
                "192.0.2.1",
                "192.0.2.2",
                script.has(OVER_IP) ? new Transport.L2tpIp() : new Transport.L2tpUdp(1, 1));
        String cookie = script.has(COOKIE) ? SECRET : "";
        boolean sublayer = !script.has(NO_SUBLAYER);
        pe.configure(PseudowireConfig.builder("blue", "t", 100, new Setup.StaticL2tp(7, 8, cookie, cookie))
                .controlWord(sublayer)
                .capabilities(sublayer ? new Capabilities(1, 0x11) : Capabilities.NONE)
                .circuit(new CircuitConfig("ac", false, OptionalInt.empty())));
        String header = (script.has(OVER_IP) ? "" : "[0-7]..3....") + SESSION + cookie;
        boolean accepted = false;
        for (Step step : script.steps()) {
            Outcome outcome = Outcome.of(pe, () -> pe.receive(step.bytes()));
            String packet = HexFormat.of().formatHex(step.bytes());
            assertThat(outcome.fates()).isOne();
            for (String frame : outcome.frames()) {
                assertThat(packet).as("a frame is not changed").endsWith(frame);
                assertThat(packet.substring(0, packet.length() - frame.length()))
                        .as("a frame has the session's cookie, and no V bit")
                        .matches(header + (sublayer ? "[0-7].{7}" : ""));
            }
            if (outcome.accepted() + outcome.replies() > 0) {
                assertThat(packet)
                        .as("VCCV has the session's cookie, and the V bit")
                        .matches(header + "[89a-f].*");
            }
            accepted = outcome.discarded() == 0;
            time.advanceMillis(step.pauseMillis());
        }
        time.advanceMillis(5000);
        return accepted;
    }
}
