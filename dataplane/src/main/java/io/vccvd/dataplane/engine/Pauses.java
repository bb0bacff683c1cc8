package io.vccvd.dataplane.engine;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/** How often the engine's thread was kept from its work: by a signal, a busy or suspended machine, or the JVM. */
public final class Pauses {
    /** A shorter delay is not counted. */
    public static final Duration THRESHOLD = Duration.ofMillis(50);

    private final AtomicLong count = new AtomicLong();
    private final AtomicLong longest = new AtomicLong();

    Pauses() {}

    public long count() {
        return count.get();
    }

    public Duration longest() {
        return Duration.ofNanos(longest.get());
    }

    void late(long nanos) {
        if (nanos >= THRESHOLD.toNanos()) {
            longest.accumulateAndGet(nanos, Math::max);
            count.incrementAndGet();
        }
    }
}
