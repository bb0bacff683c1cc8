package io.vccvd.dataplane.ping;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.LabelEntry;

/**
 * The Downstream Detailed Mapping TLV and its deprecated forerunner (RFC 8029 §3.4, A.2). Ours have the address type
 * Non IP and no interface numbers (RFC 6426 §2.1), so that only the label is verified.
 */
public final class DownstreamMapping {
    public static final int DEPRECATED = 2;
    public static final int DETAILED = 20;

    private static final int IPV4_UNNUMBERED = 2;
    private static final int IPV6_NUMBERED = 3;
    private static final int IPV6_UNNUMBERED = 4;
    private static final int NON_IP = 5;
    private static final int ALL_ROUTERS = 0xE000_0002;
    private static final int SHORTEST = 16;
    private static final int LABEL_STACK = 2;
    private static final int STATIC = 1;

    private DownstreamMapping() {}

    /** Appends a TLV of either type. A label of 0 is one that is not known. */
    public static void write(ByteBuf out, int type, int mtu, int label) {
        int stack = label == 0 ? 0 : LabelEntry.SIZE + (type == DETAILED ? Tlvs.HEADER : 0);
        out.writeShort(type).writeShort(SHORTEST + stack);
        out.writeShort(mtu).writeByte(NON_IP).writeByte(0).writeLong(0).writeInt(type == DETAILED ? stack : 0);
        if (label != 0) {
            if (type == DETAILED) {
                out.writeShort(LABEL_STACK).writeShort(LabelEntry.SIZE);
            }
            out.writeInt(LabelEntry.of(label, 0, true, STATIC));
        }
    }

    /** The innermost label of a TLV's value, or 0 if it names none. */
    public static int label(int type, ByteBuf value) {
        int fixed = fixedSize(value);
        if (fixed > value.readableBytes()) {
            return 0;
        }
        int from = fixed + value.getUnsignedShort(fixed - 2);
        int to = value.readableBytes();
        if (type == DETAILED) {
            Tlvs subTlvs = new Tlvs();
            for (subTlvs.over(value, fixed, to), from = to; from == to && subTlvs.advance(); ) {
                if (subTlvs.type() == LABEL_STACK) {
                    from = subTlvs.value();
                    to = from + subTlvs.length();
                }
            }
        }
        return to - from < LabelEntry.SIZE ? 0 : LabelEntry.label(value.getInt(to - LabelEntry.SIZE));
    }

    static boolean isWhole(ByteBuf value) {
        return fixedSize(value) <= value.readableBytes();
    }

    /** Whether the whole value in a request agrees with how it arrived. No interface has a number here. */
    static boolean agrees(int type, ByteBuf value, int arrivalLabel) {
        int addressType = value.getByte(2);
        if (addressType == NON_IP && value.getInt(4) != 0 && value.getInt(8) != 0) {
            return false;
        }
        int label = label(type, value);
        return label == 0
                || label == arrivalLabel
                || (addressType == IPV4_UNNUMBERED && value.getInt(4) == ALL_ROUTERS);
    }

    private static int fixedSize(ByteBuf value) {
        return switch (value.readableBytes() < SHORTEST ? NON_IP : value.getByte(2)) {
            case IPV6_NUMBERED -> 40;
            case IPV6_UNNUMBERED -> 28;
            default -> SHORTEST;
        };
    }
}
