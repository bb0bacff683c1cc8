package io.vccvd.dataplane.wire;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.wire.Offender.Field;

/**
 * Finds, in OAM that has been discarded, the field that explains why. The packet is read again here, so that the protocols
 * need to note nothing while they accept packets. Only fixed fields of headers are read, never a password or a digest.
 */
@Internal
public final class OamClue {
    /** In place of a channel type: the message is IP, and has no associated channel header. */
    public static final int BARE_IP = -1;

    private static final int BFD_PORT = 3784;
    private static final int SBFD_PORT = 7784;
    private static final int BFD_SIZE = 24;
    private static final int BFD_AUTHENTICATED = 0x04;
    private static final int BFD_MULTIPOINT = 0x01;
    private static final int BFD_KEY_ID = BFD_SIZE + 2;
    private static final int ECHO_SEQUENCE = 12;
    private static final int ICMP_SEQUENCE = 6;

    private OamClue() {}

    /** The clue of what follows a label stack, at an index. With {@code hasAch} it should begin with a channel's header. */
    public static long afterLabels(Discard reason, ByteBuf packet, int at, boolean hasAch) {
        if (!hasAch) {
            return of(reason, BARE_IP, packet, at);
        } else if (packet.writerIndex() - at < Ach.SIZE || !Ach.isAch(packet.getInt(at))) {
            return Field.SIZE.of(packet.writerIndex() - at);
        }
        int header = packet.getInt(at);
        return Ach.version(header) != 0
                ? Field.VERSION.of(Ach.version(header))
                : of(reason, Ach.channelType(header), packet, at + Ach.SIZE);
    }

    /** The clue of the message at an index, which is just after any associated channel header. */
    public static long of(Discard reason, int channelType, ByteBuf packet, int at) {
        if (reason == Discard.MALFORMED || reason == Discard.TOO_BIG) {
            return Field.SIZE.of(packet.writerIndex() - at);
        }
        long clue = reason == Discard.UNKNOWN_CHANNEL_TYPE
                ? DiscardSink.NO_CLUE
                : switch (channelType) {
                    case Ach.BFD, Ach.SBFD, Ach.CC, Ach.CV -> ofBfd(reason, packet, at);
                    case Ach.ON_DEMAND_CV -> ofEcho(reason, packet, at, at - Ach.SIZE);
                    case BARE_IP -> ofIp(reason, packet, at, at);
                    case Ach.LEGACY_IP, Ach.IPV4, Ach.IPV6 -> ofIp(reason, packet, at, at - Ach.SIZE);
                    default -> DiscardSink.NO_CLUE;
                };
        return clue != DiscardSink.NO_CLUE || channelType == BARE_IP ? clue : Field.CHANNEL_TYPE.of(channelType);
    }

    private static long ofIp(Discard reason, ByteBuf packet, int at, int labelsEnd) {
        int end = packet.writerIndex();
        if (end - at < IpPacket.IPV4_HEADER) {
            return DiscardSink.NO_CLUE;
        }
        boolean v6 = IpPacket.version(packet, at) == 6;
        int protocol = packet.getUnsignedByte(at + (v6 ? 6 : 9));
        int message = at + (v6 ? IpPacket.IPV6_HEADER : (packet.getByte(at) & 0xF) * 4);
        if (v6 && protocol == IpPacket.HOP_BY_HOP && end - message >= 2) {
            protocol = packet.getUnsignedByte(message);
            message += 8 + 8 * packet.getUnsignedByte(message + 1);
        }
        boolean laterFragment = !v6 && (packet.getShort(at + 6) & 0x1FFF) != 0;
        if (laterFragment || end - message < IpPacket.UDP_HEADER) {
            return Field.IP_PROTOCOL.of(protocol);
        } else if (protocol != IpPacket.UDP) {
            return reason == Discard.UNEXPECTED_REPLY
                    ? Field.SEQUENCE_NUMBER.of(packet.getUnsignedShort(message + ICMP_SEQUENCE))
                    : Field.IP_PROTOCOL.of(protocol);
        }
        int port = packet.getUnsignedShort(message + 2);
        boolean bfd = port == BFD_PORT || port == SBFD_PORT || packet.getUnsignedShort(message) == SBFD_PORT;
        if (bfd && reason == Discard.BAD_TTL) {
            return Field.TTL.of(packet.getUnsignedByte(at + (v6 ? 7 : 8)));
        }
        int payload = message + IpPacket.UDP_HEADER;
        long clue = bfd ? ofBfd(reason, packet, payload) : ofEcho(reason, packet, payload, labelsEnd);
        return clue != DiscardSink.NO_CLUE ? clue : Field.UDP_PORT.of(port);
    }

