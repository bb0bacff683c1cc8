package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.measure.PacketClock;
import java.time.Instant;
import java.util.concurrent.TimeUnit;

/** The host's time of day, and the kernel's stamps on the packets that the loop reads. */
final class SocketClock implements PacketClock {
    private final EngineLoop loop;

    SocketClock(EngineLoop loop) {
        this.loop = loop;
    }

    @Override
    public long wallClock() {
        Instant now = Instant.now();
        return TimeUnit.SECONDS.toNanos(now.getEpochSecond()) + now.getNano();
    }

    @Override
    public long sinceArrival() {
        long stamp = loop.incoming().arrivalTime();
        return stamp == 0 ? UNKNOWN : wallClock() - stamp;
    }

    @Override
    public void stampArrivals(boolean wanted) {
        loop.stampArrivals(wanted);
    }

    @Override
    public void flush() {
        loop.outgoing().flush();
    }
}
