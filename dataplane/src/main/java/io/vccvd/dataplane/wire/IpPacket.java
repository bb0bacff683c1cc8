package io.vccvd.dataplane.wire;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.Internal;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/** A view of the IPv4 or IPv6 packet inside a VCCV message. It is valid until the next {@link #parse}. */
public final class IpPacket {
    /** The TOS byte of CS6. Its top three bits are the MPLS traffic class, 6. */
    public static final int NETWORK_CONTROL = 0xC0;

    public static final int FIRST_DYNAMIC_PORT = 49152;

    public static final int ICMP = 1;
    public static final int UDP = 17;
    public static final int ICMPV6 = 58;

    static final int HOP_BY_HOP = 0;
    static final int IPV4_HEADER = 20;
    static final int IPV6_HEADER = 40;
    static final int UDP_HEADER = 8;

    private ByteBuf buffer = Unpooled.EMPTY_BUFFER;
    private int header;
    private int message;
    private int end;
    private int protocol;
    private boolean v6;

    public static int version(ByteBuf buffer, int header) {
        return buffer.getUnsignedByte(header) >> 4;
    }

    /**
     * Checks the readable bytes and narrows them to the UDP payload, or to the whole message of another protocol.
     * Padding after the packet is cut off.
     *
     * @return why the packet cannot be used, or null
     */
    public @Nullable Discard parse(ByteBuf packet) {
        buffer = packet;
        header = packet.readerIndex();
        if (packet.readableBytes() < IPV4_HEADER) {
            return Discard.MALFORMED;
        }
        Discard fault = switch (version(packet, header)) {
            case 4 -> parseV4();
            case 6 -> parseV6();
            default -> Discard.MALFORMED;
        };
        return fault != null ? fault : parseMessage();
    }

    private @Nullable Discard parseV4() {
        v6 = false;
        message = header + (buffer.getByte(header) & 0xF) * 4;
        end = header + buffer.getUnsignedShort(header + 2);
        protocol = buffer.getUnsignedByte(header + 9);
        if (message < header + IPV4_HEADER || end < message || end > buffer.writerIndex()) {
            return Discard.MALFORMED;
        }
        if (Checksum.finish(Checksum.sum(buffer, header, message - header)) != 0) {
            return Discard.BAD_CHECKSUM;
        }
        boolean fragment = (buffer.getShort(header + 6) & 0x3FFF) != 0;
        return fragment ? Discard.UNKNOWN_PAYLOAD : null;
    }

    private @Nullable Discard parseV6() {
        v6 = true;
        message = header + IPV6_HEADER;
        end = message + buffer.getUnsignedShort(header + 4);
        protocol = buffer.getUnsignedByte(header + 6);
        if (end > buffer.writerIndex()) {
            return Discard.MALFORMED;
        }
        if (protocol == HOP_BY_HOP) {
            if (end < message + 8) {
                return Discard.MALFORMED;
            }
            protocol = buffer.getUnsignedByte(message);
            message += 8 + 8 * buffer.getUnsignedByte(message + 1);
        }
        return message > end ? Discard.MALFORMED : null;
    }

    private @Nullable Discard parseMessage() {
        int length = end - message;
        boolean udp = protocol == UDP;
        if (udp || isIcmp()) {
            if (length < UDP_HEADER || (udp && buffer.getUnsignedShort(message + 4) != length)) {
                return Discard.MALFORMED;
            }
            boolean unchecked = udp && !v6 && buffer.getShort(message + 6) == 0;
            if (!unchecked && Checksum.transport(buffer, header, protocol, message, length) != 0) {
                return Discard.BAD_CHECKSUM;
            }
        }
        buffer.setIndex(udp ? message + UDP_HEADER : message, end);
        return null;
    }

    public boolean v6() {
        return v6;
    }

    public boolean isUdp() {
        return protocol == UDP;
    }

    public boolean isIcmp() {
        return protocol == (v6 ? ICMPV6 : ICMP);
    }

    public int size() {
        return end - header;
    }

    public int ttl() {
        return buffer.getUnsignedByte(header + (v6 ? 7 : 8));
    }

    /** The type of service or traffic class byte. */
    public int tos() {
        return v6 ? (buffer.getUnsignedShort(header) >> 4) & 0xFF : buffer.getUnsignedByte(header + 1);
    }

    public int sourcePort() {
        return buffer.getUnsignedShort(message);
    }

    public int destinationPort() {
        return buffer.getUnsignedShort(message + 2);
    }

    /** Appends the source address to another buffer. */
    void copySource(ByteBuf out) {
        out.writeBytes(buffer, header + (v6 ? 8 : 12), v6 ? 16 : 4);
    }

    /** The source, in either version. */
    @Internal
    public InetAddress source() {
        return IpAddress.read(buffer.slice(header + (v6 ? 8 : 12), v6 ? 16 : 4), v6);
    }

    /** The source of an IPv4 packet. */
    public InetAddress sourceV4() {
        return IpAddress.readV4(buffer.slice(header + 12, 4));
    }

    public InetAddress destinationV4() {
        return IpAddress.readV4(buffer.slice(header + 16, 4));
    }
}
