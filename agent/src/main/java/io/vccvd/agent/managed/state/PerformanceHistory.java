package io.vccvd.agent.managed.state;

import io.vccvd.agent.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** A pseudowire's traffic by quarter of an hour and by day (RFC 5601, RFC 3705). */
public record PerformanceHistory(Series quarters, Series days) {
    public static final int QUARTERS_KEPT = 96;
    public static final int DAYS_KEPT = 7;

    public static final int QUARTER_SECONDS = 900;
    public static final int DAY_SECONDS = 86_400;

    /** Frames and their bytes, from and to the network. */
    public record Traffic(long packetsIn, long bytesIn, long packetsOut, long bytesOut) {
        static final Traffic NONE = new Traffic(0, 0, 0, 0);

        Traffic minus(Traffic other) {
            return equals(other)
                    ? NONE
                    : new Traffic(
                            packetsIn - other.packetsIn,
                            bytesIn - other.bytesIn,
                            packetsOut - other.packetsOut,
                            bytesOut - other.bytesOut);
        }

        /** In the order of the MIB's columns. */
        public long get(int column) {
            return List.of(packetsIn, bytesIn, packetsOut, bytesOut).get(column);
        }
    }

    /** The traffic of some seconds. */
    public record Interval(long seconds, Traffic traffic) {
        /** Most pseudowires that are only watched have nothing but these. */
        private static final Interval QUIET = new Interval(QUARTER_SECONDS, Traffic.NONE);
    }

    /** The present interval, as its start and the totals then, and those before it with the latest first. */
    public record Series(long start, Traffic baseline, List<Interval> past) {
        public Interval current(Traffic total, long now) {
            return new Interval(TimeUnit.NANOSECONDS.toSeconds(now - start), total.minus(baseline));
        }

        Series after(Traffic total, long now, int kept) {
            Interval ended = current(total, now + TimeUnit.MILLISECONDS.toNanos(500));
            return new Series(
                    now,
                    total,
                    Stream.concat(Stream.of(ended.equals(Interval.QUIET) ? Interval.QUIET : ended), past.stream())
                            .limit(kept)
                            .toList());
        }
    }

    static PerformanceHistory startingAt(long now) {
        Series empty = new Series(now, Traffic.NONE, List.of());
        return new PerformanceHistory(empty, empty);
    }

    PerformanceHistory after(Traffic total, long now, boolean endOfDay) {
        return new PerformanceHistory(
                quarters.after(total, now, QUARTERS_KEPT), endOfDay ? days.after(total, now, DAYS_KEPT) : days);
    }

    /** Ends intervals on the quarter hours of UTC as they are at the start. A step of the clock does not move them. */
    public static void schedule(Pseudowires pseudowires, Clock clock) {
        long epochMillis = clock.now().toEpochMilli();
        long period = TimeUnit.SECONDS.toMillis(QUARTER_SECONDS);
        AtomicLong quarter = new AtomicLong(epochMillis / period);
        clock.every(Duration.ofMillis(period - epochMillis % period), Duration.ofMillis(period), () -> {
            long now = clock.nanos();
            boolean endOfDay = quarter.incrementAndGet() % (DAY_SECONDS / QUARTER_SECONDS) == 0;
            pseudowires.byIndex().values().forEach(pseudowire -> pseudowire.endInterval(now, endOfDay));
        });
    }
}
