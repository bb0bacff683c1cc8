package io.vccvd.dataplane.ping;

import io.netty.buffer.ByteBuf;

/** ICMP and ICMPv6 echo messages (RFC 792, RFC 4443 §4). */
public final class IcmpEcho {
    private IcmpEcho() {}

    public static boolean isRequest(ByteBuf message, boolean v6) {
        return type(message) == (v6 ? 128 : 8);
    }

    public static boolean isReply(ByteBuf message, boolean v6) {
        return type(message) == replyType(v6);
    }

    /** Appends the reply to a request, with the checksum left at zero. */
    public static void writeReply(ByteBuf request, boolean v6, ByteBuf out) {
        out.writeInt(replyType(v6) << 24);
        out.writeBytes(request, request.readerIndex() + 4, request.readableBytes() - 4);
    }

    private static int type(ByteBuf message) {
        return message.getUnsignedByte(message.readerIndex());
    }

    private static int replyType(boolean v6) {
        return v6 ? 129 : 0;
    }
}
