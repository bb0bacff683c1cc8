package io.vccvd.dataplane.tp;

import static io.vccvd.dataplane.service.TestChain.Kind.STATIC;
import static io.vccvd.dataplane.tp.TracedChain.by;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.Identity;
import io.vccvd.dataplane.service.TestChain;
import io.vccvd.dataplane.service.TestChain.End;
import io.vccvd.dataplane.tp.TraceRequest.Method;
import io.vccvd.dataplane.tp.TracedChain.Channel;
import io.vccvd.dataplane.wire.Identifier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Pings and route verification at a switching PE and at a terminating one, and the replies that a running trace reads. */
class PseudowireTraceFuzzTest extends FuzzTarget {
    private static final int BY_ECHO = 1;
    private static final int BY_TTL = 2;

    /** The names in the replies are those of FEC 129, which has the most to parse. */
    private static TracedChain network(Script script) {
        TracedChain network = new TracedChain(
                script.has(BY_TTL) ? Channel.TTL : Channel.CONTROL_WORD, TracedChain.PINGS, STATIC, STATIC);
        Identifier group = new Identifier(1, "0000000100000002");
        Identifier near = new Identifier(1, "00000001");
        Identifier far = new Identifier(1, "00000002");
        network.chain.z(1).config.identity(new Identity.Fec129(group, near, far));
        network.chain.last().config.identity(new Identity.Fec129(group, far, near));
        network.chain.nodes.forEach(TestChain.Node::start);
        network.tracesOf(0)
                .trace(
                        network.chain.first().pseudowire,
                        by(script.has(BY_ECHO) ? Method.ECHO : Method.ONE_PASS),
                        new PseudowireRoute.Listener() {
                            @Override
                            public void finished(PseudowireRoute route) {}

                            @Override
                            public void failed(String reason) {
                                throw new AssertionError(reason);
                            }
                        });
        return network;
    }

    /** The first packet that each end sends in a trace. The random numbers repeat, so a reply matches the trace. */
    @Override
    protected Stream<Script> seeds() {
        return IntStream.range(0, 4).boxed().flatMap(variant -> {
            TracedChain network = network(Script.of(variant));
            network.chain.run(100);
            return IntStream.range(0, 4)
                    .mapToObj(end -> Script.of(
                            variant,
                            Step.hex(end, firstOfTheTrace(network.ends().get(end)))));
        });
    }

    /** Without a UDP checksum, damage reaches what lies behind it. */
    private static String firstOfTheTrace(End end) {
        return end.sent.stream()
                .map(TestChain.Sent::hex)
                .filter(hex -> hex.contains("0daf"))
                .findFirst()
                .orElseThrow()
                .replaceFirst("((....0daf|0daf....)0...)....(?=000100)", "$10000");
    }

    @Override
    protected boolean play(Script script) {
        TracedChain network = network(script);
        network.chain.first().cut = true;
        network.chain.time.advanceMillis(1);
        boolean accepted = false;
        for (Step step : script.steps()) {
            End to = network.ends().get(step.control() & 3).peer;
            long before = to.pseudowire.counters().get(Counter.VCCV_IN);
            network.ends().forEach(end -> end.sent.clear());
            to.receive(Unpooled.wrappedBuffer(step.bytes()));
            accepted = to.pseudowire.counters().get(Counter.VCCV_IN) > before
                    || network.ends().stream().anyMatch(end -> !end.sent.isEmpty());
            network.chain.deliver();
            assertThat(network.ends().stream().flatMap(end -> end.sent.stream()))
                    .as("one packet draws a bounded answer")
                    .hasSizeLessThan(16)
                    .allMatch(packet -> packet.hex().length() <= 2 * (step.bytes().length + 400));
        }
        for (int pause = 0; pause < 20; pause++) {
            network.chain.time.advanceMillis(250);
            network.chain.deliver();
        }
        assertThat(network.published).as("the trace ends, once").hasSize(1);
        return accepted;
    }
}
