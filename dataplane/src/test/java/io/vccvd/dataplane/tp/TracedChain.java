package io.vccvd.dataplane.tp;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.service.TestChain;
import io.vccvd.dataplane.service.TestChain.End;
import io.vccvd.dataplane.service.TestChain.Kind;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.NodeId;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** A {@link TestChain} whose nodes trace. The node n has the Node_ID 10.0.0.(n + 1). */
final class TracedChain {
    /** The CC types that cross a switching PE, with and without a control word. */
    enum Channel {
        CONTROL_WORD(0x01, true),
        GAL(0x08, false),
        TTL(0x04, false),
        TTL_WITH_CONTROL_WORD(0x04, true);

        final int mask;
        final boolean controlWord;

        Channel(int mask, boolean controlWord) {
            this.mask = mask;
            this.controlWord = controlWord;
        }
    }

    static final int PINGS = 0x03;
    static final int PINGS_AND_BFD = 0x07;

    final TestChain chain;
    final List<PseudowireRoute> published = new ArrayList<>();
    private final List<LabelSwitch> switches = new ArrayList<>();
    private final List<PseudowireTraces> traces = new ArrayList<>();

    /** Nothing is configured until {@link #start}. */
    TracedChain(Channel channel, int cvTypes, Kind... segments) {
        chain = new TestChain(segments)
                .all(config ->
                        config.controlWord(channel.controlWord).capabilities(new Capabilities(channel.mask, cvTypes)));
        for (TestChain.Node node : chain.nodes) {
            switches.add(new LabelSwitch(node.edge, chain.time.scheduler, chain.time.scheduler.random()));
            traces.add(new PseudowireTraces(switches.getLast()));
            traces.getLast().addListener((_, route) -> published.add(route));
            node.edge.vccv().verifyRoutesWith(traces.getLast());
            verifies(switches.size() - 1, true, Optional.empty());
        }
    }

    static TracedChain threeStatic(Channel channel) {
        return new TracedChain(channel, PINGS, Kind.STATIC, Kind.STATIC, Kind.STATIC);
    }

    static InetAddress nodeId(int node) {
        return InetAddress.ofLiteral("10.0.0." + (node + 1));
    }

    static TraceRequest by(TraceRequest.Method method) {
        return new TraceRequest(
                Optional.of(method),
                TraceRequest.Operation.RECORD,
                Encapsulation.IP,
                Optional.empty(),
                Duration.ofMillis(200));
    }

    TracedChain start() {
        chain.start();
        return this;
    }

    void verifies(int node, boolean enabled, Optional<String> key) {
        switches.get(node)
                .configure(
                        new MplsTpConfig(new NodeId(0, nodeId(node)), 1500, enabled, MplsTpConfig.CHANNEL_TYPE, key));
    }

    PseudowireTraces tracesOf(int node) {
        return traces.get(node);
    }

    List<End> ends() {
        return IntStream.range(0, chain.nodes.size())
                .mapToObj(node -> List.of(chain.a(node), chain.z(node)))
                .flatMap(List::stream)
                .distinct()
                .toList();
    }

    /** Gives an end, which keeps its other settings, new labels or a new PW ID. */
    void renumber(End end, long pwId, int in, int out) {
        PseudowireConfig old = end.config.build();
        end.config = PseudowireConfig.builder(old.name(), old.tunnel(), pwId, new Setup.StaticMpls(in, out))
                .controlWord(old.controlWord())
                .capabilities(old.capabilities());
        end.apply();
    }

    /** Traces from the last segment of a node: the only one of a terminating PE. */
    PseudowireRoute trace(int node, TraceRequest request) {
        CompletableFuture<PseudowireRoute> result = new CompletableFuture<>();
        traces.get(node).trace(chain.z(node).pseudowire, request, new PseudowireRoute.Listener() {
            @Override
            public void finished(PseudowireRoute route) {
                result.complete(route);
            }

            @Override
            public void failed(String reason) {
                result.completeExceptionally(new IllegalStateException(reason));
            }
        });
        runUntil(result::isDone);
        return result.join();
    }

    /** Three probes, each as its outcome and its return code. */
    List<String> ping(End from, CvType type, int ttl) {
        List<String> probes = new ArrayList<>();
        List<Optional<String>> ended = new ArrayList<>();
        PingRequest request = new PingRequest(
                Optional.of(type),
                3,
                List.of(0),
                Duration.ofMillis(20),
                Duration.ofMillis(200),
                0,
                ReplyMode.CONTROL_CHANNEL,
                Optional.empty());
        from.pseudowire.ping(request, ttl, new Pinger.Listener() {
            @Override
            public void probed(Probe probe) {
                probes.add(probe.outcome() + " " + probe.returnCode());
            }

            @Override
            public void ended(Optional<String> reason) {
                ended.add(reason);
            }
        });
        runUntil(() -> !ended.isEmpty());
        return ended.getFirst().map(List::of).orElse(probes);
    }

    /** The frames that the two customers have been given. The tests send none. */
    long leaked() {
        return chain.first().pseudowire.counters().get(Counter.PACKETS_IN)
                + chain.last().pseudowire.counters().get(Counter.PACKETS_IN);
    }

    private void runUntil(BooleanSupplier done) {
        for (int step = 0; !done.getAsBoolean(); step++) {
            assertThat(step).as("it ends").isLessThan(3000);
            chain.run(10);
        }
    }
}
