package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.LabelEntry;

/**
 * Recognises a flow label in a stack that has arrived. Nothing marks one, and it may have the value of any pseudowire's or
 * LSP's label: only the label above it says what it is (RFC 6391 §3). The stack starts at the reader index, and
 * {@code bottom} is the index of its last entry.
 */
final class FlowLabels {
    private FlowLabels() {}

    /** Whether the last entry is in the place of a flow label, be one expected there or not. A GAL is not taken for one. */
    static boolean endStack(ForwardingTable table, ByteBuf packet, int bottom) {
        if (!hasLabelAbove(packet, bottom)
                || !(table.label(LabelStack.labelAt(packet, bottom - LabelEntry.SIZE))
                        instanceof Entry.PseudowireLabel above)) {
            return false;
        }
        int last = packet.getInt(bottom);
        int label = LabelEntry.label(last);
        if (above.flowLabel() != FlowLabelRule.ABSENT) {
            return label != LabelEntry.GAL;
        }
        // Otherwise it is more likely another service's packet, under a wrong transport label.
        return label >= LabelEntry.FIRST_UNRESERVED && (table.label(label) == null || looksLikeOne(last));
    }

    /**
     * The label to blame for a packet that has no entry under the label at {@code own}. On a node that takes flow labels,
     * what looks like one is passed over.
     */
    static int unknownLabel(ForwardingTable table, ByteBuf packet, int own) {
        boolean passOver = table.hasFlowLabels()
                && looksLikeOne(packet.getInt(own))
                && hasLabelAbove(packet, own)
                && LabelStack.labelAt(packet, own - LabelEntry.SIZE) >= LabelEntry.FIRST_UNRESERVED;
        return LabelStack.labelAt(packet, passOver ? own - LabelEntry.SIZE : own);
    }

    /** At the bottom, with the traffic class and the TTL of RFC 6391 §1.3. Only a few pings look the same. */
    static boolean looksLikeOne(int entry) {
        return LabelEntry.bottom(entry) && LabelEntry.trafficClass(entry) == 0 && LabelEntry.ttl(entry) <= 1;
    }

    /** An entropy label does not count, since it may have any value too (RFC 6790 §4.1). */
    private static boolean hasLabelAbove(ByteBuf packet, int at) {
        int above = at - LabelEntry.SIZE;
        return above == packet.readerIndex()
                || (above > packet.readerIndex()
                        && LabelStack.labelAt(packet, above - LabelEntry.SIZE) != LabelEntry.ENTROPY_INDICATOR);
    }
}
