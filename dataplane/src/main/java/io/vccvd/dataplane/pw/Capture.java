package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.wire.Ethernet;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.IpWriter;
import io.vccvd.dataplane.wire.LabelEntry;
import java.time.Duration;
import java.util.stream.LongStream;

/**
 * A bounded record of one pseudowire's OAM, as Ethernet frames. What lies outside the labels or the L2TP header is made
 * up from the tunnel's settings, since the kernel writes and reads the real thing.
 */
public final class Capture {
    /** What is kept of each packet. */
    public static final int SNAP_LENGTH = 2048;

    private static final long LOCAL_MAC = 0x0200_0000_0001L;
    private static final long REMOTE_MAC = 0x0200_0000_0002L;

    /**
     * One packet.
     *
     * @param time on the engine's clock
     * @param length of the whole frame, of which {@code hex} may hold only the start
     */
    public record Packet(long time, boolean outgoing, int length, String hex) {}

    /** It is called on the engine's thread, which it must not block. */
    public interface Listener {
        void captured(Packet packet);

        void ended();
    }

    private final Pseudowire pseudowire;
    private final Scheduler scheduler;
    private final Listener listener;
    private final Timer timer;
    private int left;

    Capture(Pseudowire pseudowire, Scheduler scheduler, int count, Duration duration, Listener listener) {
        this.pseudowire = pseudowire;
        this.scheduler = scheduler;
        this.listener = listener;
        left = count;
        timer = scheduler.actionTimer(this::stop);
        timer.set(scheduler.now() + duration.toNanos());
    }

    void record(boolean outgoing, ByteBuf packet) {
        Tunnel tunnel = pseudowire.connection().tunnel;
        ByteBuf frame = Unpooled.buffer();
        LongStream.of(outgoing ? REMOTE_MAC : LOCAL_MAC, outgoing ? LOCAL_MAC : REMOTE_MAC)
                .forEach(mac -> frame.writeShort((int) (mac >> Integer.SIZE)).writeInt((int) mac));
        if (tunnel.config.transport() instanceof Transport.Mpls) {
            frame.writeShort(Ethernet.MPLS).writeBytes(packet);
        } else {
            boolean inUdp = tunnel.config.transport() instanceof Transport.L2tpUdp;
            IpWriter ip = new IpWriter()
                    .begin(
                            frame.writeShort(tunnel.local.v6() ? Ethernet.IPV6 : Ethernet.IPV4),
                            outgoing ? tunnel.local : tunnel.remote,
                            outgoing ? tunnel.remote : tunnel.local,
                            inUdp ? IpPacket.UDP : Transport.L2tpIp.PROTOCOL,
                            0,
                            LabelEntry.MAX_TTL);
            if (inUdp) {
                ip.udp(Transport.L2tpUdp.PORT, Transport.L2tpUdp.PORT);
            }
            frame.writeBytes(packet);
            ip.finish();
        }
        listener.captured(new Packet(
                scheduler.readClock(),
                outgoing,
                frame.readableBytes(),
                ByteBufUtil.hexDump(frame, 0, Math.min(SNAP_LENGTH, frame.readableBytes()))));
        if (--left <= 0) {
            stop();
        }
    }

    void stop() {
        timer.cancel();
        if (pseudowire.captures.remove(this)) {
            listener.ended();
        }
    }
}
