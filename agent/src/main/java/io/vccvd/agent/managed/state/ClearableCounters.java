package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.bfd.BfdHistory;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Offender;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The engine's counters, less what they stood at when the operator last cleared them. */
public final class ClearableCounters {
    private record Baseline(Counters counters, BfdHistory bfd, long time) {}

    private final Counters counters;
    private final Supplier<BfdHistory> bfd;
    private volatile @Nullable Baseline baseline;

    ClearableCounters(Counters counters) {
        this(counters, () -> BfdHistory.EMPTY);
    }

    ClearableCounters(Counters counters, Supplier<BfdHistory> bfd) {
        this.counters = counters;
        this.bfd = bfd;
    }

    /** The counts of ups and failures are cleared with the rest; the times of the last ones stay. */
    public BfdHistory bfdHistory() {
        Baseline cleared = baseline;
        return cleared == null ? bfd.get() : bfd.get().since(cleared.bfd());
    }

    public long get(Counter counter) {
        Baseline cleared = baseline;
        return counters.get(counter) - (cleared == null ? 0 : cleared.counters().get(counter));
    }

    public long get(Discard reason) {
        Baseline cleared = baseline;
        return counters.get(reason) - (cleared == null ? 0 : cleared.counters().get(reason));
    }

    /** The last few distinct offenders of one reason since the counters were cleared, newest first. */
    public List<Offender> offenders(Discard reason) {
        return counters.offenders(reason);
    }

    /** The same for every reason. */
    public List<Offender> offenders() {
        return counters.offenders();
    }

    public void clear() {
        baseline = new Baseline(counters.snapshot(), bfd.get(), System.nanoTime());
        counters.forgetOffenders();
    }

    /** When they were last zero, on the engine's clock, given when they were made. */
    public long discontinuity(long createdAt) {
        Baseline cleared = baseline;
        return cleared == null ? createdAt : cleared.time();
    }
}
