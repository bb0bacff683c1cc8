package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Checksum;
import io.vccvd.dataplane.wire.Ethernet;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.OamSignature;

/**
 * Recognises an L2TPv3 payload that does not start where this end thinks, because the two ends disagree about a
 * cookie or a sublayer. It answers yes only on evidence that a real frame would not give.
 */
final class LayoutMismatch {
    private static final int WORD = 4;
    /** The LLC header after which a frame has its real type. */
    private static final int SNAP = 0xAAAA03;

    /** A cookie of eight bytes and a sublayer. */
    private static final int LARGEST_SHIFT = 12;

    /** The types that may rightly be followed by another type, or by anything at all, and the commonest. */
    private static final int[] USUAL_TYPES = {
        Ethernet.IPV4,
        Ethernet.IPV6,
        Ethernet.ARP,
        Ethernet.VLAN,
        Ethernet.SERVICE_VLAN,
        0x9100,
        0x9200,
        Ethernet.MPLS,
        0x8848,
        0x88E5,
        0x88E7,
        0x8909,
        0x893F,
        0x9300
    };

    private LayoutMismatch() {}

    /**
     * Whether an L2TPv3 payload starts a few words before or after the reader index.
     *
     * @param afterSublayer whether the four bytes before the readable ones were taken for a sublayer
     */
    static boolean isShifted(ByteBuf frame, boolean afterSublayer) {
        int start = frame.readerIndex();
        if (frame.readableBytes() < Ethernet.HEADER || isUsual(frame.getUnsignedShort(start + Ethernet.ADDRESSES))) {
            return false;
        }
        if (frame.readableBytes() >= Ethernet.HEADER + 3 && frame.getUnsignedMedium(start + Ethernet.HEADER) == SNAP) {
            return false;
        }
        // No destination address starts with four zero bytes, and every sublayer without a sequence number does.
        if (frame.getInt(start) == 0 || (afterSublayer && isFrameAt(frame, start - WORD))) {
            return true;
        }
        for (int shift = WORD; shift <= LARGEST_SHIFT; shift += WORD) {
            if (isFrameAt(frame, start + shift) || isOamAt(frame, start + shift)) {
                return true;
            }
        }
        return false;
    }

    private static boolean isOamAt(ByteBuf frame, int at) {
        int sublayer = frame.getInt(at - WORD);
        int channelType = Ach.channelType(sublayer);
        return (sublayer & 0xFFFF_FF00) == PwHeader.L2tp.V_BIT
                && (OamSignature.isRawMessageAt(channelType, frame, at) || isIpAt(frame, at));
    }

    private static boolean isFrameAt(ByteBuf frame, int at) {
        int payload = at + Ethernet.HEADER;
        if (payload + 8 > frame.writerIndex()) {
            return false;
        }
        int type = frame.getUnsignedShort(payload - 2);
        return type == Ethernet.ARP
                ? frame.getInt(payload) == (1 << 16 | Ethernet.IPV4)
                : (type == Ethernet.IPV4 || type == Ethernet.IPV6) && isIpAt(frame, payload);
    }

    private static boolean isIpAt(ByteBuf frame, int at) {
        int size = frame.writerIndex() - at;
        if (size >= 40 && IpPacket.version(frame, at) == 6) {
            return frame.getUnsignedShort(at + 4) == size - 40;
        }
        return size >= 20 && frame.getByte(at) == 0x45 && Checksum.finish(Checksum.sum(frame, at, 20)) == 0;
    }

    private static boolean isUsual(int type) {
        for (int usual : USUAL_TYPES) {
            if (type == usual) {
                return true;
            }
        }
        return false;
    }
}
