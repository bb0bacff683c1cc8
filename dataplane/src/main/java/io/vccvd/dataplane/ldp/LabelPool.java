package io.vccvd.dataplane.ldp;

import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.time.WorkQueue;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.SequencedSet;

/** The labels that LDP gives to pseudowires. They are taken in turn, so that one rests before it is used again. */
final class LabelPool {
    private record Resting(int label, long until) {}

    private final BitSet inUse = new BitSet();
    private final WorkQueue<PwSignal> work;

    /** Those that found no label left. */
    private final SequencedSet<PwSignal> starved = new LinkedHashSet<>();

    /** Those that a restarting neighbour may still be sending with. They count as in use. */
    private final Queue<Resting> resting = new PriorityQueue<>(Comparator.comparingLong(Resting::until));

    private final Scheduler scheduler;
    private final Timer restTimer;
    private int last;

    LabelPool(Scheduler scheduler, WorkQueue<PwSignal> work) {
        this.scheduler = scheduler;
        this.work = work;
        restTimer = scheduler.actionTimer(this::wake);
    }

    /** Returns 0 if none is left. The signal is then looked at again when one may be. */
    int take(PwSignal signal, LdpConfig config) {
        int label = inUse.nextClearBit(Math.max(last + 1, config.firstLabel()));
        label = config.ownsLabel(label) ? label : inUse.nextClearBit(config.firstLabel());
        if (!config.ownsLabel(label)) {
            starved.add(signal);
            return 0;
        }
        starved.remove(signal);
        inUse.set(label);
        last = label;
        return label;
    }

    /** Takes a label back, and gives it to nobody for some nanoseconds. */
    void release(int label, long rest) {
        if (rest == 0) {
            free(label);
        } else {
            resting.add(new Resting(label, scheduler.now() + rest));
            restTimer.set(resting.element().until());
        }
    }

    private void wake() {
        while (!resting.isEmpty() && resting.element().until() <= scheduler.now()) {
            free(resting.remove().label());
        }
        if (!resting.isEmpty()) {
            restTimer.set(resting.element().until());
        }
    }

    private void free(int label) {
        inUse.clear(label);
        if (!starved.isEmpty()) {
            work.add(starved.removeFirst());
        }
    }

    void rangeChanged() {
        starved.forEach(work::add);
    }

    void forget(PwSignal signal) {
        starved.remove(signal);
    }
}
