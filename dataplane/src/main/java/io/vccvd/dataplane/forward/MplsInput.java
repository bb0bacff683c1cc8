package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Ethernet;
import io.vccvd.dataplane.wire.LabelEntry;
import io.vccvd.dataplane.wire.OamSignature;
import io.vccvd.dataplane.wire.Offender.Field;
import org.jspecify.annotations.Nullable;

/**
 * Looks up the packets of one MPLS port, and tells OAM from customers' frames (RFC 3032, RFC 4385, RFC 5085 §5.1, RFC 6790
 * §4.1, RFC 7708). An LSP's label may be anywhere in the stack; a pseudowire's is the innermost, apart from a GAL or
 * a flow label (RFC 6391).
 */
public class MplsInput implements Ingress {
    private final String name;
    private final ForwardingTable table;
    private final DiscardCounters totals;

    /** Packets that have no entry are counted in {@code totals}. Offenders are shown with the port's name. */
    public MplsInput(String name, ForwardingTable table, DiscardCounters totals) {
        this.name = name;
        this.table = table;
        this.totals = totals;
    }

    @Override
    public final void receive(ByteBuf packet, long sourceHigh, long sourceLow) {
        int bottom = LabelStack.findBottom(packet);
        if (bottom == LabelStack.NO_BOTTOM) {
            discardMalformed(packet, sourceHigh, sourceLow);
        } else if (!table.labelHook().intercept(packet, bottom, this, sourceHigh, sourceLow)
                && !(table.hasLspLabels() && receiveOnLsp(packet, bottom, sourceHigh, sourceLow))) {
            receiveOnPseudowire(packet, bottom, null, sourceHigh, sourceLow);
        }
    }

    /** Takes the packet if one of its labels is an LSP's, and says whether it did. */
    @Internal
    public final boolean receiveOnLsp(ByteBuf packet, int bottom, long sourceHigh, long sourceLow) {
        int top = packet.readerIndex();
        int last = FlowLabels.endStack(table, packet, bottom) ? bottom - LabelEntry.SIZE : bottom;
        for (int at = top; at <= last; at += LabelEntry.SIZE) {
            int label = LabelStack.labelAt(packet, at);
            if (label == LabelEntry.ENTROPY_INDICATOR) {
                at += LabelEntry.SIZE;
            } else if (table.label(label) instanceof Entry.LspLabel entry) {
                PsnTunnel from = entry.tunnel().isSource(this, sourceHigh, sourceLow)
                        ? entry.tunnel()
                        : table.neighbours().find(this, sourceHigh, sourceLow);
                if (from == null) {
                    discard(entry, Discard.WRONG_SOURCE, Field.LABEL.of(label), sourceHigh, sourceLow);
                } else if (!from.isTransport(packet, top, at)) {
                    long clue = Field.LABEL.of(from.foreignLabel(packet, top, at));
                    discard(entry, Discard.WRONG_TRANSPORT_LABEL, clue, sourceHigh, sourceLow);
                } else {
                    LspForwarder.forward(entry, packet.readerIndex(at), bottom, this, sourceHigh, sourceLow);
                }
                return true;
            }
        }
        return false;
    }

    /** Takes what is left of a packet once the label of an LSP that ends here has been removed. */
    @Internal
    public final void receivePopped(ByteBuf packet, Egress lsp, long sourceHigh, long sourceLow) {
        int bottom = LabelStack.findBottom(packet);
        if (bottom == LabelStack.NO_BOTTOM) {
            discardMalformed(packet, sourceHigh, sourceLow);
        } else {
            receiveOnPseudowire(packet, bottom, lsp, sourceHigh, sourceLow);
        }
    }

