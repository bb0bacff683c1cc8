package io.vccvd.dataplane.ping;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;

/** A cursor over LSP ping's TLVs or sub-TLVs, each padded to four bytes (RFC 8029 §3). */
final class Tlvs {
    static final int HEADER = 4;

    private ByteBuf buffer = Unpooled.EMPTY_BUFFER;
    private int current;
    private int next;
    private int end;

    void over(ByteBuf bytes, int from, int to) {
        buffer = bytes;
        next = from;
        end = to;
    }

    /** Goes over the sub-TLVs of another cursor's current TLV. */
    void inside(Tlvs outer) {
        over(outer.buffer, outer.value(), outer.value() + outer.length());
    }

    ByteBuf buffer() {
        return buffer;
    }

    ByteBuf slice() {
        return buffer.slice(value(), length());
    }

    /** Steps to the next whole TLV. The last one may lack its padding. */
    boolean advance() {
        if (next + HEADER > end || next + HEADER + buffer.getUnsignedShort(next + 2) > end) {
            return false;
        }
        current = next;
        next = value() + padded(length());
        return true;
    }

    /** Once {@link #advance} has returned false: whether it stopped at a TLV that runs past the end. */
    boolean truncated() {
        return next < end;
    }

    int type() {
        return buffer.getUnsignedShort(current);
    }

    /** Whether a receiver that does not know this type may ignore it. */
    boolean optional() {
        return type() >= 0x8000;
    }

    int length() {
        return buffer.getUnsignedShort(current + 2);
    }

    int value() {
        return current + HEADER;
    }

    void copyTo(ByteBuf out) {
        out.writeBytes(buffer, current, HEADER + length()).writeZero(padded(length()) - length());
    }

    static int padded(int length) {
        return (length + 3) & ~3;
    }
}
