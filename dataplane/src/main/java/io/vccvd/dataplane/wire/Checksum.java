package io.vccvd.dataplane.wire;

import io.netty.buffer.ByteBuf;

/** The Internet checksum (RFC 1071). */
public final class Checksum {
    private Checksum() {}

    /** Adds up a range as 16-bit words, without folding the carries. */
    public static long sum(ByteBuf buffer, int index, int length) {
        long sum = 0;
        int end = index + length;
        int at = index;
        for (; at + 4 <= end; at += 4) {
            sum += buffer.getUnsignedInt(at);
        }
        if (at + 2 <= end) {
            sum += buffer.getUnsignedShort(at);
            at += 2;
        }
        return at < end ? sum + ((long) buffer.getUnsignedByte(at) << 8) : sum;
    }

    /** Folds and complements a sum. It is 0 when the sum included a correct checksum field. */
    public static int finish(long sum) {
        long folded = sum;
        while (folded >>> 16 != 0) {
            folded = (folded & 0xFFFF) + (folded >>> 16);
        }
        return (int) ~folded & 0xFFFF;
    }

    /** The checksum of the UDP, TCP or ICMP message at {@code message}, inside the IP packet at {@code header}. */
    public static int transport(ByteBuf buffer, int header, int protocol, int message, int length) {
        long sum = sum(buffer, message, length);
        if (protocol != IpPacket.ICMP) {
            boolean v6 = IpPacket.version(buffer, header) == 6;
            sum += (v6 ? sum(buffer, header + 8, 32) : sum(buffer, header + 12, 8)) + protocol + length;
        }
        return finish(sum);
    }
}
