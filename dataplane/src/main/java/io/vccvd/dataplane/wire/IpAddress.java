package io.vccvd.dataplane.wire;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.vccvd.dataplane.Internal;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;

/** An address as the packet path needs it: two words that compare without allocating. IPv4 is in {@code low}. */
public record IpAddress(boolean v6, long high, long low) {
    public static IpAddress of(InetAddress address) {
        ByteBuffer bytes = ByteBuffer.wrap(address.getAddress());
        return bytes.remaining() == 4
                ? new IpAddress(false, 0, Integer.toUnsignedLong(bytes.getInt()))
                : new IpAddress(true, bytes.getLong(), bytes.getLong());
    }

    /** The address 127.0.0.0 + {@code host}, in its IPv4-mapped form for IPv6 (RFC 8029 §2.1). */
    public static IpAddress loopback(boolean v6, int host) {
        long address = 0x7F00_0000L | (host & 0xFF_FFFF);
        return new IpAddress(v6, 0, v6 ? 0xFFFF_0000_0000L | address : address);
    }

    /** Takes four bytes as an IPv4 address. */
    public static InetAddress readV4(ByteBuf in) {
        return read(in, false);
    }

    /** Takes four bytes as an IPv4 address, or sixteen as an IPv6 address. */
    @Internal
    public static InetAddress read(ByteBuf in, boolean v6) {
        try {
            return InetAddress.getByAddress(ByteBufUtil.getBytes(in.readSlice(v6 ? 16 : 4)));
        } catch (UnknownHostException e) {
            throw new IllegalStateException(e);
        }
    }

    /** An IPv4-mapped address stays an IPv6 one. */
    public InetAddress toInetAddress() {
        try {
            return v6
                    ? Inet6Address.getByAddress(
                            null,
                            ByteBuffer.allocate(16).putLong(high).putLong(low).array(),
                            -1)
                    : InetAddress.getByAddress(
                            ByteBuffer.allocate(4).putInt((int) low).array());
        } catch (UnknownHostException e) {
            throw new IllegalStateException(e);
        }
    }

    public void write(ByteBuf out) {
        if (v6) {
            out.writeLong(high).writeLong(low);
        } else {
            out.writeInt((int) low);
        }
    }
}
