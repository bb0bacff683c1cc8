package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.port.Threads;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Slows long work down on a host that is far short of cores, so that it stays within the {@link ThreadBudget}. The engine
 * waits at a safepoint for a thread that has lost its priority and waits for a core, but not for one that sleeps.
 */
final class Brake {
    /** With more than this many others for each core, an ordinary thread waits for tens of milliseconds. */
    private static final long CONGESTION = 3;

    private static final double SHARE = ThreadBudget.SHARE / 2;
    private static final long BURST = TimeUnit.MILLISECONDS.toNanos(20);
    private static final long BETWEEN_LOOKS = TimeUnit.MILLISECONDS.toNanos(250);

    private final Threads threads = new Threads();
    private final int cores = threads.hostCores();
    private final CpuShare account = new CpuShare(BURST, BURST, System.nanoTime());
    /** The CPU time that each thread had used when it last came here, or 0 if the host was not congested then. */
    private final ThreadLocal<long[]> lastCpuTime = ThreadLocal.withInitial(() -> new long[1]);

    private long lookedAt = System.nanoTime() - BETWEEN_LOOKS;
    private boolean congested;

    /** Sleeps for as long as the calling thread should. */
    void giveWay() {
        long rest = restOfCaller();
        if (rest > 0) {
            LockSupport.parkNanos(rest);
        }
    }

    private synchronized long restOfCaller() {
        long now = System.nanoTime();
        if (now - lookedAt >= BETWEEN_LOOKS) {
            lookedAt = now;
            congested = isCongested();
        }
        long[] before = lastCpuTime.get();
        if (!congested) {
            before[0] = 0;
            return 0;
        }
        long cpuTime = threads.cpuTime(threads.self());
        long used = before[0] == 0 ? 0 : cpuTime - before[0];
        before[0] = cpuTime;
        return (long) (-account.spend(used, now, SHARE) / SHARE);
    }

    private boolean isCongested() {
        try {
            int others = threads.runnable();
            return others > CONGESTION * cores && others - threads.ownRunnable() > CONGESTION * cores;
        } catch (IOException _) {
            return false;
        }
    }
}
