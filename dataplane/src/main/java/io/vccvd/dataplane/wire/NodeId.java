package io.vccvd.dataplane.wire;

import io.netty.buffer.ByteBuf;
import java.net.Inet4Address;
import java.net.InetAddress;

/** An MPLS-TP node: an operator's Global_ID, and a Node_ID that is written as an IPv4 address (RFC 6370 §3, §4). */
public record NodeId(long globalId, InetAddress address) {
    public static final int SIZE = 8;

    public NodeId {
        if (globalId >>> Integer.SIZE != 0 || !(address instanceof Inet4Address)) {
            throw new IllegalArgumentException("a Global_ID and a Node_ID have 32 bits each");
        }
    }

    public static NodeId read(ByteBuf in) {
        return new NodeId(in.readUnsignedInt(), IpAddress.readV4(in));
    }

    public ByteBuf write(ByteBuf out) {
        return out.writeInt((int) globalId).writeBytes(address.getAddress());
    }

    /** In the notation of RFC 6370. */
    @Override
    public String toString() {
        return globalId + "::" + address.getHostAddress();
    }
}
