package io.vccvd.agent.managed.state;

import io.vccvd.agent.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.OptionalLong;

/** Turns the engine's monotonic times into sysUpTime and into dates. */
public final class Uptime {
    private static final long NANOS_PER_TICK = 10_000_000;
    private static final Duration CLOCK_STEP = Duration.ofSeconds(1);

    private final Clock clock;
    private final long start;

    /** The date of {@link #start}. It is kept steady, and moves only when the wall clock has been stepped. */
    private volatile Instant startDate;

    public Uptime(Clock clock) {
        this.clock = clock;
        start = clock.nanos();
        startDate = clock.now();
    }

    public Clock clock() {
        return clock;
    }

    /** Hundredths of a second since the agent started. */
    public long ticks() {
        return ticksAt(clock.nanos());
    }

    public long ticksAt(long nanoTime) {
        return (nanoTime - start) / NANOS_PER_TICK;
    }

    public Instant dateOf(long nanoTime) {
        Instant measured = clock.now().minusNanos(clock.nanos() - start);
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
