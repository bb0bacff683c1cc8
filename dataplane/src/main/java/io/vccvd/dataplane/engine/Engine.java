package io.vccvd.dataplane.engine;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.host.HostWatcher;
import io.vccvd.dataplane.measure.MeasurementNode;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.port.Threads;
import io.vccvd.dataplane.pw.Capture;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.pw.TunnelPath;
import io.vccvd.dataplane.service.GroupEvent;
import io.vccvd.dataplane.service.RedundancyGroup;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.tp.Encapsulation;
import io.vccvd.dataplane.tp.Lsp;
import io.vccvd.dataplane.tp.LspListener;
import io.vccvd.dataplane.tp.TraceRequest;
import io.vccvd.dataplane.tp.TraceResult;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A running packet engine. It is safe for any thread. The JVM needs {@code --enable-native-access=ALL-UNNAMED}.
 *
 * {@snippet :
 * try (Engine engine = Engine.start(true, events::add)) {
 *     engine.apply(new Change().put(tunnel).put(pseudowire));
 *     boolean up = engine.pseudowire("blue").orElseThrow().status().isUp();
 * }
 * }
 */
public final class Engine implements AutoCloseable {
    private final EngineLoop loop;
    private final HostWatcher watcher;
    private final Protocols protocols;
    private final Endpoints endpoints;
    private final Measuring measuring;
    private final Mishaps mishaps = new Mishaps();
    private final Pauses pauses = new Pauses();
    private final Inventory inventory = new Inventory();
    private final Semaphore changing = new Semaphore(1);

    private final Optional<PriorityGovernor> governor;
    private final Priority priority;
    private final Optional<Brake> brake;

    private Engine(boolean udpOffload, Priority.Request request, Consumer<Event> events) throws IOException {
        Scheduler scheduler = new Scheduler(System::nanoTime, new SplittableRandom());
        Pace pace = new Pace(scheduler.now());
        protocols = Protocols.wire(scheduler, events);
        loop = new EngineLoop(
                scheduler, protocols.edge().totals(), mishaps, pace, pauses, request == Priority.Request.ENGINE_ONLY);
        MeasurementNode measurement = protocols.edge().vccv().measurement();
        measurement.useClock(new SocketClock(loop));
        measuring = new Measuring(measurement, loop, this::cancellable);
        watcher = new HostWatcher(failure -> mishaps.report("following the host", failure));
        endpoints = new Endpoints(loop, watcher, protocols, udpOffload);
        watcher.start();
        endpoints.start();
        Thread.ofPlatform().name("engine").daemon().start(loop);
        governor = request == Priority.Request.PROCESS
                ? Optional.of(new PriorityGovernor(loop.threadId(), pace, mishaps))
                : Optional.empty();
        int niceness = new Threads().nicenessOf(loop.threadId());
        priority = governor.map(PriorityGovernor::priority)
                .orElse(new Priority(
                        niceness < 0 ? Priority.Kind.NICE : Priority.Kind.NORMAL,
                        Math.min(niceness, 0),
                        request == Priority.Request.OFF ? "priority is turned off" : ""));
        brake = governor.filter(_ -> priority.kind() != Priority.Kind.NORMAL).map(_ -> new Brake());
    }

    /**
     * Starts the engine's thread.
     *
     * @param udpOffload whether to use UDP GSO and GRO where the kernel has them
     * @param events called on the engine's thread: it should put the event in a queue and return
     */
    public static Engine start(boolean udpOffload, Consumer<Event> events) throws IOException {
        return start(udpOffload, Priority.Request.ENGINE_ONLY, events);
    }

    /** The same, with a choice of priority. Only one engine in a process should ask for that of the process. */
    public static Engine start(boolean udpOffload, Priority.Request priority, Consumer<Event> events)
            throws IOException {
        return new Engine(udpOffload, priority, events);
    }

    /** The priority that the engine's thread got. */
    public Priority priority() {
        return priority;
    }

    /**
     * For other threads to call every millisecond or so of long work, while they hold no lock that others need. On a host
     * that is far short of cores it makes them sleep, which keeps them from holding the engine up.
     */
    public void giveWay() {
        brake.ifPresent(Brake::giveWay);
    }

    /** The failures that the engine has survived, for the caller to log. */
    public Mishaps mishaps() {
        return mishaps;
    }

    /** What the host does not give now of what circuits and LDP need. For tunnels, see {@link #tunnelFault}. */
    public List<Shortage> shortages() {
        return inventory.shortages();
    }

    /**
     * Checks a change and opens the sockets that it needs. Other changes wait until the result is applied or closed.
     *
     * @throws IllegalArgumentException if a tunnel would be missing or a label used twice
     */
    public PreparedChange prepare(Change change) throws ResourceException {
        changing.acquireUninterruptibly();
        PreparedChange prepared = newPreparedChange(change);
        try {
            prepared.reserve();
            return prepared;
        } catch (ResourceException | RuntimeException e) {
            prepared.close();
            throw e;
        }
    }

    /** The caller must hold {@link #changing}, which the result releases when it is closed. */
    private PreparedChange newPreparedChange(Change change) {
        return new PreparedChange(change, inventory, loop, watcher, protocols, endpoints, changing::release);
    }

    /** Prepares a change and applies it. */
    public void apply(Change change) throws ResourceException {
        prepare(change).apply();
    }

    public Optional<Pseudowire> pseudowire(String name) {
        return inventory.pseudowire(name);
    }

    public Optional<RedundancyGroup> group(String name) {
        return inventory.services().groups().find(name);
    }

