package io.vccvd.dataplane.ping;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;

/** A view of the sub-TLV of a Target FEC Stack that stands for the pseudowire's label. */
final class TargetFec {
    private static final int L2_VPN_ENDPOINT = 8;
    private static final int FEC_128_DEPRECATED = 9;
    private static final int FEC_128 = 10;
    private static final int FEC_129 = 11;
    private static final int FEC_128_IPV6 = 24;
    private static final int FEC_129_IPV6 = 25;

    private ByteBuf buffer = Unpooled.EMPTY_BUFFER;
    private int type;
    private int value;
    private int length;

    void wrap(ByteBuf bytes, Tlvs subTlv) {
        buffer = bytes;
        type = subTlv.type();
        value = subTlv.value();
        length = subTlv.length();
    }

    /** Whether a sub-type is one of RFC 8029 §3.2 or RFC 6829. Those that name no pseudowire have no mapping here. */
    static boolean isKnown(int type) {
        return (type >= 1 && type <= 16 && type != 5) || type == FEC_128_IPV6 || type == FEC_129_IPV6;
    }

    /** Some routers count the two bytes of padding in the length, so a longer value is accepted. */
    boolean isComplete() {
        return length
                >= switch (type) {
                    case FEC_128_DEPRECATED -> 10;
                    case L2_VPN_ENDPOINT, FEC_128 -> 14;
                    case FEC_129 -> 16;
                    case FEC_128_IPV6 -> 38;
                    case FEC_129_IPV6 -> 40;
                    default -> 0;
                };
    }

    boolean isFec128() {
        return type == FEC_128 || type == FEC_128_DEPRECATED || type == FEC_128_IPV6;
    }

    int pwId() {
        return buffer.getInt(afterAddresses());
    }

    /** Whether this is the given pseudowire as its far end would write it: the sender's address is our remote one. */
    boolean names(PseudowireFec fec) {
        if (!isFec128() || fec.local().v6() != (type == FEC_128_IPV6)) {
            return false;
        }
        int at = afterAddresses();
        return (type == FEC_128_DEPRECATED || fec.remote().isAt(buffer, value))
                && fec.local().isAt(buffer, at - fec.local().size())
                && pwId() == fec.pwId()
                && buffer.getUnsignedShort(at + 4) == fec.pwType();
    }

    private int afterAddresses() {
        return value
                + switch (type) {
                    case FEC_128_DEPRECATED -> 4;
                    case FEC_128_IPV6 -> 32;
                    default -> 8;
                };
    }
}
