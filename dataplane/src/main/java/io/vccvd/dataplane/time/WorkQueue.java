package io.vccvd.dataplane.time;

import java.util.LinkedHashSet;
import java.util.SequencedSet;
import java.util.function.Consumer;

/** Things that need attention, dealt with a few at a time so that 10,000 of them at once delay no other timer. */
public final class WorkQueue<T> {
    private static final int SLICE = 32;

    private final SequencedSet<T> waiting = new LinkedHashSet<>();
    private final Scheduler scheduler;
    private final Consumer<T> work;
    private final Timer timer;

    public WorkQueue(Scheduler scheduler, Consumer<T> work) {
        this.scheduler = scheduler;
        this.work = work;
        timer = scheduler.actionTimer(this::runSlice);
    }

    /** Adding what already waits changes nothing. */
    public void add(T item) {
        waiting.add(item);
        if (!timer.isSet()) {
            timer.set(scheduler.now());
        }
    }

    private void runSlice() {
        for (int done = 0; done < SLICE && !waiting.isEmpty(); done++) {
            work.accept(waiting.removeFirst());
        }
        if (!waiting.isEmpty()) {
            timer.set(scheduler.now() + 1);
        }
    }
}
