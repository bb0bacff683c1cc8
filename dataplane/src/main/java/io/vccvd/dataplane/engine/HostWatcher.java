package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.port.HostChanges;
import io.vccvd.dataplane.port.Interfaces;
import io.vccvd.dataplane.port.Netlink;
import io.vccvd.dataplane.port.Poller;
import io.vccvd.dataplane.port.Port;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Follows the host's links, addresses, routes and neighbours, on a thread of its own, since asking the kernel about them
 * can wait for a lock. What it learns reaches the engine as commands.
 */
final class HostWatcher implements AutoCloseable {
    /** The order in which things are refreshed. Tunnels are aimed through the sockets. */
    enum Stage {
        SOCKETS,
        TUNNELS
    }

    /** Something that depends on the host. Its methods run under the watcher's lock. */
    interface Watched {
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

    final Interfaces interfaces = new Interfaces();
    final Netlink netlink = new Netlink();

    private final Mishaps mishaps;
    private final Port announcements = Netlink.changes();
    private final Poller poller = new Poller();
    private final Set<Watched> watched = new LinkedHashSet<>();
    private final Set<Watched> requested = ConcurrentHashMap.newKeySet();
    private final Thread thread =
            Thread.ofPlatform().name("host-watcher").daemon().unstarted(this::run);

    private volatile boolean running = true;
    private boolean socketsChanged;
    private long nextTick = System.nanoTime();

    HostWatcher(Mishaps mishaps) throws IOException {
        this.mishaps = mishaps;
        poller.add(announcements, () -> true);
        thread.start();
    }

    /** Starts to follow something, with a first look on the calling thread. */
    synchronized void add(Watched thing) {
        watched.add(thing);
        refreshNow(thing);
    }

    synchronized void refreshNow(Watched thing) {
        refresh(thing, new HostChanges());
        poller.wake();
    }

    /** When this returns, the thing is not being refreshed and never will be. */
    synchronized void remove(Watched thing) {
        watched.remove(thing);
    }

    /** Does something while nothing is being refreshed. */
    synchronized <T> T exclusively(Supplier<T> work) {
        return work.get();
    }

    /** Has something refreshed soon. The engine may call it. */
    void request(Watched thing) {
        if (requested.add(thing)) {
            poller.wake();
        }
    }

    /** Says, from within a refresh, that sockets have come or gone. */
    void socketsChanged() {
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
                mishaps.report("following the host", e);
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
            boolean all = stage == Stage.TUNNELS && socketsChanged;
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
            mishaps.report("following the host", e);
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
        netlink.close();
        interfaces.close();
    }
}
