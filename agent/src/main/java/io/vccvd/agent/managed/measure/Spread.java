package io.vccvd.agent.managed.measure;

import java.time.Duration;
import java.util.Optional;

/** The number, the least, the greatest and the sum of some times, in nanoseconds. */
public record Spread(long count, long min, long max, long sum) {
    public static final Spread NONE = new Spread(0, Long.MAX_VALUE, 0, 0);

    private static final long MOST_MICROS = 0xFFFF_FFFFL;

    /** Rounded, and kept within the 32 bits that YANG and the MIB have for it. */
    public static long micros(Duration time) {
        return micros(time.toNanos());
    }

    private static long micros(long nanos) {
        return Math.clamp((nanos + 500) / 1000, 0, MOST_MICROS);
    }

    public Spread plus(Duration time) {
        long nanos = time.toNanos();
        return new Spread(count + 1, Math.min(min, nanos), Math.max(max, nanos), sum + nanos);
    }

    public Optional<Long> minMicros() {
        return ifAny(min);
    }

    public Optional<Long> avgMicros() {
        return ifAny(sum / Math.max(1, count));
    }

    public Optional<Long> maxMicros() {
        return ifAny(max);
    }

    private Optional<Long> ifAny(long nanos) {
        return count == 0 ? Optional.empty() : Optional.of(micros(nanos));
    }
}
