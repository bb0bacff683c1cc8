package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;

/**
 * Counts what an LSP carries, for direct loss measurement. Its pseudowires' OAM is left out (RFC 6374 §4.2.8), since that
 * overtakes frames. Both directions are judged by one rule, so the two ends count the same packets.
 */
public final class LspTraffic {
    private long sent;
    private long received;

    /** The packet that has been begun. */
    private ByteBuf out = Unpooled.EMPTY_BUFFER;

    private int start;

    public long sent() {
        return sent;
    }

    public long received() {
        return received;
    }

    void begin(ByteBuf buffer) {
        out = buffer;
        start = buffer.writerIndex();
    }

    /** Counts the packet that was begun, and is now whole. */
    void countSent() {
        int reader = out.readerIndex();
        if (!LabelStack.marksOam(out.readerIndex(start))) {
            sent++;
        }
        out.readerIndex(reader);
    }

    /** Counts a packet whose reader index is at the labels below the LSP's. */
    void countReceived(ByteBuf packet) {
        if (!LabelStack.marksOam(packet)) {
            received++;
        }
    }
}
