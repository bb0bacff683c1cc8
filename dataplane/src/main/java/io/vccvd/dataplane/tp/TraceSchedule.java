package io.vccvd.dataplane.tp;

import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import java.util.Optional;
import java.util.function.Function;

/** Repeats the trace of one path. */
final class TraceSchedule {
    private final Scheduler scheduler;
    private final Function<TraceRequest, Runnable> start;
    private final Timer timer;
    private Optional<LspConfig.Schedule> schedule = Optional.empty();
    private Runnable stop = () -> {};

    /** {@code start} returns what stops the trace, and sees to it that {@link #awaitNext} follows its end. */
    TraceSchedule(Scheduler scheduler, Function<TraceRequest, Runnable> start) {
        this.scheduler = scheduler;
        this.start = start;
        timer = scheduler.actionTimer(this::trace);
    }

    /** Paths that are configured together are not traced together. */
    void set(Optional<LspConfig.Schedule> next) {
        if (!next.equals(schedule)) {
            stop.run();
            schedule = next;
            timer.cancel();
            next.ifPresent(wanted -> timer.set(scheduler.now()
                    + scheduler.random().nextLong(wanted.interval().toNanos())));
        }
    }

    void awaitNext() {
        schedule.ifPresent(
                wanted -> timer.set(scheduler.now() + wanted.interval().toNanos()));
    }

    private void trace() {
        stop = start.apply(schedule.orElseThrow().request());
    }
}
