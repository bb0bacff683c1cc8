package io.vccvd.dataplane.ldp;

import io.vccvd.dataplane.time.WorkQueue;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.SequencedSet;

/** The labels that LDP gives to pseudowires. They are taken in turn, so that one rests before it is used again. */
final class LabelPool {
    private final BitSet inUse = new BitSet();
    private final WorkQueue<PwSignal> work;

    /** Those that found no label left. */
    private final SequencedSet<PwSignal> starved = new LinkedHashSet<>();

    private int last;

    LabelPool(WorkQueue<PwSignal> work) {
        this.work = work;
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

    void release(int label) {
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
