package io.vccvd.agent.history;

import io.vccvd.agent.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Measures this process's running time, and keeps its runs dated. {@link History}'s lock guards it. */
final class RunningTime {
    /** A smaller difference between the two clocks is no step. */
    private static final long STEP_MILLIS = 500;

    private final Clock clock;
    private final Ledger ledger;
    private final long freezeNanos;
    private final long first;
    private Runs.Run run;
    private long runNanos;
    private long lastNanos;

    /** Begins a run at a running time. If it is not asked the time for as long as {@code freeze}, the process was frozen. */
    RunningTime(Clock clock, Ledger ledger, long start, Duration freeze) {
        this.clock = clock;
        this.ledger = ledger;
        freezeNanos = freeze.toNanos();
        first = start;
        runNanos = clock.nanos();
        lastNanos = runNanos;
        run = new Runs.Run(start, clock.now().toEpochMilli(), false);
        ledger.date(List.of(run));
    }

    Runs.Run run() {
        return run;
    }

    /** The running time of a reading of the monotonic clock. What came before this run is put at its start. */
    long at(long nanos) {
        return run.start() + Math.max(0, TimeUnit.NANOSECONDS.toMillis(nanos - runNanos));
    }

    /** Reads the clocks, and notices if the process was frozen or the wall clock stepped. */
    long now() {
        long nanos = clock.nanos();
        long date = clock.now().toEpochMilli();
        boolean readTogether = TimeUnit.NANOSECONDS.toMillis(clock.nanos() - nanos) < STEP_MILLIS / 2;
        if (nanos - lastNanos > freezeNanos) {
            long frozen = TimeUnit.NANOSECONDS.toMillis(nanos - runNanos);
            run = new Runs.Run(at(lastNanos) + 1, run.date() + frozen, true);
            runNanos = nanos;
            ledger.date(List.of(run));
        }
        lastNanos = nanos;
        long now = at(nanos);
        long step = date - (run.date() + now - run.start());
        if (Math.abs(step) > STEP_MILLIS && readTogether) {
            // A clock is stepped because it was wrong, so all that this process has dated by it is dated afresh.
            ledger.date(ledger.runs().all().stream()
                    .filter(own -> own.start() >= first)
                    .map(own -> new Runs.Run(own.start(), own.date() + step, own.resumed()))
                    .toList());
            run = ledger.runs().all().getLast();
            ledger.add(ledger.resource(Owner.AGENT), new Entry.ClockStep(now, step));
        }
        return now;
    }
}
