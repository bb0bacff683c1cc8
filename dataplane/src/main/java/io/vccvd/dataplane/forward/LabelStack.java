package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.LabelEntry;

/** Reads a label stack where it lies in a packet (RFC 3032 §2.1). Positions are indexes of the buffer. */
final class LabelStack {
    static final int NO_BOTTOM = -1;

    private static final int MAX_DEPTH = 16;

    private LabelStack() {}

    /** The position of the entry with the S bit, in the stack that starts at the reader index. */
    static int findBottom(ByteBuf packet) {
        int end = Math.min(packet.writerIndex(), packet.readerIndex() + MAX_DEPTH * LabelEntry.SIZE);
        for (int at = packet.readerIndex(); at + LabelEntry.SIZE <= end; at += LabelEntry.SIZE) {
            if (LabelEntry.bottom(packet.getInt(at))) {
                return at;
            }
        }
        return NO_BOTTOM;
    }

    static int labelAt(ByteBuf packet, int at) {
        return LabelEntry.label(packet.getInt(at));
    }

    /** Whether the stack at the reader index, which must have a bottom, marks the OAM of an LSP or of a pseudowire. */
    static boolean marksOam(ByteBuf packet) {
        for (int at = packet.readerIndex(); ; at += LabelEntry.SIZE) {
            int entry = packet.getInt(at);
            if (LabelEntry.label(entry) == LabelEntry.GAL || LabelEntry.label(entry) == LabelEntry.ROUTER_ALERT) {
                return true;
            }
            if (LabelEntry.bottom(entry)) {
                int next = at + LabelEntry.SIZE;
                // A flow label has a TTL of 1 too, and then that of the label above it counts.
                boolean flowLabel = at > packet.readerIndex() && FlowLabels.looksLikeOne(entry);
                // Without a control word, a customer's MAC address stands where the channel's header would.
                return LabelEntry.ttl(flowLabel ? packet.getInt(at - LabelEntry.SIZE) : entry) == 1
                        || (next + Ach.SIZE <= packet.writerIndex() && (packet.getInt(next) & ~0xFF) == Ach.of(0));
            }
        }
    }
}
