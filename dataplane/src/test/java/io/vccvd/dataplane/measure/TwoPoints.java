package io.vccvd.dataplane.measure;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.time.VirtualTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.IntSupplier;

/** A querier, a, and a responder, b, in virtual time, joined by a channel that the test can make lose and delay things. */
final class TwoPoints {
    static final int LOST = -1;

    private record Delivery(long at, long order, Runnable action) {}

    final VirtualTime time = new VirtualTime(3);
    final End a = new End();
    final End b = new End();
    private final PriorityQueue<Delivery> inFlight =
            new PriorityQueue<>(Comparator.comparingLong(Delivery::at).thenComparingLong(Delivery::order));
    private long millis;
    private long deliveries;

    TwoPoints() {
        b.point.configure(Optional.of(MeasurementConfig.RESPONDER));
    }

    Results start(boolean delay, LossMode loss, int count) {
        Results results = new Results();
        a.point.start(Results.request(delay, loss, count), results);
        return results;
    }

    void run(int duration) {
        run(duration, () -> {});
    }

    void run(int duration, Runnable eachMillisecond) {
        for (int left = duration; left > 0; left--) {
            eachMillisecond.run();
            // A timer fires at the end of a millisecond, when packets are delivered too, so that delays are exact.
            time.advanceMillis(1);
            millis++;
            deliverWhatIsDue();
        }
    }

    /** Nothing runs for a time, and then all that was on its way arrives. */
    void stall(int duration) {
        time.stallMillis(duration);
        millis += duration;
        deliverWhatIsDue();
    }

    private void deliverWhatIsDue() {
        while (!inFlight.isEmpty() && inFlight.peek().at() <= millis) {
            inFlight.remove().action().run();
        }
    }

    private void deliver(int delay, Runnable action) {
        if (delay != LOST) {
            inFlight.add(new Delivery(millis + delay, deliveries++, action));
        }
    }

    final class End implements MeasuredChannel, PacketClock {
        final MeasurementNode node = new MeasurementNode(time.scheduler);
        final List<String> messages = new ArrayList<>();
        MeasurementPoint point = new MeasurementPoint(node, this);
        long framesSent;
        long framesReceived;

        /** The delay of each message that it sends, in milliseconds, or {@link #LOST}. */
        IntSupplier latency = () -> 2;

        /** Changes the messages that it sends, as another make might have written them. */
        Consumer<ByteBuf> rewrite = _ -> {};

        /** How long a message waits in this end's socket. */
        int socketMillis;

        long wallOffset = TimeUnit.DAYS.toNanos(20_000);
        boolean stamping;
        boolean overBudget;
        private ByteBuf out = Unpooled.EMPTY_BUFFER;
        private int channelType;

        End() {
            node.useClock(this);
        }

        private End peer() {
            return equals(a) ? b : a;
        }

        void sendFrames(int count, int delay) {
            framesSent += count;
            deliver(delay, () -> peer().framesReceived += count);
        }

        /** Loses all its state, as a process does. */
        void restart() {
            framesSent = 0;
            framesReceived = 0;
            point = new MeasurementPoint(node, this);
            point.configure(Optional.of(MeasurementConfig.RESPONDER));
        }

        @Override
        public ByteBuf begin(int type, int trafficClass) {
            channelType = type;
            out = Unpooled.buffer();
            return out;
        }

        @Override
        public void send(int trafficClass) {
            ByteBuf message = out;
            int type = channelType;
            rewrite.accept(message);
            messages.add(ByteBufUtil.hexDump(message));
            int delay = latency.getAsInt();
            deliver(
                    delay == LOST ? LOST : delay + peer().socketMillis,
                    () -> peer().point.receive(type, message));
        }

        @Override
        public String name() {
            return "blue";
        }

        @Override
        public boolean isLsp() {
            return false;
        }

        @Override
        public Optional<String> obstacle() {
            return Optional.empty();
        }

        @Override
        public boolean countsOctets() {
            return false;
        }

        @Override
        public long sent(boolean octets) {
            return framesSent;
        }

        @Override
        public long received(boolean octets) {
            return framesReceived;
        }

        @Override
        public long readyToQueryAt() {
            return overBudget ? time.scheduler.now() + 1 : Long.MIN_VALUE;
        }

        @Override
        public void queried(int bytes) {}

        @Override
        public boolean admitsResponse(int bytes) {
            return !overBudget;
        }

        @Override
        public long wallClock() {
            return time.scheduler.readClock() + wallOffset;
        }

        @Override
        public long sinceArrival() {
            return stamping ? TimeUnit.MILLISECONDS.toNanos(socketMillis) : UNKNOWN;
        }

        @Override
        public void stampArrivals(boolean wanted) {
            stamping = wanted;
        }
    }
}