    /** The listener is called on the engine's thread: it should put the event in a queue and return. */
    public void addGroupListener(Consumer<GroupEvent> listener) {
        inventory.services().addGroupListener(listener);
    }

    /**
     * Moves a group's frames to the member that is named, or else to the most preferred one that is usable and not active.
     * The result comes within 3 s, on the engine's thread: empty if the frames have moved, and otherwise why they have not.
     */
    public CompletableFuture<Optional<String>> switchover(RedundancyGroup group, Optional<String> to) {
        CompletableFuture<Optional<String>> result = new CompletableFuture<>();
        loop.submit(() -> group.switchover(to, result::complete));
        return result.completeOnTimeout(Optional.of("the engine does not answer"), 30, TimeUnit.SECONDS);
    }

    /** Whether a tunnel exists and has its sockets and a way to its far end. */
    public boolean isTunnelUp(String name) {
        return inventory.tunnel(name).filter(tunnel -> tunnel.fault().isEmpty()).isPresent();
    }

    /** Why a tunnel is down. Empty if it is up, or does not exist. */
    public Optional<String> tunnelFault(String name) {
        return inventory.tunnel(name).flatMap(Tunnel::fault);
    }

    /** How a tunnel's packets leave the host now. */
    public TunnelPath pathOf(String tunnel) {
        return inventory.tunnel(tunnel).map(Tunnel::path).orElse(TunnelPath.CLEAR);
    }

    /** The transport labels that a tunnel pushes now, configured or learned. */
    public List<Integer> labelsOf(String tunnel) {
        return inventory.tunnel(tunnel).map(Tunnel::labels).orElse(List.of());
    }

    /** The LDP neighbours and the L2TP control connections. */
    public Peers peers() {
        return protocols.peers();
    }

    /** Takes a pseudowire down and sets it up again. */
    public void reset(Pseudowire pseudowire) {
        loop.execute(List.of(pseudowire::reset));
    }

    /** Starts a ping, and returns what cancels it. The listener is called on the engine's thread. */
    public Runnable ping(Pseudowire pseudowire, PingRequest request, Pinger.Listener listener) {
        return cancellable(() -> pseudowire.ping(request, listener));
    }

    /** The same, with a TTL of 1 to 255 for the pseudowire's label. */
    @Internal
    public Runnable ping(Pseudowire pseudowire, PingRequest request, int labelTtl, Pinger.Listener listener) {
        return cancellable(() -> pseudowire.ping(request, labelTtl, listener));
    }

    /** Records a pseudowire's OAM until either limit is reached, and returns what ends that sooner. */
    public Runnable capture(Pseudowire pseudowire, int count, Duration duration, Capture.Listener listener) {
        return cancellable(() -> pseudowire.capture(count, duration, listener));
    }

    /** Loss and delay measurement, on pseudowires and LSPs. */
    public Measuring measuring() {
        return measuring;
    }

    public Pauses pauses() {
        return pauses;
    }

    public Optional<Lsp> lsp(String name) {
        return inventory.lsp(name);
    }

    public void addLspListener(LspListener listener) {
        protocols.lsps().addListener(listener);
    }

    /** Pings an LSP's far end or, with a TTL under 255, the node at which that expires. Returns what cancels it. */
    public Runnable ping(Lsp lsp, PingRequest request, Encapsulation encapsulation, int ttl, Pinger.Listener listener) {
        if (ttl < 1 || ttl > 255) {
            throw new IllegalArgumentException("a TTL is 1 to 255");
        }
        return cancellable(() -> lsp.ping(request, encapsulation, ttl, listener));
    }

    /** Starts a trace, and returns what cancels it. */
    public Runnable trace(Lsp lsp, TraceRequest request, TraceResult.Listener listener) {
        return cancellable(() -> lsp.trace(request, listener));
    }

    /** The traces of pseudowires. */
    @Internal
    public Traces traces() {
        return new Traces(protocols.traces(), this::cancellable);
    }

    private Runnable cancellable(Supplier<Runnable> start) {
        AtomicReference<Runnable> stop = new AtomicReference<>(() -> {});
        submitRequest(() -> stop.set(start.get()));
        return () -> submitRequest(() -> requireNonNull(stop.get()).run());
    }

    /** A request fails alone. */
    private void submitRequest(Runnable step) {
        loop.submit(() -> {
            try {
                step.run();
            } catch (RuntimeException e) {
                mishaps.report("a ping, a trace, a measurement or a capture", e);
            }
        });
    }

    /** Every discard since the start, whether or not it could be laid to a pseudowire. */
    public Counters totals() {
        return protocols.edge().totals();
    }

    /** A number that is greater at the next call, unless the engine's thread hangs or has had no time to run. */
    public long heartbeat() {
        return loop.heartbeat();
    }

    /** Completes when the engine's thread ends: exceptionally if it died, after which every status is stale. */
    public CompletableFuture<@Nullable Void> ended() {
        return loop.ended().copy();
    }

    /** Tells every peer, closes the sockets and ends the thread. */
    @Override
    public void close() {
        changing.acquireUninterruptibly();
        try (PreparedChange removal = newPreparedChange(inventory.removalOfEverything())) {
            if (!loop.ended().isDone()) {
                removal.apply();
            }
        }
        watcher.close();
        inventory.closeSockets();
        endpoints.close();
        governor.ifPresent(PriorityGovernor::close);
        loop.stop();
        var _ = loop.ended().exceptionally(_ -> null).join();
    }
}
