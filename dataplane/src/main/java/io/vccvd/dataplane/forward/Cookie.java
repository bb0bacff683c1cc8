package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import java.util.HexFormat;

/**
 * An L2TPv3 cookie (RFC 3931 §4.1).
 *
 * @param length 0, 4 or 8 bytes
 */
public record Cookie(long value, int length) {
    private static final Cookie NONE = new Cookie(0, 0);

    public static Cookie parse(String hex) {
        return hex.isEmpty() ? NONE : new Cookie(HexFormat.fromHexDigitsToLong(hex), hex.length() / 2);
    }

    /** Reads a cookie of this length, and says whether it is this one. The time does not depend on where they differ. */
    boolean readMatches(ByteBuf packet) {
        return length == 0 || value == (length == Long.BYTES ? packet.readLong() : packet.readUnsignedInt());
    }

    void write(ByteBuf out) {
        if (length == Long.BYTES) {
            out.writeLong(value);
        } else if (length == Integer.BYTES) {
            out.writeInt((int) value);
        }
    }

    /** Without the value, which is a secret. */
    @Override
    public String toString() {
        return "a cookie of " + length + " bytes";
    }
}
