package io.vccvd.agent.managed;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.OptionalLong;

/** Turns the engine's monotonic times into sysUpTime and into dates. */
public final class Uptime {
    private static final long NANOS_PER_TICK = 10_000_000;
    private static final Duration CLOCK_STEP = Duration.ofSeconds(1);

    private final long start = System.nanoTime();

    /** The date of {@link #start}. It is kept steady, and moves only when the wall clock has been stepped. */
    private volatile Instant startDate = Instant.now();

    /** Hundredths of a second since the agent started. */
    public long ticks() {
        return ticksAt(System.nanoTime());
    }

    public long ticksAt(long nanoTime) {
        return (nanoTime - start) / NANOS_PER_TICK;
    }

    public Instant dateOf(long nanoTime) {
        Instant measured = Instant.now().minusNanos(System.nanoTime() - start);
        if (Duration.between(startDate, measured).abs().compareTo(CLOCK_STEP) > 0) {
            startDate = measured;
        }
        return startDate.plusNanos(nanoTime - start).truncatedTo(ChronoUnit.MILLIS);
    }

    public Optional<Instant> dateOf(OptionalLong nanoTime) {
        return nanoTime.isPresent() ? Optional.of(dateOf(nanoTime.getAsLong())) : Optional.empty();
    }

    public Instant startDate() {
        return dateOf(start);
    }
}
