package io.vccvd.agent.managed;

import io.vccvd.agent.store.Indexes;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.yang.data.Container;
import org.jspecify.annotations.Nullable;

/** A pseudowire with its numbers, its configuration, and its counters as the operator last cleared them. */
public final class ManagedPseudowire {
    private record Baseline(Counters counters, long time) {}

    private final String name;
    private final long index;
    private final int interfacePair;
    private final Pseudowire pseudowire;

    private volatile Container config;
    private volatile PerformanceHistory performance = PerformanceHistory.startingAt(System.nanoTime());
    private volatile @Nullable Baseline baseline;

    ManagedPseudowire(Container config, Indexes indexes, Pseudowire pseudowire) {
        this.config = config;
        this.pseudowire = pseudowire;
        name = config.text("name");
        index = indexes.numberOf(Indexes.Kind.PSEUDOWIRE, name);
        interfacePair = Math.toIntExact(indexes.numberOf(Indexes.Kind.INTERFACE, name));
    }

    public String name() {
        return name;
    }

    /** Its pwIndex, which is also its bfdSessIndex. */
    public long index() {
        return index;
    }

    /** Its own ifIndex. Its circuit's is the next. */
    public int ifIndex() {
        return 2 * interfacePair - 1;
    }

    public Container config() {
        return config;
    }

    void configure(Container next) {
        config = next;
    }

    public Pseudowire pseudowire() {
        return pseudowire;
    }

    public PseudowireStatus status() {
        return pseudowire.status();
    }

    public long count(Counter counter) {
        Baseline cleared = baseline;
        return pseudowire.counters().get(counter)
                - (cleared == null ? 0 : cleared.counters().get(counter));
    }

    public long count(Discard reason) {
        Baseline cleared = baseline;
        return pseudowire.counters().get(reason)
                - (cleared == null ? 0 : cleared.counters().get(reason));
    }

    public PerformanceHistory performance() {
        return performance;
    }

    /** The frames and bytes since the pseudowire was created, which clearing the counters leaves alone. */
    public PerformanceHistory.Traffic traffic() {
        Counters counters = pseudowire.counters();
        return new PerformanceHistory.Traffic(
                counters.get(Counter.PACKETS_IN),
                counters.get(Counter.BYTES_IN),
                counters.get(Counter.PACKETS_OUT),
                counters.get(Counter.BYTES_OUT));
    }

    void endInterval(long now, boolean endOfDay) {
        performance = performance.after(traffic(), now, endOfDay);
    }

    public void clearCounters() {
        baseline = new Baseline(pseudowire.counters().snapshot(), System.nanoTime());
    }

    /** When the counters were last zero, on the engine's clock. */
    public long discontinuity() {
        Baseline cleared = baseline;
        return cleared == null ? status().createdAt() : cleared.time();
    }
}
