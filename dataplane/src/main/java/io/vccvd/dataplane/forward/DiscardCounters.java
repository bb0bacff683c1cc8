package io.vccvd.dataplane.forward;

import io.vccvd.dataplane.wire.Discard;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Dropped packets, by their reason. As a consumer it counts one packet, so a link can be given it to report to. */
public final class DiscardCounters extends CounterArray<Discard> implements Consumer<Discard> {
    private static final int REASONS = Discard.values().length;

    private final @Nullable DiscardCounters total;

    /** What is counted here is also counted in {@code total}, if there is one. */
    public DiscardCounters(@Nullable DiscardCounters total) {
        super(REASONS);
        this.total = total;
    }

    public void discard(Discard reason, long packets) {
        add(reason, packets);
        if (total != null) {
            total.discard(reason, packets);
        }
    }

    @Override
    public void accept(Discard reason) {
        discard(reason, 1);
    }
}
