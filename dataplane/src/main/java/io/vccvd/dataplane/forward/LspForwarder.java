package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.DiscardSink;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.LabelEntry;
import io.vccvd.dataplane.wire.LossAndDelay;
import io.vccvd.dataplane.wire.OamClue;
import io.vccvd.dataplane.wire.Offender.Field;
import org.jspecify.annotations.Nullable;

/** Picks an LSP's OAM out, and carries out its entry's action on the rest. */
final class LspForwarder {
    /** Traffic of this class and above is OAM or control, and is marked so on an IP network. */
    private static final int CONTROL_CLASS = IpPacket.NETWORK_CONTROL >> 5;

    private LspForwarder() {}

    /** Takes a packet whose reader index is at the LSP's label. {@code bottom} is the index of its last label. */
    static void forward(
            Entry.LspLabel entry, ByteBuf packet, int bottom, MplsInput port, long sourceHigh, long sourceLow) {
        Discard fault = carryOut(entry, packet, bottom, port, sourceHigh, sourceLow);
        if (fault != null) {
            port.discard(entry, fault, clueOf(entry, fault, packet, bottom), sourceHigh, sourceLow);
        }
    }

    /** OAM that is for this node has a clue of its own. Of other packets, only the label is known. */
    private static long clueOf(Entry.LspLabel entry, Discard fault, ByteBuf packet, int bottom) {
        boolean gal = LabelStack.labelAt(packet, bottom) == LabelEntry.GAL;
        boolean dropped = entry.action() instanceof Action.Drop drop && drop.reason() == fault;
        long clue = dropped || fault == Discard.TTL_EXPIRED
                ? DiscardSink.NO_CLUE
                : OamClue.afterLabels(fault, packet, bottom + LabelEntry.SIZE, gal);
        return clue == DiscardSink.NO_CLUE ? Field.LABEL.of(entry.label()) : clue;
    }

    /** Returns why the packet was discarded, or null. */
    private static @Nullable Discard carryOut(
            Entry.LspLabel entry, ByteBuf packet, int bottom, MplsInput port, long sourceHigh, long sourceLow) {
        int last = packet.readerIndex();
        int stackEntry = packet.readInt();
        boolean ttlExpired = LabelEntry.ttl(stackEntry) <= 1;
        if (entry.endsHere() || ttlExpired) {
            while (last < bottom && LabelStack.labelAt(packet, packet.readerIndex()) == LabelEntry.ENTROPY_INDICATOR) {
                last += 2 * LabelEntry.SIZE;
                if (last > bottom) {
                    return Discard.MALFORMED;
                }
                packet.skipBytes(2 * LabelEntry.SIZE);
            }
            if (last == bottom) {
                return entry.oam().receiveAfterLabel(packet, ttlExpired);
            } else if (LabelStack.labelAt(packet, packet.readerIndex()) == LabelEntry.GAL) {
                return packet.readerIndex() == bottom
                        ? entry.oam().receiveAfterGal(packet.skipBytes(LabelEntry.SIZE), ttlExpired)
                        : Discard.MALFORMED;
            } else if (!entry.endsHere()) {
                return Discard.TTL_EXPIRED;
            }
        }
        switch (entry.action()) {
            case Action.Swap swap -> swap(swap, stackEntry, packet, bottom, entry.counters());
            case Action.Pop pop -> {
                entry.counters().count(FrameCounter.PACKETS_IN);
                if (pop.lsp() instanceof LspEgress lsp) {
                    lsp.popped(packet);
                }
                port.receivePopped(packet, pop.lsp(), sourceHigh, sourceLow);
            }
            case Action.Drop drop -> {
                return drop.reason();
            }
        }
        return null;
    }

    /**
     * OAM in transit keeps its place in the control band, so that a full link does not take its session down. Loss and
     * delay measurement keeps its place among the frames. {@code last} is the index of the last label.
     */
    private static void swap(Action.Swap action, int stackEntry, ByteBuf rest, int last, FrameCounters counters) {
        int trafficClass = LabelEntry.trafficClass(stackEntry);
        boolean bottom = LabelEntry.bottom(stackEntry);
        boolean isOam = !bottom && LabelStack.marksOam(rest) && !isMeasurement(rest, last + LabelEntry.SIZE);
        Egress link = action.tunnel().link();
        ByteBuf out = link.begin();
        action.tunnel().writeLabels(out, trafficClass);
        out.writeInt(LabelEntry.of(action.label(), trafficClass, bottom, LabelEntry.ttl(stackEntry) - 1))
                .writeBytes(rest);
        counters.count(FrameCounter.PACKETS_IN);
        counters.count(FrameCounter.PACKETS_OUT);
        if (isOam) {
            link.sendInOrder(trafficClass << 5, counters.discards());
        } else if (trafficClass >= CONTROL_CLASS) {
            link.sendFrame(trafficClass << 5, counters.discards());
        } else {
            link.sendFrame(counters.discards());
        }
    }

    private static boolean isMeasurement(ByteBuf packet, int header) {
        return header + Ach.SIZE <= packet.writerIndex() && LossAndDelay.isHeader(packet.getInt(header));
    }
}
