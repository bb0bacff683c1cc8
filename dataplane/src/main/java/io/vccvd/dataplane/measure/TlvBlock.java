package io.vccvd.dataplane.measure;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * What the TLVs of a message ask for (RFC 6374 §3.5). Addresses are passed over, since every response is in band.
 *
 * @param padding the objects that are to be copied into the response, whole
 * @param interval the Session Query Interval, in milliseconds
 * @param unsupported whether there is a mandatory object that is not known here
 */
record TlvBlock(ByteBuf padding, OptionalLong interval, boolean loopback, boolean unsupported) {
    private static final int COPIED_PADDING = 0;
    private static final int RETURN_ADDRESS = 1;
    private static final int QUERY_INTERVAL = 2;
    private static final int LOOPBACK = 3;
    private static final int FIRST_OPTIONAL = 128;
    private static final int HEADER = 2;

    /** Reads a block of a size. Returns null if the packet is shorter than that, or an object has a wrong length. */
    static @Nullable TlvBlock read(ByteBuf in, int size) {
        if (size < 0 || size > in.readableBytes()) {
            return null;
        }
        ByteBuf padding = Unpooled.buffer(0);
        OptionalLong interval = OptionalLong.empty();
        boolean loopback = false;
        boolean unsupported = false;
        int end = in.readerIndex() + size;
        for (int at = in.readerIndex(); at < end; at += HEADER + in.getUnsignedByte(at + 1)) {
            if (at + HEADER > end) {
                return null;
            }
            int type = in.getUnsignedByte(at);
            int length = in.getUnsignedByte(at + 1);
            if (at + HEADER + length > end
                    || (type == QUERY_INTERVAL && length != Integer.BYTES)
                    || (type == LOOPBACK && length != 0)) {
                return null;
            }
            switch (type) {
                case COPIED_PADDING -> padding.writeBytes(in, at, HEADER + length);
                case QUERY_INTERVAL -> interval = OptionalLong.of(in.getUnsignedInt(at + HEADER));
                case LOOPBACK -> loopback = true;
                default -> unsupported |= type != RETURN_ADDRESS && type < FIRST_OPTIONAL;
            }
        }
        return new TlvBlock(padding, interval, loopback, unsupported);
    }

    /** Appends a Session Query Interval object. */
    static ByteBuf writeInterval(ByteBuf out, long millis) {
        return out.writeByte(QUERY_INTERVAL).writeByte(Integer.BYTES).writeInt((int) millis);
    }
}
