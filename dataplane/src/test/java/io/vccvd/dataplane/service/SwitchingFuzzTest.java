package io.vccvd.dataplane.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import io.vccvd.dataplane.service.TestChain.Kind;
import io.vccvd.dataplane.service.TestChain.Sent;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** The packets that reach a switching PE on a segment. */
class SwitchingFuzzTest extends FuzzTarget {
    private static final int NO_CONTROL_WORD = 1;
    private static final int TOWARD_L2TP = 2;

    @Override
    protected Stream<Script> seeds() {
        String udp = "c0010ec800200000" + SwitchingTest.BFD;
        String ipv4 = "4500003400000000ff117ab5c00002027f000001" + udp;
        return Stream.of(
                Script.of(0, Step.hex(0, "000641ff 00000000" + TestChain.FRAME)),
                Script.of(0, Step.hex(0, "00064d01 10000007" + SwitchingTest.BFD)),
                Script.of(0, Step.hex(0, "00064d01 10000021" + ipv4)),
                Script.of(0, Step.hex(0, "00064d01 10000057 60000000 002011ff" + "00".repeat(32) + udp)),
                Script.of(NO_CONTROL_WORD, Step.hex(0, "00064d01" + ipv4)),
                Script.of(NO_CONTROL_WORD, Step.hex(0, "00064c09 0000dd01 10000007" + SwitchingTest.BFD)),
                Script.of(TOWARD_L2TP, Step.hex(0, "000641ff 00000000" + TestChain.FRAME)));
    }

    @Override
    protected boolean play(Script script) {
        TestChain chain = new TestChain(Kind.STATIC, script.has(TOWARD_L2TP) ? Kind.STATIC_L2TP : Kind.STATIC)
                .all(end -> end.controlWord(!script.has(NO_CONTROL_WORD)));
        chain.nodes.get(1).start();
        List<Sent> onward = chain.z(1).sent;
        onward.clear();
        for (Step step : script.steps()) {
            onward.clear();
            chain.a(1).receive(Unpooled.wrappedBuffer(step.bytes()));
            assertThat(onward).hasSizeLessThan(2);
            for (Sent sent : onward) {
                if (script.has(TOWARD_L2TP)) {
                    assertThat(sent.control()).as("OAM crosses to L2TPv3").isFalse();
                } else if (!sent.hex().contains("10000027")) {
                    assertThat(sent.hex()).startsWith("00065");
                    assertThat(HexFormat.of().formatHex(step.bytes()))
                            .endsWith(sent.hex().substring(8));
                }
            }
        }
        return !onward.isEmpty();
    }
}
