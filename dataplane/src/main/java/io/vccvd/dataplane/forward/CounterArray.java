package io.vccvd.dataplane.forward;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/** A counter for each constant of an enum. The engine's thread writes them and any thread reads them, with no lock. */
public abstract class CounterArray<K extends Enum<K>> {
    private static final VarHandle ELEMENT = MethodHandles.arrayElementVarHandle(long[].class);

    private final long[] values;

    protected CounterArray(int size) {
        values = new long[size];
    }

    public final long get(K counter) {
        return (long) ELEMENT.getOpaque(values, counter.ordinal());
    }

    public final void count(K counter) {
        add(counter, 1);
    }

    /** Takes on the present values of other counters. Any thread may do this to counters that only it has. */
    public final void copyFrom(CounterArray<K> other) {
        for (int i = 0; i < values.length; i++) {
            values[i] = (long) ELEMENT.getOpaque(other.values, i);
        }
    }

    protected final void add(K counter, long amount) {
        int index = counter.ordinal();
        ELEMENT.setOpaque(values, index, values[index] + amount);
    }
}
