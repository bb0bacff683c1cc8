package io.vccvd.dataplane.ping;

import io.netty.buffer.ByteBuf;

/** ICMP and ICMPv6 echo messages (RFC 792, RFC 4443 §4). */
public final class IcmpEcho {
    private static final int HEADER = 8;

    private IcmpEcho() {}

    public static boolean isRequest(ByteBuf message, boolean v6) {
        return type(message) == requestType(v6);
    }

    public static boolean isReply(ByteBuf message, boolean v6) {
        return type(message) == replyType(v6);
    }

    public static int identifier(ByteBuf message) {
        return message.getUnsignedShort(message.readerIndex() + 4);
    }

    public static int sequence(ByteBuf message) {
        return message.getUnsignedShort(message.readerIndex() + 6);
    }

    /** Appends a request of at least its header's size, with the checksum left at zero, and returns its size. */
    public static int writeRequest(ByteBuf out, boolean v6, int identifier, int sequence, int size) {
        out.writeInt(requestType(v6) << 24).writeShort(identifier).writeShort(sequence);
        for (int i = HEADER; i < size; i++) {
            out.writeByte(i);
        }
        return Math.max(HEADER, size);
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

    private static int requestType(boolean v6) {
        return v6 ? 128 : 8;
    }
}
