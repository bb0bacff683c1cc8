package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.Ethernet;

/** Numbers the frames that a pseudowire sends. OAM may overtake frames, so it has no number. */
public final class SequenceNumbers {
    private final SequenceField field;
    private final boolean exceptIp;
    private int next;

    /** With {@code exceptIp}, frames that carry IP get no number (RFC 3931 §5.4.4). */
    public SequenceNumbers(SequenceField field, boolean exceptIp) {
        this.field = field;
        this.exceptIp = exceptIp;
        next = field.first();
    }

    /** The control word or the sublayer with which to send a frame. */
    public int wordFor(ByteBuf frame) {
        if (exceptIp && isIp(frame)) {
            return 0;
        }
        int number = next;
        next = field.after(number);
        return field.wordWith(number);
    }

    private static boolean isIp(ByteBuf frame) {
        int type = frame.getUnsignedShort(Ethernet.payload(frame) - 2);
        return type == Ethernet.IPV4 || type == Ethernet.IPV6;
    }
}
