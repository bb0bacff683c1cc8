package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.Ethernet;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.LabelEntry;

/**
 * Gives each flow of a customer's frames one number (RFC 6391 §2). It keeps no state, has no secret, and uses only 32-bit
 * arithmetic on a few words, so that any other forwarding path can arrive at the same number.
 *
 * <p>The words are read after up to three VLAN tags, which never count:
 *
 * <ul>
 *   <li>IPv4 and IPv6: the two addresses. Then the two ports, if they are wanted and TCP, UDP or SCTP directly follows the
 *       header of a packet that is no fragment. So the first fragment goes with the others, which have no ports.
 *   <li>Frames to the addresses of IEEE 802.1's control protocols: none, so that all take one path (RFC 6391 §8).
 *   <li>Anything else: the two MAC addresses.
 * </ul>
 */
public final class FlowHash {
    /** The odd number nearest to 2^32 divided by the golden ratio. */
    private static final int MULTIPLIER = 0x9E37_79B9;

    private static final int IPV4_HEADER = 20;
    private static final int IPV6_HEADER = 40;
    private static final int TCP = 6;
    private static final int SCTP = 132;
    private static final int MORE_FRAGMENTS_AND_OFFSET = 0x3FFF;

    /** The first five bytes of 01:80:C2:00:00:xx. */
    private static final long CONTROL_ADDRESSES = 0x01_80C2_0000L;

    private static final int UNRESERVED_LABELS = LabelEntry.MAX_LABEL + 1 - LabelEntry.FIRST_UNRESERVED;

    private FlowHash() {}

    /** The number of the frame that is a buffer's readable bytes, which must hold an Ethernet header. */
    public static int of(ByteBuf frame, boolean withPorts) {
        int ip = Ethernet.payload(frame);
        int type = frame.getUnsignedShort(ip - 2);
        int size = frame.writerIndex() - ip;
        int hash;
        if (type == Ethernet.IPV4 && size >= IPV4_HEADER) {
            hash = words(frame, ip + 12, 2);
            if (withPorts && (frame.getShort(ip + 6) & MORE_FRAGMENTS_AND_OFFSET) == 0) {
                hash = ports(hash, frame, frame.getUnsignedByte(ip + 9), ip + 4 * (frame.getByte(ip) & 0xF));
            }
        } else if (type == Ethernet.IPV6 && size >= IPV6_HEADER) {
            // IPv6's own flow label is left out, since hosts change it during a connection.
            hash = words(frame, ip + 8, 8);
            if (withPorts) {
                hash = ports(hash, frame, frame.getUnsignedByte(ip + 6), ip + IPV6_HEADER);
            }
        } else {
            boolean control = frame.getLong(frame.readerIndex()) >>> 24 == CONTROL_ADDRESSES;
            hash = control ? 0 : words(frame, frame.readerIndex(), 3);
        }
        return mix(hash, 0);
    }

    /** The number of a flow that is known only by a label. */
    public static int ofLabel(int label) {
        return mix(mix(0, label), 0);
    }

    /** The label stack entry of a flow. Its label is never a reserved one, and its TTL is 1 (RFC 6391 §1.3). */
    public static int labelEntry(int flow) {
        return LabelEntry.of(
                LabelEntry.FIRST_UNRESERVED + Integer.remainderUnsigned(flow, UNRESERVED_LABELS), 0, true, 1);
    }

    /** Which of some ways, counted from 0, a flow takes. */
    public static int choose(int flow, int ways) {
        return ((flow >>> 16) * ways) >>> 16;
    }

    private static int ports(int hash, ByteBuf frame, int protocol, int at) {
        boolean hasPorts = protocol == TCP || protocol == IpPacket.UDP || protocol == SCTP;
        return hasPorts && at + Integer.BYTES <= frame.writerIndex() ? mix(hash, frame.getInt(at)) : hash;
    }

    private static int words(ByteBuf frame, int at, int count) {
        int hash = 0;
        for (int word = 0; word < count; word++) {
            hash = mix(hash, frame.getInt(at + word * Integer.BYTES));
        }
        return hash;
    }

    private static int mix(int hash, int word) {
        int product = (hash ^ word) * MULTIPLIER;
        return product ^ (product >>> 15);
    }
}
