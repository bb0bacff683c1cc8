package io.vccvd.dataplane.measure;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.time.Scheduler;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** What the measurements of one engine share: its clocks, and those who watch. */
@Internal
public final class MeasurementNode {
    private final Scheduler scheduler;
    private final List<MeasurementWatcher> watchers = new CopyOnWriteArrayList<>();
    private PacketClock packets;

    /** How many responders and sessions there are now. While there are none, the kernel stamps nothing. */
    private int active;

    /** Until {@link #useClock} is called, the time of day is taken to be 1970 at this moment. */
    public MeasurementNode(Scheduler scheduler) {
        this.scheduler = scheduler;
        long start = scheduler.now();
        packets = () -> scheduler.readClock() - start;
    }

    /** To be called before anything is measured. */
    public void useClock(PacketClock clock) {
        packets = clock;
    }

    /** Any thread may call it. */
    public void watch(MeasurementWatcher watcher) {
        watchers.add(watcher);
    }

    Scheduler scheduler() {
        return scheduler;
    }

    PacketClock packets() {
        return packets;
    }

    /**
     * Begins a message that leaves at once and alone. The frames that its counters include have then left before it, by
     * whichever socket, and its time stamp is taken just before the system call (RFC 6374 §2.9.8, §2.9.10).
     */
    ByteBuf beginMessage(MeasuredChannel channel, QueryType type, int trafficClass) {
        packets.flush();
        return channel.begin(type.channelType(), trafficClass);
    }

    void sendMessage(MeasuredChannel channel, int trafficClass) {
        channel.send(trafficClass);
        packets.flush();
    }

    void tell(Consumer<MeasurementWatcher> news) {
        watchers.forEach(news);
    }

    void countActive(int change) {
        boolean before = active > 0;
        active += change;
        if (before != (active > 0)) {
            packets.stampArrivals(!before);
        }
    }
}
