package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.host.HostWatcher;
import io.vccvd.dataplane.port.HostChanges;
import io.vccvd.dataplane.port.TransmitRing;
import java.io.IOException;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Has a {@link TransmitRing} ready for the next circuit that must send a full-sized frame with an 802.1ad tag. Few ever
 * do, and a ring is too large for each to hold and too slow for the engine to make.
 */
final class ServiceTags implements HostWatcher.Watched {
    private final HostWatcher watcher;
    private final AtomicReference<@Nullable TransmitRing> spare = new AtomicReference<>();
    private volatile boolean wanted;

    ServiceTags(HostWatcher watcher) {
        this.watcher = watcher;
    }

    /** Says that there is a circuit which may need a ring. */
    void expect() {
        if (!wanted) {
            wanted = true;
            refresh(new HostChanges());
        }
    }

    /** The caller closes it. The engine may call this. */
    @Nullable
    TransmitRing take() {
        TransmitRing ring = spare.getAndSet(null);
        if (ring != null) {
            watcher.request(this);
        }
        return ring;
    }

    @Override
    public Set<HostChanges.Kind> interests() {
        return Set.of();
    }

    @Override
    public boolean needsPolling() {
        return wanted && spare.get() == null;
    }

    @Override
    public void refresh(HostChanges changes) {
        try {
            if (needsPolling()) {
                spare.set(new TransmitRing());
            }
        } catch (IOException _) {
            // Meanwhile such frames are counted as too big.
        }
    }

    /** Once the watcher has ended. */
    void close() {
        Optional.ofNullable(spare.getAndSet(null)).ifPresent(TransmitRing::close);
    }
}
