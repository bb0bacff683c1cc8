package io.vccvd.dataplane.tp;

import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.tp.TraceRequest.Method;
import io.vccvd.dataplane.vccv.channel.Segment;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/** The traces that one pseudowire has running, its schedule, and what they last found. */
final class PseudowireRequests {
    private static final int MAX_RUNNING = 64;

    private final Pseudowire pseudowire;
    private final LocalNode node;
    private final Scheduler scheduler;
    private final RandomGenerator unpredictable;
    private final BiConsumer<Pseudowire, PseudowireRoute> results;
    private final Map<Integer, PseudowireTrace> running = new HashMap<>();
    private final TraceSchedule schedule;
    private final KnownRoute route = new KnownRoute();
    private List<Fec> names = List.of();

    /** The hops, from 1, that have passed requests on and have not answered since. */
    private final BitSet mute = new BitSet(0);

    private volatile Optional<PseudowireRoute> lastTrace = Optional.empty();

    PseudowireRequests(
            Pseudowire pseudowire,
            LocalNode node,
            Scheduler scheduler,
            RandomGenerator unpredictable,
            BiConsumer<Pseudowire, PseudowireRoute> results) {
        this.pseudowire = pseudowire;
        this.node = node;
        this.scheduler = scheduler;
        this.unpredictable = unpredictable;
        this.results = results;
        schedule = new TraceSchedule(scheduler, request -> trace(request, /* scheduled= */ true, new OnSchedule()));
    }

    /** Any thread may ask. */
    Optional<PseudowireRoute> lastTrace() {
        return lastTrace;
    }

    Runnable trace(TraceRequest asked, boolean scheduled, PseudowireRoute.Listener listener) {
        Segment first = pseudowire.vccv().segment().orElseThrow();
        TraceRequest request = resolve(asked, first);
        Optional<String> refusal = refusal(request, first)
                .or(() -> Optional.of("too many traces are running")
                        .filter(_ -> !scheduled && running.size() >= MAX_RUNNING));
        if (refusal.isPresent()) {
            listener.failed(refusal.get());
            return () -> {};
        }
        int handle;
        do {
            handle = unpredictable.nextInt();
        } while (running.containsKey(handle));
        PseudowireTrace trace = new PseudowireTrace(this, node, scheduler, first, handle, request, scheduled, listener);
        running.put(handle, trace);
        trace.start();
        return () -> trace.stop("it was cancelled");
    }

    private TraceRequest resolve(TraceRequest asked, Segment first) {
        boolean verifies = node.verifies() && first.onward().isEmpty();
        return new TraceRequest(
                asked.method().or(() -> Optional.of(verifies ? Method.ONE_PASS : Method.ECHO)),
                asked.operation(),
                asked.encapsulation(),
                asked.target(),
                asked.timeout());
    }

    private Optional<String> refusal(TraceRequest request, Segment first) {
        boolean echo = request.method().orElseThrow() == Method.ECHO;
        if (!pseudowire.config().setup().isMpls()) {
            return Optional.of("a trace is for MPLS; on L2TPv3 use ping");
        } else if (!echo && !node.verifies()) {
            return Optional.of(
                    "mpls-tp/route-verification is not enabled on this node; enable it, or use the method echo");
        } else if (!echo && first.onward().isPresent()) {
            return Optional.of("this node switches the pseudowire; ask one of its ends, or use the method echo");
        }
        return first.refusal(/* withoutIp= */ false)
                .or(() -> Optional.of("that encapsulation needs a control word or the CC type gal; use ip")
                        .filter(_ -> request.encapsulation() != Encapsulation.IP && !first.hasAch()));
    }

    boolean verified(Message reply) {
        PseudowireTrace trace = running.get(reply.handle());
        return trace != null && trace.verified(reply);
    }

    void ended(int handle) {
        running.remove(handle);
    }

    boolean isBfdUp() {
        return pseudowire
                .status()
                .bfd()
                .filter(bfd -> bfd.state() == BfdState.UP)
                .isPresent();
    }

    /** Whether an earlier trace got beyond a hop that did not answer. */
    boolean neverAnswers(int hop) {
        return mute.get(hop);
    }

    /** Remembers the whole route, and says whether it is another than before. Only {@code recorded} hops have Node_IDs and labels. */
    boolean learn(List<Hop> hops, List<Fec> segments, boolean recorded) {
        List<Fec> before = names;
        names = segments;
        boolean otherNodes = recorded && route.learn(hops);
        return otherNodes || (!before.isEmpty() && !before.equals(segments));
    }

    void publish(PseudowireRoute found) {
        List<Hop> hops = found.result().hops();
        IntStream.range(0, hops.size()).forEach(i -> mute.set(i + 1, hops.get(i).answer() == Hop.Answer.SILENT));
        lastTrace = Optional.of(found);
        results.accept(pseudowire, found);
    }

    void schedule(Optional<LspConfig.Schedule> next) {
        schedule.set(next);
    }

    /** Stops the traces that are running. One that succeeded says nothing of other labels or names. */
    void interrupt(String reason) {
        List.copyOf(running.values()).forEach(trace -> trace.stop(reason));
        Optional<PseudowireRoute> last = lastTrace;
        lastTrace = last.filter(found -> !found.result().succeeded());
    }

    private final class OnSchedule implements PseudowireRoute.Listener {
        @Override
        public void finished(PseudowireRoute found) {
            schedule.awaitNext();
        }

        @Override
        public void failed(String reason) {
            schedule.awaitNext();
        }
    }
}
