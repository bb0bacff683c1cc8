package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpPacket;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Lets a switching PE hand on BFD whose TTL ends there, in one direction of one switch.
 *
 * <p>On CC type 3 the sender should give a TTL that ends at the far end (RFC 6073 §9.5.3), but one that does not know how
 * many segments there are gives 1. A switching PE has no session of its own, so such a packet can only be for the far end.
 * Since its TTL no longer protects against a loop, it passes only at a few times the rate that it states itself.
 */
public final class ExpiredBfd {
    static final long NOT_BFD = -1;

    /** How many may come at once, as after a stall. */
    private static final int BURST = 32;

    /** Jitter, answers to polls and changes of state all add to the stated rate. */
    private static final int LEEWAY = 4;

    private static final long SHORTEST_INTERVAL = TimeUnit.MILLISECONDS.toNanos(1);

    /** That of a session which is not Up (RFC 5880 §6.8.3), as none can be whose packets go round a loop. */
    private static final long SLOW_INTERVAL = TimeUnit.SECONDS.toNanos(1);

    private static final int SEAMLESS_CHANNEL = 0x0008;
    private static final int PORT = 3784;
    private static final int SEAMLESS_PORT = 7784;
    private static final int IPV4_HEADER = 20;
    private static final int IPV6_HEADER = 40;
    private static final int UDP_HEADER = 8;
    private static final int PACKET = 24;
    private static final int DESIRED_MIN_TX = 12;

    private final Scheduler clock;
    private double fastTokens = BURST;

    /** Apart from the others, so that a backlog of a fast session's packets does not make its next slow one look like a loop. */
    private double slowTokens = BURST;

    private long lastAt;

    public ExpiredBfd(Scheduler clock) {
        this.clock = clock;
        lastAt = clock.now();
    }

    /** Returns why a packet that states an interval may not pass now, or null. */
    @Nullable
    Discard admit(long interval) {
        long now = clock.now();
        double elapsed = (double) (now - lastAt) * LEEWAY;
        lastAt = now;
        slowTokens = Math.min(BURST, slowTokens + elapsed / SLOW_INTERVAL);
        fastTokens = Math.min(BURST, fastTokens + elapsed / Math.clamp(interval, SHORTEST_INTERVAL, SLOW_INTERVAL));
        if (interval >= SLOW_INTERVAL) {
            if (slowTokens < 1) {
                return Discard.TTL_EXPIRED;
            }
            slowTokens--;
        } else {
            if (fastTokens < 1) {
                return Discard.RATE_LIMITED;
            }
            fastTokens--;
        }
        return null;
    }

    /** The transmit interval, in nanoseconds, of the BFD packet in the OAM at the reader index, or {@link #NOT_BFD}. */
    static long intervalOf(ByteBuf oam, boolean hasAch) {
        int at = oam.readerIndex();
        int bfd = !hasAch
                ? afterUdp(oam, at)
                : switch (Ach.channelType(oam.getInt(at))) {
                    case Ach.BFD, Ach.CC, Ach.CV, SEAMLESS_CHANNEL -> at + Ach.SIZE;
                    case Ach.IPV4, Ach.IPV6, Ach.LEGACY_IP -> afterUdp(oam, at + Ach.SIZE);
                    default -> -1;
                };
        return bfd < 0 || bfd + PACKET > oam.writerIndex()
                ? NOT_BFD
                : TimeUnit.MICROSECONDS.toNanos(oam.getUnsignedInt(bfd + DESIRED_MIN_TX));
    }

    /** Where the payload starts if an IP packet has BFD's ports, or else -1. */
    private static int afterUdp(ByteBuf packet, int ip) {
        if (ip + IPV4_HEADER > packet.writerIndex()) {
            return -1;
        }
        boolean v6 = IpPacket.version(packet, ip) == 6;
        int udp = ip + (v6 ? IPV6_HEADER : 4 * (packet.getByte(ip) & 0xF));
        if (packet.getUnsignedByte(ip + (v6 ? 6 : 9)) != IpPacket.UDP || udp + UDP_HEADER > packet.writerIndex()) {
            return -1;
        }
        int destination = packet.getUnsignedShort(udp + 2);
        return destination == PORT || destination == SEAMLESS_PORT || packet.getUnsignedShort(udp) == SEAMLESS_PORT
                ? udp + UDP_HEADER
                : -1;
    }
}
