package io.vccvd.dataplane.time;

import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;

/** A scheduler whose clock the test moves. */
public final class VirtualTime {
    private long now = -TimeUnit.SECONDS.toNanos(3); // System.nanoTime may be negative

    public final Scheduler scheduler;

    public VirtualTime(long seed) {
        scheduler = new Scheduler(() -> now, new SplittableRandom(seed));
    }

    public void advanceMillis(long millis) {
        long end = now + TimeUnit.MILLISECONDS.toNanos(millis);
        do {
            now = Math.clamp(scheduler.nextDeadline(), now, end);
            scheduler.runTimers(now);
        } while (now < end);
    }

    /** Moves the clock and runs no timer, as if the process had been stopped. */
    public void stallMillis(long millis) {
        now += TimeUnit.MILLISECONDS.toNanos(millis);
        scheduler.readClock();
    }
}
