package io.vccvd.dataplane.port;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** One message of rtnetlink: a header, a structure that depends on its type, and attributes. */
record NetlinkMessage(int type, ByteBuffer body) {
    static final int ERROR = 2;
    static final int NEW_LINK = 16;
    static final int DELETE_LINK = 17;
    static final int GET_LINK = 18;
    static final int NEW_ADDRESS = 20;
    static final int DELETE_ADDRESS = 21;
    static final int GET_ADDRESS = 22;
    static final int NEW_ROUTE = 24;
    static final int GET_ROUTE = 26;
    static final int NEW_NEIGHBOUR = 28;
    static final int DELETE_NEIGHBOUR = 29;
    static final int GET_NEIGHBOUR = 30;

    private static final int HEADER = 16;
    private static final int ATTRIBUTE_HEADER = 4;
    private static final int ATTRIBUTE_TYPE_MASK = 0x3FFF;

    /** The messages in the first {@code size} bytes of a datagram. One that was cut short keeps what it has. */
    static List<NetlinkMessage> split(ByteBuffer datagram, int size) {
        List<NetlinkMessage> messages = new ArrayList<>();
        for (int at = 0; at + HEADER <= size && datagram.getInt(at) >= HEADER; at += aligned(datagram.getInt(at))) {
            int length = Math.min(datagram.getInt(at), size - at);
            messages.add(new NetlinkMessage(datagram.getShort(at + 4), slice(datagram, at + HEADER, length - HEADER)));
        }
        return messages;
    }

    /** The same message with one more attribute. */
    NetlinkMessage with(int attribute, byte[] value) {
        return new NetlinkMessage(
                type,
                Port.struct(body.capacity() + aligned(ATTRIBUTE_HEADER + value.length))
                        .put(body.duplicate().clear())
                        .putShort((short) (ATTRIBUTE_HEADER + value.length))
                        .putShort((short) attribute)
                        .put(value));
    }

    ByteBuffer encode(int flags) {
        return Port.struct(HEADER + body.capacity())
                .putInt(HEADER + body.capacity())
                .putShort((short) type)
                .putShort((short) flags)
                .putLong(0)
                .put(body.duplicate().clear());
    }

    /** The value of an attribute, among those that follow a structure of some size. */
    Optional<ByteBuffer> attribute(int structure, int wanted) {
        for (int at = structure; at + ATTRIBUTE_HEADER <= body.capacity(); ) {
            int length = Short.toUnsignedInt(body.getShort(at));
            if (length < ATTRIBUTE_HEADER || at + length > body.capacity()) {
                break;
            }
            if ((body.getShort(at + 2) & ATTRIBUTE_TYPE_MASK) == wanted) {
                return Optional.of(slice(body, at + ATTRIBUTE_HEADER, length - ATTRIBUTE_HEADER));
            }
            at += aligned(length);
        }
        return Optional.empty();
    }

    private static ByteBuffer slice(ByteBuffer bytes, int start, int length) {
        return Port.struct(length).put(0, bytes, start, length);
    }

    private static int aligned(int length) {
        return (length + 3) & ~3;
    }
}
