package io.vccvd.dataplane.wire;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;

/** Writes the IP and UDP headers around a VCCV message: begin, append the message, then {@link #finish}. */
public final class IpWriter {
    public static final int UDP_HEADER = IpPacket.UDP_HEADER;

    private static final int DONT_FRAGMENT = 0x4000;

    private ByteBuf out = Unpooled.EMPTY_BUFFER;
    private int header;
    private int message;
    private int protocol;

    public IpWriter begin(ByteBuf buffer, IpAddress source, IpAddress destination, int protocol, int tos, int ttl) {
        beginFrom(buffer, source, protocol, tos, ttl);
        destination.write(out);
        message = out.writerIndex();
        return this;
    }

    /** Begins a packet to the source of a request, which must be of the same IP version. */
    public IpWriter beginReply(ByteBuf buffer, IpAddress source, IpPacket request, int protocol, int tos, int ttl) {
        beginFrom(buffer, source, protocol, tos, ttl);
        request.copySource(out);
        message = out.writerIndex();
        return this;
    }

    private void beginFrom(ByteBuf buffer, IpAddress source, int nextProtocol, int tos, int ttl) {
        out = buffer;
        header = buffer.writerIndex();
        protocol = nextProtocol;
        if (source.v6()) {
            out.writeInt(6 << 28 | tos << 20).writeShort(0).writeByte(protocol).writeByte(ttl);
        } else {
            out.writeByte(0x45).writeByte(tos).writeInt(0).writeShort(DONT_FRAGMENT);
            out.writeByte(ttl).writeByte(protocol).writeShort(0);
        }
        source.write(out);
    }

    /** The size of an IP header. */
    public static int headerSize(boolean v6, boolean routerAlert) {
        return (v6 ? IpPacket.IPV6_HEADER : IpPacket.IPV4_HEADER) + (routerAlert ? (v6 ? 8 : 4) : 0);
    }

    /** Adds the Router Alert option that LSP ping asks for (RFC 2113, RFC 7506), right after {@link #begin}. */
    public IpWriter routerAlert() {
        if (IpPacket.version(out, header) == 6) {
            out.setByte(header + 6, IpPacket.HOP_BY_HOP)
                    .writeByte(protocol)
                    .writeByte(0)
                    .writeInt(0x0502_0045)
                    .writeShort(0x0100);
        } else {
            out.setByte(header, 0x46).writeInt(0x9404_0000);
        }
        message = out.writerIndex();
        return this;
    }

    public void udp(int sourcePort, int destinationPort) {
        out.writeShort(sourcePort).writeShort(destinationPort).writeInt(0);
    }

    /** Fills in the lengths and checksums. An ICMP message must have been written with a zero checksum. */
    public void finish() {
        int end = out.writerIndex();
        if (IpPacket.version(out, header) == 6) {
            out.setShort(header + 4, end - header - IpPacket.IPV6_HEADER);
        } else {
            out.setShort(header + 2, end - header);
            out.setShort(header + 10, Checksum.finish(Checksum.sum(out, header, message - header)));
        }
        if (protocol == IpPacket.UDP) {
            out.setShort(message + 4, end - message);
            int checksum = Checksum.transport(out, header, protocol, message, end - message);
            out.setShort(message + 6, checksum == 0 ? 0xFFFF : checksum);
        } else if (protocol == IpPacket.ICMP || protocol == IpPacket.ICMPV6) {
            out.setShort(message + 2, Checksum.transport(out, header, protocol, message, end - message));
        }
    }
}