    /** The packet came out of {@code lsp} or, if that is null, straight from the address. */
    private void receiveOnPseudowire(
            ByteBuf packet, int bottom, @Nullable Egress lsp, long sourceHigh, long sourceLow) {
        int top = packet.readerIndex();
        boolean gal = LabelStack.labelAt(packet, bottom) == LabelEntry.GAL;
        boolean flowLabel = FlowLabels.endStack(table, packet, bottom);
        int own = gal || flowLabel ? bottom - LabelEntry.SIZE : bottom;
        if (own < top) {
            discardMalformed(packet, sourceHigh, sourceLow);
            return;
        }
        int stackEntry = packet.getInt(own);
        if (!(table.label(LabelEntry.label(stackEntry)) instanceof Entry.PseudowireLabel entry)) {
            long clue = Field.LABEL.of(FlowLabels.unknownLabel(table, packet, own));
            totals.discard(Discard.UNKNOWN_LABEL, 1, clue, name, sourceHigh, sourceLow);
            if (gal && lsp == null) {
                table.labelHook().unknownLabel(packet, bottom, this, sourceHigh, sourceLow);
            }
            return;
        }
        boolean routerAlert = own > top && LabelStack.labelAt(packet, own - LabelEntry.SIZE) == LabelEntry.ROUTER_ALERT;
        int transportEnd = routerAlert ? own - LabelEntry.SIZE : own;
        PsnTunnel tunnel = entry.tunnel();
        if (lsp == null ? !tunnel.isSource(this, sourceHigh, sourceLow) : !lsp.equals(tunnel.link())) {
            mismatch(entry, Discard.WRONG_SOURCE, Field.LABEL.of(entry.label()), sourceHigh, sourceLow);
        } else if (!tunnel.isTransport(packet, top, transportEnd)) {
            long clue = Field.LABEL.of(tunnel.foreignLabel(packet, top, transportEnd));
            mismatch(entry, Discard.WRONG_TRANSPORT_LABEL, clue, sourceHigh, sourceLow);
        } else if (packet.readerIndex(bottom + LabelEntry.SIZE).readableBytes() < Ach.SIZE) {
            mismatch(entry, Discard.MALFORMED, Field.SIZE.of(packet.writerIndex() - top), sourceHigh, sourceLow);
        } else if (flowLabel && LabelStack.labelAt(packet, bottom) < LabelEntry.FIRST_UNRESERVED) {
            // Of the reserved labels, only the GAL has a meaning below a pseudowire's (RFC 6391 §3).
            discard(
                    entry,
                    Discard.MALFORMED,
                    Field.LABEL.of(LabelStack.labelAt(packet, bottom)),
                    sourceHigh,
                    sourceLow);
        } else {
            int word = packet.getInt(packet.readerIndex());
            boolean ttlExpired = LabelEntry.ttl(stackEntry) <= 1;
            OamReceiver.Marking marking = marking(entry.controlWord(), word, gal, routerAlert, ttlExpired);
            if (!routerAlert
                    && entry.action() instanceof Action.Transit transit
                    && SegmentForwarder.forward(entry, transit, packet, own, this, sourceHigh, sourceLow)) {
                return;
            }
            if (!entry.flowLabel().admits(flowLabel, marking, packet)) {
                mismatch(entry, Discard.FLOW_LABEL_MISMATCH, Field.LABEL.of(entry.label()), sourceHigh, sourceLow);
            } else if (marking == null) {
                receiveFrame(entry, word, packet, sourceHigh, sourceLow);
            } else {
                entry.oam().receive(packet, top, marking, ttlExpired);
            }
        }
    }

    /** What marks a packet as OAM, or null if it is a customer's frame. {@code word} is the first after the labels. */
    private static OamReceiver.@Nullable Marking marking(
            boolean controlWord, int word, boolean gal, boolean routerAlert, boolean ttlExpired) {
        if (gal) {
            return OamReceiver.Marking.GAL;
        } else if (routerAlert) {
            return OamReceiver.Marking.ROUTER_ALERT;
        } else if (controlWord) {
            return Ach.isAch(word) ? OamReceiver.Marking.ASSOCIATED_CHANNEL : null;
        }
        return ttlExpired ? OamReceiver.Marking.TTL_EXPIRY : null;
    }

    private void receiveFrame(Entry.PseudowireLabel entry, int word, ByteBuf payload, long sourceHigh, long sourceLow) {
        int size = payload.readableBytes();
        if (!entry.controlWord()) {
            if (OamSignature.isChannelPacket(payload)) {
                mismatch(entry, Discard.CONTROL_WORD_MISMATCH, Field.LABEL.of(entry.label()), sourceHigh, sourceLow);
            } else {
                Forwarder.fromPseudowire(entry, 0, payload, name, sourceHigh, sourceLow);
            }
        } else if (word >>> 28 != 0) {
            mismatch(entry, Discard.CONTROL_WORD_MISMATCH, Field.LABEL.of(entry.label()), sourceHigh, sourceLow);
        } else {
            // A packet that Ethernet may have padded can give its true length (RFC 4385 §3).
            int length = (word >> 16) & 0x3F;
            if (size < Ethernet.SHORTEST && length >= Ach.SIZE + Ethernet.HEADER && length < size) {
                payload.writerIndex(payload.readerIndex() + length);
            }
            Forwarder.fromPseudowire(entry, word, payload.skipBytes(Ach.SIZE), name, sourceHigh, sourceLow);
        }
    }

    private void discardMalformed(ByteBuf packet, long sourceHigh, long sourceLow) {
        totals.discard(Discard.MALFORMED, 1, Field.SIZE.of(packet.readableBytes()), name, sourceHigh, sourceLow);
    }

    /** Counts a packet that arrived at this port against the pseudowire or the LSP whose entry it matched. */
    final void discard(Entry entry, Discard reason, long clue, long sourceHigh, long sourceLow) {
        entry.counters().discards().discard(reason, 1, clue, name, sourceHigh, sourceLow);
    }

    private void mismatch(Entry.PseudowireLabel entry, Discard reason, long clue, long sourceHigh, long sourceLow) {
        discard(entry, reason, clue, sourceHigh, sourceLow);
        entry.oam().mismatched(reason);
    }
}
