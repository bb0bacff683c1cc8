package io.vccvd.dataplane.vccv.channel;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** Shows one pseudowire's OAM to the captures that are running, as Ethernet frames. */
public final class OamTap {
    /** Hears of each packet, and then of the end. It is called on the engine's thread, which it must not block. */
    public interface Listener {
        /**
         * Takes one packet.
         *
         * @param time on the engine's clock
         * @param length of the whole frame, of which {@code hex} may hold only the start
         */
        void captured(long time, boolean outgoing, int length, String hex);

        void ended();
    }

    /** What is kept of each packet. */
    public static final int SNAP_LENGTH = 2048;

    private final Scheduler scheduler;

    /** Replaced and never changed, so that a capture may end while the packet is being shown. */
    private List<Running> captures = List.of();

    OamTap(Scheduler scheduler) {
        this.scheduler = scheduler;
    }

    /** Starts a capture that ends at either limit, and returns what ends it sooner. */
    public Runnable start(int count, Duration duration, Listener listener) {
        Running capture = new Running(count, listener);
        captures = Stream.concat(captures.stream(), Stream.of(capture)).toList();
        capture.timer.set(scheduler.now() + duration.toNanos());
        return capture::stop;
    }

    /** Takes the packet that lies between an index and the end of a buffer. */
    void record(ChannelTerms terms, boolean outgoing, ByteBuf buffer, int start) {
        if (!captures.isEmpty()) {
            ByteBuf frame = CapturedFrame.around(buffer.slice(start, buffer.writerIndex() - start), terms, outgoing);
            String hex = ByteBufUtil.hexDump(frame, 0, Math.min(SNAP_LENGTH, frame.readableBytes()));
            captures.forEach(capture -> capture.show(outgoing, frame.readableBytes(), hex));
        }
    }

    void stopAll() {
        captures.forEach(Running::stop);
    }

    private final class Running {
        private final Listener listener;
        private final Timer timer = scheduler.actionTimer(this::stop);
        private int left;

        Running(int count, Listener listener) {
            this.listener = listener;
            left = count;
        }

        void show(boolean outgoing, int length, String hex) {
            listener.captured(scheduler.readClock(), outgoing, length, hex);
            if (--left <= 0) {
                stop();
            }
        }

        void stop() {
            timer.cancel();
            if (captures.contains(this)) {
                captures =
                        captures.stream().filter(other -> !other.equals(this)).toList();
                listener.ended();
            }
        }
    }
}
