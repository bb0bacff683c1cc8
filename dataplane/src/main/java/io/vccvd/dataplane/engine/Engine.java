package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.port.DatagramPort;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.ProviderEdge;
import io.vccvd.dataplane.pw.Pseudowire;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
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
    private final boolean udpOffload;
    private final EngineLoop loop = new EngineLoop();
    private final ProviderEdge edge;
    private final Inventory inventory = new Inventory();
    private final Semaphore changing = new Semaphore(1);

    private Engine(boolean udpOffload, Consumer<Event> events) throws IOException {
        this.udpOffload = udpOffload;
        edge = new ProviderEdge(loop.scheduler, new SecureRandom(), events);
    }

    /**
     * Starts the engine's thread.
     *
     * @param udpOffload whether to use UDP GSO and GRO where the kernel has them
     * @param events called on the engine's thread: it should put the event in a queue and return
     */
    public static Engine start(boolean udpOffload, Consumer<Event> events) throws IOException {
        Engine engine = new Engine(udpOffload, events);
        Thread.ofPlatform().name("engine").daemon().start(engine.loop);
        return engine;
    }

    /**
     * Checks a change and opens the sockets that it needs. Other changes wait until the result is applied or closed.
     *
     * @throws IllegalArgumentException if a tunnel would be missing or a label used twice
     */
    public PreparedChange prepare(Change change) throws TunnelException {
        changing.acquireUninterruptibly();
        PreparedChange prepared = new PreparedChange(change, inventory, loop, edge, changing::release);
        try {
            prepared.reserve(new DatagramPort.Options(udpOffload, change.absentAddresses));
            return prepared;
        } catch (TunnelException | RuntimeException e) {
            prepared.close();
            throw e;
        }
    }

    /** Prepares a change and applies it. */
    public void apply(Change change) throws TunnelException {
        prepare(change).apply();
    }

    public Optional<Pseudowire> pseudowire(String name) {
        return Optional.ofNullable(inventory.pseudowires.get(name)).map(Inventory.Entry::pseudowire);
    }

    /** Takes a pseudowire down and sets it up again. */
    public void reset(Pseudowire pseudowire) {
        loop.execute(List.of(pseudowire::reset));
    }

    /** Every discard since the start, whether or not it could be laid to a pseudowire. */
    public Counters totals() {
        return edge.totals();
    }

    /** Completes when the engine's thread ends: exceptionally if it died, after which every status is stale. */
    public CompletableFuture<@Nullable Void> ended() {
        return loop.ended().copy();
    }

    /** Tells every BFD peer AdminDown, closes the sockets and ends the thread. */
    @Override
    public void close() {
        changing.acquireUninterruptibly();
        Change everything = new Change();
        inventory.pseudowires.keySet().forEach(everything::removePseudowire);
        inventory.tunnels.keySet().forEach(everything::removeTunnel);
        try (PreparedChange removal = new PreparedChange(everything, inventory, loop, edge, changing::release)) {
            if (!loop.ended().isDone()) {
                removal.apply();
            }
        }
        inventory.endpoints.values().forEach(UdpEndpoint::closeSockets);
        loop.stop();
        var _ = loop.ended().exceptionally(_ -> null).join();
    }
}
