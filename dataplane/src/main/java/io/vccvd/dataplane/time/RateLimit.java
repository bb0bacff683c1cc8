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

    /** Whether {@link #take} would succeed. */
    public boolean allows(long now) {
        return fullAt <= now + tolerance;
    }

    public boolean take(long now) {
        if (!allows(now)) {
            return false;
        }
        fullAt = Math.max(fullAt, now) + spacing;
        return true;
    }
}
