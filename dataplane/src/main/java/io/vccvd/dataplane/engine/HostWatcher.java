package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.port.Interfaces;
import io.vccvd.dataplane.port.Netlink;
import io.vccvd.dataplane.port.Poller;
import io.vccvd.dataplane.port.Port;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * Follows the host's interfaces and neighbours, on a thread of its own, since asking the kernel about them can wait for
 * a lock. What it learns reaches the engine as commands.
 */
final class HostWatcher implements AutoCloseable {
    /** Something that depends on the host. Its methods never run at the same time as another's. */
    interface Watched {
        /** Looks at the host again. */
        void refresh();

        /** Whether it depends on what no link change tells, and so is also refreshed every second. */
        default boolean needsPolling() {
            return false;
        }
    }

    private static final long PERIOD = TimeUnit.SECONDS.toNanos(1);

    final Interfaces interfaces = new Interfaces();
    final Netlink netlink = new Netlink();

    private final Port changes = Netlink.changes();
    private final Poller poller = new Poller();
    private final Set<Watched> watched = new LinkedHashSet<>();
    private final Set<Watched> requested = ConcurrentHashMap.newKeySet();
    private final Thread thread =
            Thread.ofPlatform().name("host-watcher").daemon().unstarted(this::run);
    private volatile boolean running = true;
    private boolean linksChanged;
    private long nextTick = System.nanoTime();

    HostWatcher() throws IOException {
        poller.add(changes, () -> {
            linksChanged |= Netlink.drain(changes);
            return true;
        });
        thread.start();
    }

    /** Starts to follow something, with a first look on the calling thread. */
    synchronized void add(Watched thing) {
        watched.add(thing);
        thing.refresh();
        poller.wake();
    }

    /** When this returns, the thing is not being refreshed and never will be. */
    synchronized void remove(Watched thing) {
        watched.remove(thing);
    }

    /** Has something refreshed soon. The engine may call it. */
    void request(Watched thing) {
        requested.add(thing);
        poller.wake();
    }

    /** Whether a second has passed since this last said so. It paces what must not be done at every change. */
    boolean isTick() {
        return System.nanoTime() - nextTick >= 0;
    }

    private void run() {
        for (boolean periodic = false; running; periodic = refreshDue()) {
            poller.sleep(periodic ? Math.max(0, nextTick - System.nanoTime()) : TimeUnit.HOURS.toNanos(1));
            poller.readReady();
        }
    }

    /** Says whether anything wants the periodic refresh. */
    private synchronized boolean refreshDue() {
        boolean tick = isTick();
        for (Watched thing : watched) {
            if (requested.remove(thing) || linksChanged || thing.needsPolling()) {
                thing.refresh();
            }
        }
        requested.retainAll(watched);
        linksChanged = false;
        nextTick = tick ? System.nanoTime() + PERIOD : nextTick;
        return watched.stream().anyMatch(Watched::needsPolling);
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
        changes.close();
        netlink.close();
        interfaces.close();
    }
}
