package io.vccvd.dataplane.tp;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.wire.Discard;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The pings and traces that an LSP's end point has running, its schedule, and the route that it last saw. */
final class Requests {
    /** A ping or a trace, as its replies find it. Each method says whether it was waiting for the reply. */
    interface Run {
        boolean echoed(LspEcho reply, Optional<InetAddress> source);

        default boolean verified(Message reply) {
            return false;
        }

        void stop(String reason);
    }

    private static final int MAX_RUNNING = 64;
    private static final int PROBES_PER_SECOND = 500;

    private final Lsp lsp;
    private final LocalNode node;
    private final Scheduler scheduler;
    private final RandomGenerator unpredictable;
    private final LspListener results;
    private final Consumer<Discard> discards;

    /** Half of what the far end answers. */
    private final RateLimit probes = RateLimit.perSecond(PROBES_PER_SECOND, 2);

    private volatile Optional<TraceResult> lastTrace = Optional.empty();

    private final Map<Integer, Run> running = new HashMap<>();
    private final TraceSchedule schedule;
    private final KnownRoute route = new KnownRoute();

    Requests(
            Lsp lsp,
            LocalNode node,
            Scheduler scheduler,
            RandomGenerator unpredictable,
            LspListener results,
            Consumer<Discard> discards) {
        this.lsp = lsp;
        this.node = node;
        this.scheduler = scheduler;
        this.unpredictable = unpredictable;
        this.results = results;
        this.discards = discards;
        schedule = new TraceSchedule(scheduler, request -> trace(request, new OnSchedule()));
    }

    /** Any thread may ask. */
    Optional<TraceResult> lastTrace() {
        return lastTrace;
    }

    /** The limit that pings and measurements share. */
    RateLimit probes() {
        return probes;
    }

    Runnable trace(TraceRequest request, TraceResult.Listener listener) {
        boolean verifies = node.config().verifies();
        TraceRequest.Method method =
                request.method().orElse(verifies ? TraceRequest.Method.ONE_PASS : TraceRequest.Method.ECHO);
        Optional<String> refusal = refusal(isSchedule(listener))
                .or(() -> Optional.of(
                                "route-verification is not enabled on this node; enable it, or use the method echo")
                        .filter(_ -> !verifies && method != TraceRequest.Method.ECHO));
        if (refusal.isPresent()) {
            listener.failed(refusal.get());
            return () -> {};
        }
        int handle = newHandle();
        int firstLabel = requireNonNull(lsp.end()).leg().outLabel().orElseThrow();
        LspTrace trace = new LspTrace(
                this, node, scheduler, lsp.status().outbound(), firstLabel, handle, request, method, listener);
        running.put(handle, trace);
        trace.start();
        return () -> trace.stop("it was cancelled");
    }

    Runnable ping(PingRequest request, Encapsulation encapsulation, int ttl, Pinger.Listener listener) {
        Optional<String> refusal = refusal(false);
        if (refusal.isPresent()) {
            listener.ended(refusal);
            return () -> {};
        }
        int handle = newHandle();
        LspPing ping = new LspPing(
                this, probes, scheduler, lsp.status().outbound(), handle, request, encapsulation, ttl, listener);
        running.put(handle, ping);
        ping.start();
        return () -> ping.stop("it was cancelled");
    }

    private Optional<String> refusal(boolean scheduled) {
        Side end = lsp.end();
        if (!lsp.isEnd()) {
            return Optional.of("this node is in transit; ask one of the LSP's ends");
        } else if (end == null || !end.sends() || !end.receives()) {
            return Optional.of("the LSP needs an in-label and an out-label at this end");
        }
        return scheduled || running.size() < MAX_RUNNING
                ? Optional.empty()
                : Optional.of("too many pings and traces are running");
    }

    private int newHandle() {
        int handle;
        do {
            handle = unpredictable.nextInt();
        } while (running.containsKey(handle));
        return handle;
    }

    /** Sends a request, unless an edit has just taken the side away, and counts it if it cannot go. */
    void send(Function<Side, @Nullable Discard> sending) {
        send(_ -> {}, sending);
    }

    /** The same, and tells a listener why it cannot go. */
    void send(Consumer<Discard> listener, Function<Side, @Nullable Discard> sending) {
        Side end = lsp.end();
        Consumer<Discard> refused = discards.andThen(listener);
        Discard fault = end == null ? Discard.LSP_INCOMPLETE : end.reportingTo(refused, sending);
        if (fault != null) {
            refused.accept(fault);
        }
    }

    boolean echoed(LspEcho reply, Optional<InetAddress> source) {
        Run run = running.get(reply.handle());
        return run != null && run.echoed(reply, source);
    }

    boolean verified(Message reply) {
        Run run = running.get(reply.handle());
        return run != null && run.verified(reply);
    }

    void ended(int handle) {
        running.remove(handle);
    }

    /** Remembers the whole route, and says whether it is another than before. */
    boolean learn(List<Hop> hops) {
        return route.learn(hops);
    }

    void publish(TraceResult result) {
        lastTrace = Optional.of(result);
        results.traced(lsp, result);
    }

    /** A trace that succeeded says nothing of other labels or tunnels. */
    void forgetSuccess() {
        Optional<TraceResult> last = lastTrace;
        lastTrace = last.filter(result -> !result.succeeded());
    }

    /** Stops everything, because the LSP is no longer the one that it was. */
    void forget(String reason) {
        schedule(Optional.empty());
        List.copyOf(running.values()).forEach(run -> run.stop(reason));
        route.forget();
        lastTrace = Optional.empty();
    }

    void schedule(Optional<LspConfig.Schedule> next) {
        schedule.set(next);
    }

    boolean isSchedule(TraceResult.Listener listener) {
        return listener instanceof OnSchedule;
    }

    private final class OnSchedule implements TraceResult.Listener {
        @Override
        public void finished(TraceResult result) {
            schedule.awaitNext();
        }

        @Override
        public void failed(String reason) {
            schedule.awaitNext();
        }
    }
}
