package io.vccvd.dataplane.time;

import java.time.Duration;

/** A token bucket, kept as the time at which it will be full again. */
public final class RateLimit {
    private final long spacing;
    private final long tolerance;
    private long fullAt = Long.MIN_VALUE;

    /** Allows one event every {@code spacing} on average, and {@code burst} of them at once. */
    public RateLimit(Duration spacing, int burst) {
        this.spacing = spacing.toNanos();
        this.tolerance = this.spacing * (burst - 1);
    }

    public static RateLimit perSecond(int rate, int burst) {
        return new RateLimit(Duration.ofSeconds(1).dividedBy(rate), burst);
    }

    /** What one event costs. */
    public long spacing() {
        return spacing;
    }

    /** When the bucket is full again. */
    public long fullAt() {
        return fullAt;
    }

    /** The earliest time at which {@link #take} succeeds. */
    public long allowedAt() {
        return fullAt == Long.MIN_VALUE ? fullAt : fullAt - tolerance;
    }

    /** Whether an event would leave a quarter of the burst to others that matter more. */
    public boolean allowsSparing(long now) {
        return fullAt <= now + tolerance - tolerance / 4;
    }

    public boolean allows(long now) {
        return allowedAt() <= now;
    }

    public void refill() {
        fullAt = Long.MIN_VALUE;
    }

    public boolean take(long now) {
        return take(now, spacing);
    }

    /** Takes an event of any cost, in nanoseconds. One that overdraws the bucket delays the next. */
    public boolean take(long now, long cost) {
        if (!allows(now)) {
            return false;
        }
        fullAt = Math.max(fullAt, now) + cost;
        return true;
    }
}
