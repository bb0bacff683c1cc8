package io.vccvd.dataplane.wire;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;

/** Recognises OAM by its shape alone, in a packet whose headers do not say that it is OAM. */
@Internal
public final class OamSignature {
    private static final int SHORTEST_BFD = 24;
    private static final int LONGEST_BFD = 52;

    private static final int IPV4_HEADER = 20;
    private static final int IPV6_HEADER = 40;
    private static final int LSP_PING_PORT = 3503;

    private OamSignature() {}

    /**
     * Whether an MPLS payload is an associated channel header and one OAM message. A frame would need one of a few
     * destination addresses, and a source address and a type that spell the rest of the headers, its own length among them.
     */
    public static boolean isChannelPacket(ByteBuf payload) {
        int word = payload.getInt(payload.readerIndex());
        if (word != Ach.of(Ach.channelType(word))) {
            return false;
        }
        int at = payload.readerIndex() + Ach.SIZE;
        int size = payload.writerIndex() - at;
        // No frame on a wire is so short, and a packet that is may have been padded by the core's Ethernet.
        boolean small = payload.readableBytes() < Ethernet.SHORTEST;
        return switch (Ach.channelType(word)) {
            case Ach.BFD, Ach.SBFD, Ach.CC, Ach.CV -> small && isBfdAt(payload, at, size);
            case Ach.IPV4 -> isIpv4At(payload, at, size, small);
            case Ach.IPV6 -> isIpv6At(payload, at, size);
            default -> small && LossAndDelay.isHeader(word) && size >= 4 && payload.getUnsignedShort(at + 2) == size;
        };
    }

    /** Whether an MPLS payload is one ping or BFD packet in IP, as CC type 3 has it without a control word. */
    public static boolean isIpPacket(ByteBuf payload) {
        int at = payload.readerIndex();
        int size = payload.readableBytes();
        return isIpv4At(payload, at, size, size < Ethernet.SHORTEST) || isIpv6At(payload, at, size);
    }

    /**
     * Whether OAM, from the end of its labels on, is of a kind that a switching PE sends by itself: a status message, an
     * echo reply that is not the far end's success (RFC 6073 §9.6), or route verification, whose channel type is above 255.
     */
    public static boolean mayBeFromSwitchingPe(ByteBuf payload) {
        int word = payload.getInt(payload.readerIndex());
        int at = payload.readerIndex() + (Ach.isAch(word) ? Ach.SIZE : 0);
        if (word == Ach.of(Ach.STATUS) || (Ach.isAch(word) && Ach.channelType(word) > 0xFF)) {
            return true;
        } else if (word == Ach.of(Ach.ON_DEMAND_CV)) {
            return isTransitReplyAt(payload, at);
        } else if (payload.writerIndex() - at < IPV4_HEADER) {
            return false;
        }
        boolean v6 = IpPacket.version(payload, at) == 6;
        int udp = at + (v6 ? IPV6_HEADER : 4 * (payload.getByte(at) & 0xF));
        return payload.getUnsignedByte(at + (v6 ? 6 : 9)) == IpPacket.UDP
                && isTransitReplyAt(payload, udp + IpPacket.UDP_HEADER)
                && payload.getUnsignedShort(udp) == LSP_PING_PORT;
    }

    /** The message type is 2, and the return code is any but 3 (RFC 8029 §3). */
    private static boolean isTransitReplyAt(ByteBuf packet, int at) {
        return at + 8 <= packet.writerIndex() && packet.getByte(at + 4) == 2 && packet.getByte(at + 6) != 3;
    }

    private static boolean isBfdAt(ByteBuf packet, int at, int size) {
        return size >= SHORTEST_BFD
                && packet.getUnsignedByte(at) >> 5 == 1
                && packet.getUnsignedByte(at + 3) >= SHORTEST_BFD
                && packet.getUnsignedByte(at + 3) <= size;
    }

    private static boolean isIpv4At(ByteBuf packet, int at, int size, boolean mayBePadded) {
        if (size < IPV4_HEADER || IpPacket.version(packet, at) != 4) {
            return false;
        }
        int header = 4 * (packet.getByte(at) & 0xF);
        int length = packet.getUnsignedShort(at + 2);
        int protocol = packet.getUnsignedByte(at + 9);
        return (mayBePadded ? length <= size : length == size)
                && header >= IPV4_HEADER
                && header < length
                && (protocol == IpPacket.ICMP || protocol == IpPacket.UDP)
                && Checksum.finish(Checksum.sum(packet, at, header)) == 0;
    }

    /** IPv6 has no checksum of its header, so that of the message must be right. An LSP ping has hop-by-hop options. */
    private static boolean isIpv6At(ByteBuf packet, int at, int size) {
        if (size < IPV6_HEADER + 8
                || IpPacket.version(packet, at) != 6
                || packet.getUnsignedShort(at + 4) != size - IPV6_HEADER) {
            return false;
        }
        int protocol = packet.getUnsignedByte(at + 6);
        int message = at + IPV6_HEADER;
        if (protocol == 0) {
            protocol = packet.getUnsignedByte(message);
            message += 8 * (1 + packet.getUnsignedByte(message + 1));
        }
        return (protocol == IpPacket.ICMPV6 || protocol == IpPacket.UDP)
                && message < at + size
                && Checksum.transport(packet, at, protocol, message, at + size - message) == 0;
    }

    /** Whether exactly one message of a channel type that has no IP header lies between an index and the packet's end. */
    public static boolean isRawMessageAt(int channelType, ByteBuf packet, int at) {
        int size = packet.writerIndex() - at;
        return (channelType == Ach.BFD || channelType == Ach.SBFD)
                && size >= SHORTEST_BFD
                && size <= LONGEST_BFD
                && packet.getUnsignedByte(at) >> 5 == 1
                && packet.getUnsignedByte(at + 3) == size;
    }
}
