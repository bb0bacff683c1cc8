package io.vccvd.dataplane.measure;

import java.util.concurrent.TimeUnit;

/**
 * When a message reached this host.
 *
 * @param at on the engine's clock
 * @param kernelStamped if not, it is when the engine read the message
 */
record Arrival(long at, boolean kernelStamped) {
    /** The kernel's stamps are of the wall clock. One that is older than this shows that the clock was stepped. */
    private static final long LONGEST_WAIT = TimeUnit.SECONDS.toNanos(10);

    /** Of the message that is being received. */
    static Arrival ofPresent(MeasurementNode node) {
        long waited = node.packets().sinceArrival();
        long now = node.scheduler().readClock();
        return waited >= 0 && waited <= LONGEST_WAIT ? new Arrival(now - waited, true) : new Arrival(now, false);
    }
}
