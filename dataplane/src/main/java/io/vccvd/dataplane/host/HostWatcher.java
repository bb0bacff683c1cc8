package io.vccvd.dataplane.host;

import io.vccvd.dataplane.port.HostChanges;
import io.vccvd.dataplane.port.Netlink;
import io.vccvd.dataplane.port.Poller;
import io.vccvd.dataplane.port.Port;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Follows the host's links, addresses, routes and neighbours, on a thread of its own, since asking the kernel about them
 * can wait for a lock. It tells each {@link Watched} thing of the kinds of change that it has an interest in.
 */
public final class HostWatcher implements AutoCloseable {
    /** The order in which things are told. */
    public enum Stage {
        /** What opens sockets. */
        SOCKETS,
        /** What sends through those sockets. It is also told whenever sockets have come or gone. */
        SENDERS
    }

    /** Something that depends on the host. Its methods run under the watcher's lock. */
    public interface Watched {
        /** Looks at the host again. */
        void refresh(HostChanges changes);

        /** The changes after which it is refreshed. */
        Set<HostChanges.Kind> interests();

        /** Whether it waits for what the kernel does not announce, and so is also refreshed every second. */
        boolean needsPolling();

        default Stage stage() {
            return Stage.SOCKETS;
        }
    }

    private static final long PERIOD = TimeUnit.SECONDS.toNanos(1);
    /** Changes are left to gather after each round, so that a busy routing table costs only a part of a core. */
    private static final long SHORTEST_REST = TimeUnit.MILLISECONDS.toNanos(2);

    private static final long LONGEST_REST = TimeUnit.MILLISECONDS.toNanos(250);

    private final HostNetwork network = new HostNetwork();
    private final Consumer<Throwable> failures;
    private final Port announcements = Netlink.changes();
    private final Poller poller = new Poller();
    private final Set<Watched> watched = new LinkedHashSet<>();
    private final Set<Watched> requested = ConcurrentHashMap.newKeySet();
    private final Thread thread =
            Thread.ofPlatform().name("host-watcher").daemon().unstarted(this::run);

    private volatile boolean running = true;
    private boolean socketsChanged;
    private long nextTick = System.nanoTime();

    /** {@code failures} hears of what goes wrong on the watcher's thread, which goes on regardless. */
    public HostWatcher(Consumer<Throwable> failures) throws IOException {
        this.failures = failures;
        poller.add(announcements, () -> true);
    }

    /** Starts the watcher's thread. */
    public void start() {
        thread.start();
    }

    public HostNetwork network() {
        return network;
    }

    /** Starts to follow something, with a first look on the calling thread. */
    public synchronized void add(Watched thing) {
        watched.add(thing);
        refreshNow(thing);
    }

    public synchronized void refreshNow(Watched thing) {
        refresh(thing, new HostChanges());
        poller.wake();
    }

    /** When this returns, the thing is not being refreshed and never will be. */
    public synchronized void remove(Watched thing) {
        watched.remove(thing);
    }

    /** Does something while nothing is being refreshed. */
    public synchronized <T> T exclusively(Supplier<T> work) {
        return work.get();
    }

    /** Has something refreshed soon. The engine may call it. */
    public void request(Watched thing) {
        if (requested.add(thing)) {
            poller.wake();
        }
    }

    /** Says, from within a refresh, that sockets have come or gone. */
    public void socketsChanged() {
        socketsChanged = true;
    }

    private void run() {
        boolean polling = false;
        while (running) {
            poller.sleep(polling ? Math.max(0, nextTick - System.nanoTime()) : TimeUnit.HOURS.toNanos(1));
            long start = System.nanoTime();
            try {
                poller.readReady();
                HostChanges changes = new HostChanges();
                changes.read(announcements);
                polling = refreshDue(changes);
            } catch (RuntimeException | OutOfMemoryError e) {
                failures.accept(e);
                polling = true;
                requestAll();
            }
            poller.doze(Math.clamp(2 * (System.nanoTime() - start), SHORTEST_REST, LONGEST_REST));
        }
    }

    private synchronized void requestAll() {
        requested.addAll(watched);
    }

    /** Says whether anything wants the periodic refresh. */
    private synchronized boolean refreshDue(HostChanges changes) {
        boolean tick = System.nanoTime() - nextTick >= 0;
        nextTick = tick ? System.nanoTime() + PERIOD : nextTick;
        for (Stage stage : Stage.values()) {
            boolean all = stage == Stage.SENDERS && socketsChanged;
            socketsChanged &= !all;
            for (Watched thing : watched) {
                if (thing.stage() == stage
                        && (requested.remove(thing)
                                || all
                                || changes.touches(thing.interests())
                                || (tick && thing.needsPolling()))) {
                    refresh(thing, changes);
                }
            }
        }
        requested.retainAll(watched);
        return !requested.isEmpty() || watched.stream().anyMatch(Watched::needsPolling);
    }

    /** One that fails is tried again within a second, and keeps no other waiting. */
    private void refresh(Watched thing, HostChanges changes) {
        try {
            thing.refresh(changes);
        } catch (RuntimeException e) {
            failures.accept(e);
            requested.add(thing);
        }
    }

    @Override
    public void close() {
        running = false;
        poller.wake();
        try {
            thread.join();
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
        poller.close();
        announcements.close();
        network.close();
    }
}
