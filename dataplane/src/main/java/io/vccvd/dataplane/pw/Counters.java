package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.wire.Discard;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/** Counters that the engine's thread writes and any thread reads, with no lock and no fence. */
public final class Counters {
    private static final int FIRST_DISCARD = Counter.values().length;
    private static final int SIZE = FIRST_DISCARD + Discard.values().length;

    private final AtomicLongArray values = new AtomicLongArray(SIZE);
    private final @Nullable Counters total;

    /** Counters for the whole engine. */
    public Counters() {
        total = null;
    }

    /** Counters whose discards also go into a total. */
    public Counters(Counters total) {
        this.total = total;
    }

    public long get(Counter counter) {
        return values.getOpaque(counter.ordinal());
    }

    public long get(Discard reason) {
        return values.getOpaque(FIRST_DISCARD + reason.ordinal());
    }

    /** The present values, which stay as they are. */
    public Counters snapshot() {
        Counters copy = new Counters();
        for (int i = 0; i < SIZE; i++) {
            copy.values.setPlain(i, values.getOpaque(i));
        }
        return copy;
    }

    /** For the engine's thread only. */
    public void count(Counter counter) {
        add(counter.ordinal(), 1);
    }

    void count(Counter packets, Counter bytes, int size) {
        add(packets.ordinal(), 1);
        add(bytes.ordinal(), size);
    }

    /** Counts drops. For the engine's thread only. */
    public void discard(Discard reason, long packets) {
        add(FIRST_DISCARD + reason.ordinal(), packets);
        if (total != null) {
            total.discard(reason, packets);
        }
    }

    private void add(int index, long amount) {
        values.setOpaque(index, values.getPlain(index) + amount);
    }
}
