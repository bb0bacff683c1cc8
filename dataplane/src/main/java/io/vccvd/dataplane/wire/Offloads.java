package io.vccvd.dataplane.wire;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import java.util.zip.CRC32C;

/**
 * Finishes what a sender's kernel left to a network card: checksums, and the cutting of a large TCP or UDP packet into
 * frames. A packet socket sees frames before that has happened, or after a card has joined them together.
 */
public final class Offloads {
    private static final int TCP = 6;
    private static final int GRE = 47;
    private static final int GRE_HAS_CHECKSUM = 0x80;
    private static final int TCP_CHECKSUM = 16;
    private static final int UDP_CHECKSUM = 6;
    private static final int SCTP_CHECKSUM = 8;
    private static final int FIN_AND_PSH = 0x09;
    private static final int CWR = 0x80;

    /** The garbage collector frees it. A direct buffer of Netty's own would have to be released. */
    private final ByteBuf segment = Unpooled.wrappedBuffer(ByteBuffer.allocateDirect(1 << 17));

    private final CRC32C crc = new CRC32C();

    /** Fills in the checksum that covers the frame from {@code start} on, and says whether the offsets made sense. */
    public boolean finishChecksum(ByteBuf frame, int start, int offset) {
        int from = frame.readerIndex() + start;
        int end = frame.writerIndex();
        if (from + offset + (offset == SCTP_CHECKSUM ? 4 : 2) > end) {
            return false;
        }
        if (offset == SCTP_CHECKSUM) {
            frame.setInt(from + offset, 0);
            crc.reset();
            for (int at = from; at < end; at++) {
                crc.update(frame.getByte(at));
            }
            frame.setIntLE(from + offset, (int) crc.getValue());
        } else {
            // The field already holds the sum of the pseudo-header.
            int checksum = Checksum.finish(Checksum.sum(frame, from, end - from));
            frame.setShort(from + offset, checksum == 0 && offset == UDP_CHECKSUM ? 0xFFFF : checksum);
        }
        return true;
    }

    /**
     * Cuts a frame into segments, and says whether it could.
     *
     * @param start where the TCP or UDP header is in the frame; inside a tunnel, the inner one
     * @param size the most payload that a segment may have
     */
    public boolean segment(ByteBuf frame, int start, boolean tcp, int size, Consumer<ByteBuf> out) {
        int base = frame.readerIndex();
        int outer = Ethernet.payload(frame) - base;
        if (size == 0
                || start < outer + IpPacket.IPV4_HEADER
                || start + (tcp ? 20 : IpPacket.UDP_HEADER) > frame.readableBytes()) {
            return false;
        }
        int headers =
                start + (tcp ? Math.max(5, frame.getUnsignedByte(base + start + 12) >> 4) * 4 : IpPacket.UDP_HEADER);
        int inner = innerHeader(frame, outer, start);
        int payload = frame.readableBytes() - headers;
        for (int done = 0; inner >= 0 && done < payload; done += size) {
            int length = Math.min(size, payload - done);
            segment.clear().writeBytes(frame, base, headers).writeBytes(frame, base + headers + done, length);
            fixIp(inner, done / size);
            if (tcp) {
                fixTcp(inner, start, done, done + length == payload);
            } else {
                fixUdp(inner, start);
            }
            if (inner != outer && isIp(frame.getUnsignedShort(base + outer - 2))) {
                fixTunnel(outer, inner, done / size);
            }
            out.accept(segment);
        }
        return inner >= 0 && payload > 0;
    }

    /** The IP header that the transport header belongs to: the outer one, or one that ends right before it. */
    private static int innerHeader(ByteBuf frame, int outer, int start) {
        int base = frame.readerIndex();
        int rest = frame.readableBytes() - start;
        int v4 = start - IpPacket.IPV4_HEADER;
        int v6 = start - IpPacket.IPV6_HEADER;
        int afterOuter = outer
                + (isIp(frame.getUnsignedShort(base + outer - 2))
                        ? Math.max(IpPacket.IPV4_HEADER, headerLength(frame, base + outer))
                        : 1);
        if (v4 >= afterOuter
                && frame.getByte(base + v4) == 0x45
                && frame.getUnsignedShort(base + v4 + 2) == rest + IpPacket.IPV4_HEADER) {
            return v4;
        }
        if (v6 >= afterOuter
                && IpPacket.version(frame, base + v6) == 6
                && frame.getUnsignedShort(base + v6 + 4) == rest) {
            return v6;
        }
        return outer + headerLength(frame, base + outer) <= start ? outer : -1;
    }

    /** Where the TCP or UDP header of a plain IP frame is, for one that a card has joined together without saying. */
    public static int transportStart(ByteBuf frame) {
        int header = Ethernet.payload(frame);
        return header < frame.writerIndex() ? header - frame.readerIndex() + headerLength(frame, header) : 0;
    }

    private static boolean isIp(int etherType) {
        return etherType == Ethernet.IPV4 || etherType == Ethernet.IPV6;
    }

    private static int headerLength(ByteBuf frame, int header) {
        return IpPacket.version(frame, header) == 6 ? IpPacket.IPV6_HEADER : (frame.getByte(header) & 0xF) * 4;
    }

    private void fixIp(int header, int number) {
        int length = segment.writerIndex() - header;
        if (IpPacket.version(segment, header) == 6) {
            segment.setShort(header + 4, length - IpPacket.IPV6_HEADER);
        } else {
            segment.setShort(header + 2, length)
                    .setShort(header + 4, segment.getShort(header + 4) + number)
                    .setShort(header + 10, 0);
            segment.setShort(
                    header + 10, Checksum.finish(Checksum.sum(segment, header, headerLength(segment, header))));
        }
    }

    private void fixTcp(int header, int start, int done, boolean last) {
        int cleared = (last ? 0 : FIN_AND_PSH) | (done == 0 ? 0 : CWR);
        segment.setInt(start + 4, segment.getInt(start + 4) + done)
                .setByte(start + 13, segment.getByte(start + 13) & ~cleared);
        segment.setShort(start + TCP_CHECKSUM, 0);
        segment.setShort(
                start + TCP_CHECKSUM, Checksum.transport(segment, header, TCP, start, segment.writerIndex() - start));
    }

    private void fixUdp(int header, int start) {
        int length = segment.writerIndex() - start;
        segment.setShort(start + 4, length).setShort(start + UDP_CHECKSUM, 0);
        int checksum = Checksum.transport(segment, header, IpPacket.UDP, start, length);
        segment.setShort(start + UDP_CHECKSUM, checksum == 0 ? 0xFFFF : checksum);
    }

    /** A customer's own tunnel, such as VXLAN. */
    private void fixTunnel(int header, int inner, int number) {
        fixIp(header, number);
        int next = header + headerLength(segment, header);
        int protocol = segment.getByte(header + (IpPacket.version(segment, header) == 6 ? 6 : 9));
        if (next + IpPacket.UDP_HEADER > inner) {
            return;
        }
        if (protocol == GRE && (segment.getByte(next) & GRE_HAS_CHECKSUM) != 0) {
            segment.setShort(next + 4, 0);
            segment.setShort(next + 4, Checksum.finish(Checksum.sum(segment, next, segment.writerIndex() - next)));
        } else if (protocol == IpPacket.UDP) {
            if (segment.getShort(next + UDP_CHECKSUM) == 0) {
                segment.setShort(next + 4, segment.writerIndex() - next);
            } else {
                fixUdp(header, next);
            }
        }
    }
}