    private static long ofEcho(Discard reason, ByteBuf packet, int at, int labelsEnd) {
        if (reason == Discard.UNEXPECTED_REPLY && packet.writerIndex() - at >= ECHO_SEQUENCE + Integer.BYTES) {
            return Field.SEQUENCE_NUMBER.of(packet.getInt(at + ECHO_SEQUENCE));
        } else if (reason == Discard.BAD_TTL) {
            // The request wanted an answer only where the TTL of its label expired. So a TTL of 1 is a flow label's.
            int last = packet.getInt(labelsEnd - LabelEntry.SIZE);
            boolean below = LabelEntry.label(last) == LabelEntry.GAL
                    || (LabelEntry.ttl(last) <= 1 && labelsEnd >= 2 * LabelEntry.SIZE);
            int own = below ? packet.getInt(labelsEnd - 2 * LabelEntry.SIZE) : last;
            return Field.TTL.of(LabelEntry.ttl(own));
        }
        return DiscardSink.NO_CLUE;
    }

    /** The layout is that of RFC 5880 §4.1. */
    private static long ofBfd(Discard reason, ByteBuf packet, int at) {
        int size = packet.writerIndex() - at;
        if (size < BFD_SIZE) {
            return Field.SIZE.of(size);
        }
        return switch (reason) {
            case BFD_INVALID -> ofInvalidBfd(packet, at, size);
            case BFD_WRONG_DISCRIMINATOR -> Field.YOUR_DISCRIMINATOR.of(packet.getInt(at + 8));
            case WRONG_SOURCE, MIS_CONNECTIVITY -> Field.MY_DISCRIMINATOR.of(packet.getInt(at + 4));
            case BFD_AUTHENTICATION ->
                (packet.getByte(at + 1) & BFD_AUTHENTICATED) != 0 && size > BFD_KEY_ID
                        ? Field.KEY_ID.of(packet.getUnsignedByte(at + BFD_KEY_ID))
                        : Field.UNAUTHENTICATED.of(0);
            default -> DiscardSink.NO_CLUE;
        };
    }

    /** The first field that fails the checks of RFC 5880 §6.8.6. */
    private static long ofInvalidBfd(ByteBuf packet, int at, int size) {
        int version = packet.getUnsignedByte(at) >> 5;
        int flags = packet.getByte(at + 1) & 0x3F;
        int length = packet.getUnsignedByte(at + 3);
        if (version != 1) {
            return Field.VERSION.of(version);
        } else if (length < ((flags & BFD_AUTHENTICATED) != 0 ? BFD_KEY_ID : BFD_SIZE) || length > size) {
            return Field.SIZE.of(length);
        } else if (packet.getByte(at + 2) == 0) {
            return Field.MULTIPLIER.of(0);
        } else if ((flags & BFD_MULTIPOINT) != 0) {
            return Field.BFD_FLAGS.of(flags);
        }
        if (packet.getInt(at + 4) == 0) {
            return Field.MY_DISCRIMINATOR.of(0);
        }
        // What is left is Seamless BFD that is neither a sound request nor a sound response.
        return packet.getInt(at + 8) == 0 ? Field.YOUR_DISCRIMINATOR.of(0) : Field.BFD_FLAGS.of(flags);
    }
}
