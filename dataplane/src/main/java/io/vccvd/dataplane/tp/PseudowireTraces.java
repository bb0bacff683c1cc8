package io.vccvd.dataplane.tp;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.vccv.channel.RouteMessages;
import io.vccvd.dataplane.vccv.channel.Segment;
import io.vccvd.dataplane.vccv.channel.VccvEndpoint;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpPacket;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The traces of a node's pseudowires, and its part in their route verification. It runs on the engine's thread. */
@Internal
public final class PseudowireTraces implements RouteMessages {
    private final LocalNode node;
    private final Scheduler scheduler;
    private final RandomGenerator unpredictable;
    private final Verifier verifier;

    /** Only the pseudowires that have been traced, or have a schedule. */
    private final Map<VccvEndpoint, PseudowireRequests> traced = new ConcurrentHashMap<>();

    private final List<BiConsumer<Pseudowire, PseudowireRoute>> listeners = new CopyOnWriteArrayList<>();

    /** It takes the node's identifier and its settings for route verification from the LSPs' part. */
    public PseudowireTraces(LabelSwitch shared) {
        node = shared.node();
        scheduler = shared.scheduler();
        unpredictable = shared.unpredictable();
        verifier = new Verifier(node);
    }

    /** The listener hears of each trace that ends, whoever asked for it. Any thread may call this. */
    public void addListener(BiConsumer<Pseudowire, PseudowireRoute> listener) {
        listeners.add(listener);
    }

    /** Any thread may ask. */
    public Optional<PseudowireRoute> lastTrace(Pseudowire pseudowire) {
        return Optional.ofNullable(traced.get(pseudowire.vccv())).flatMap(PseudowireRequests::lastTrace);
    }

    /** Starts a trace, and returns what stops it. */
    public Runnable trace(Pseudowire pseudowire, TraceRequest request, PseudowireRoute.Listener listener) {
        if (pseudowire.vccv().segment().isEmpty()) {
            listener.failed("the pseudowire was deleted");
            return () -> {};
        }
        return requestsOf(pseudowire).trace(request, /* scheduled= */ false, listener);
    }

    /** Repeats a trace or, with none, stops doing so. */
    public void schedule(Pseudowire pseudowire, Optional<LspConfig.Schedule> schedule) {
        if (pseudowire.vccv().segment().isPresent()) {
            requestsOf(pseudowire).schedule(schedule);
        }
    }

    private PseudowireRequests requestsOf(Pseudowire pseudowire) {
        return traced.computeIfAbsent(
                pseudowire.vccv(),
                _ -> new PseudowireRequests(
                        pseudowire,
                        node,
                        scheduler,
                        unpredictable,
                        (source, route) -> listeners.forEach(listener -> listener.accept(source, route))));
    }

    @Override
    public boolean hasChannelType(int channelType) {
        return node.isConfigured() && channelType == node.config().channelType();
    }

    @Override
    public @Nullable Discard receive(Segment segment, ByteBuf message) {
        return verifier.receive(sideOf(segment), Envelope.NON_IP, message);
    }

    @Override
    public boolean isIn(LspEcho echo) {
        return Envelope.verificationIn(echo).isPresent();
    }

    @Override
    public @Nullable Discard receive(Segment segment, LspEcho echo, IpPacket ip) {
        return node.isConfigured()
                ? verifier.receive(
                        sideOf(segment),
                        Envelope.around(echo, ip, Encapsulation.IP),
                        Envelope.verificationIn(echo).orElseThrow())
                : Discard.VERIFICATION_DISABLED;
    }

    private SegmentSide sideOf(Segment segment) {
        PseudowireRequests requests = traced.get(segment.endpoint());
        return new SegmentSide(segment, node.config(), reply -> requests != null && requests.verified(reply));
    }

    @Override
    public void changed(VccvEndpoint endpoint, boolean deleted) {
        PseudowireRequests requests = deleted ? traced.remove(endpoint) : traced.get(endpoint);
        if (requests != null) {
            requests.interrupt(
                    deleted ? "the pseudowire was deleted" : "the pseudowire was set up again, or given another FEC");
            if (deleted) {
                requests.schedule(Optional.empty());
            }
        }
    }
}
