package io.vccvd.dataplane.engine;

import java.util.concurrent.TimeUnit;

/**
 * Has the engine's thread rest, so that it leaves a part of its core to the host whatever its priority. What others send
 * it can take less of the core than what the operator has configured it to send.
 */
final class Pace {
    /** Of a core. At 95 % many kernels stop every real-time thread for the rest of the second, which BFD would not survive. */
    private static final double SHARE = 0.9;

    /** For packets that arrive while other threads are waiting for a core. */
    private static final double CROWDED_SHARE = 0.7;

    /** It may work about this long beyond its share, and then rests for a millisecond or two at a time. */
    private static final long BURST = TimeUnit.MILLISECONDS.toNanos(30);

    private static final long LEAST_DEBT = TimeUnit.MICROSECONDS.toNanos(200);
    private static final long MOST_DEBT = TimeUnit.MICROSECONDS.toNanos(1500);

    private final CpuShare all;
    private final CpuShare arrivals;
    private volatile boolean limited;
    private volatile boolean crowded;

    Pace(long now) {
        all = new CpuShare(BURST, MOST_DEBT, now);
        arrivals = new CpuShare(BURST, MOST_DEBT, now);
    }

    /** Starts to limit the thread, and says whether the host is short of cores. Any thread may call it. */
    void limit(boolean hostIsCrowded) {
        crowded = hostIsCrowded;
        limited = true;
    }

    /** How long to rest after a turn that took {@code busy} nanoseconds, some of them in the timers. */
    long restAfter(long busy, long inTimers, long now) {
        return limited
                ? Math.max(
                        rest(all, busy, now, SHARE),
                        rest(arrivals, busy - inTimers, now, crowded ? CROWDED_SHARE : SHARE))
                : 0;
    }

    private static long rest(CpuShare account, long used, long now, double share) {
        long debt = -account.spend(used, now, share);
        return debt > LEAST_DEBT ? (long) (debt / share) : 0;
    }
}
