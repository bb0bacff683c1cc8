package io.vccvd.dataplane.bfd;

import io.vccvd.dataplane.time.TimerWheel;
import java.util.random.RandomGenerator;

/**
 * Chooses when a periodic packet leaves (RFC 5880 §6.8.7).
 *
 * <p>The time is drawn at random from the points of a coarse grid that lie inside the permitted window. Sessions with
 * similar intervals share the grid, so their packets leave together: one wake-up and one segmented send serve many.
 */
final class Jitter {
    /** The grid has at least this many points in a window, where the timers' resolution allows. */
    private static final int POINTS = 3;

    private Jitter() {}

    /** The time of the next packet. The window stops 2 % short of its limit, to allow for waking late. */
    static long next(long previous, long intervalMicros, int multiplier, RandomGenerator random) {
        long percent = intervalMicros * 10;
        long earliest = previous + 75 * percent;
        long latest = previous + (multiplier == 1 ? 88 : 98) * percent;
        long grid = Math.max(TimerWheel.TICK, Long.highestOneBit((latest - earliest) / POINTS));
        return grid * random.nextLong(Math.ceilDiv(earliest, grid), Math.floorDiv(latest, grid) + 1);
    }
}
