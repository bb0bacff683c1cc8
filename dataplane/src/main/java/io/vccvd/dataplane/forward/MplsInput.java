package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Ethernet;
import io.vccvd.dataplane.wire.LabelEntry;
import org.jspecify.annotations.Nullable;

/**
 * Looks up the packets of one MPLS port, and tells OAM from customers' frames (RFC 3032, RFC 4385, RFC 5085 §5.1, RFC 6790
 * §4.1, RFC 7708). An LSP's label may be anywhere in the stack; a pseudowire's is the innermost, apart from a GAL.
 */
public class MplsInput implements Ingress {
    private final ForwardingTable table;
    private final DiscardCounters totals;

    /** Packets that have no entry are counted in {@code totals}. */
    public MplsInput(ForwardingTable table, DiscardCounters totals) {
        this.table = table;
        this.totals = totals;
    }

    @Override
    public final void receive(ByteBuf packet, long sourceHigh, long sourceLow) {
        int bottom = LabelStack.findBottom(packet);
        if (bottom == LabelStack.NO_BOTTOM) {
            totals.accept(Discard.MALFORMED);
        } else if (!table.labelHook().intercept(packet, bottom, this, sourceHigh, sourceLow)
                && !(table.hasLspLabels() && receiveOnLsp(packet, bottom, sourceHigh, sourceLow))) {
            receiveOnPseudowire(packet, bottom, null, sourceHigh, sourceLow);
        }
    }

    /** Takes the packet if one of its labels is an LSP's, and says whether it did. */
    @Internal
    public final boolean receiveOnLsp(ByteBuf packet, int bottom, long sourceHigh, long sourceLow) {
        int top = packet.readerIndex();
        for (int at = top; at <= bottom; at += LabelEntry.SIZE) {
            int label = LabelStack.labelAt(packet, at);
            if (label == LabelEntry.ENTROPY_INDICATOR) {
                at += LabelEntry.SIZE;
            } else if (table.label(label) instanceof Entry.LspLabel entry) {
                PsnTunnel from = entry.tunnel().isSource(this, sourceHigh, sourceLow)
                        ? entry.tunnel()
                        : table.neighbours().find(this, sourceHigh, sourceLow);
                Discard fault;
                if (from == null) {
                    fault = Discard.WRONG_SOURCE;
                } else if (!from.isTransport(packet, top, at)) {
                    fault = Discard.WRONG_TRANSPORT_LABEL;
                } else {
                    fault = LspForwarder.forward(entry, packet.readerIndex(at), bottom, this);
                }
                if (fault != null) {
                    entry.counters().discards().accept(fault);
                }
                return true;
            }
        }
        return false;
    }

    /** Takes what is left of a packet once the label of an LSP that ends here has been removed. */
    @Internal
    public final void receivePopped(ByteBuf packet, Egress lsp) {
        int bottom = LabelStack.findBottom(packet);
        if (bottom == LabelStack.NO_BOTTOM) {
            totals.accept(Discard.MALFORMED);
        } else {
            receiveOnPseudowire(packet, bottom, lsp, 0, 0);
        }
    }

    /** The packet came out of {@code lsp} or, if that is null, straight from the address. */
    private void receiveOnPseudowire(
            ByteBuf packet, int bottom, @Nullable Egress lsp, long sourceHigh, long sourceLow) {
        int top = packet.readerIndex();
        boolean gal = LabelStack.labelAt(packet, bottom) == LabelEntry.GAL;
        int own = gal ? bottom - LabelEntry.SIZE : bottom;
        if (own < top) {
            totals.accept(Discard.MALFORMED);
            return;
        }
        int stackEntry = packet.getInt(own);
        if (!(table.label(LabelEntry.label(stackEntry)) instanceof Entry.PseudowireLabel entry)) {
            totals.accept(Discard.UNKNOWN_LABEL);
            if (gal && lsp == null) {
                table.labelHook().unknownLabel(packet, bottom, this, sourceHigh, sourceLow);
            }
            return;
        }
        boolean routerAlert = own > top && LabelStack.labelAt(packet, own - LabelEntry.SIZE) == LabelEntry.ROUTER_ALERT;
        PsnTunnel tunnel = entry.tunnel();
        if (lsp == null ? !tunnel.isSource(this, sourceHigh, sourceLow) : !lsp.equals(tunnel.link())) {
            mismatch(entry, Discard.WRONG_SOURCE);
        } else if (!tunnel.isTransport(packet, top, routerAlert ? own - LabelEntry.SIZE : own)) {
            mismatch(entry, Discard.WRONG_TRANSPORT_LABEL);
        } else if (packet.readerIndex(bottom + LabelEntry.SIZE).readableBytes() < Ach.SIZE) {
            mismatch(entry, Discard.MALFORMED);
        } else {
            int word = packet.getInt(packet.readerIndex());
            boolean ttlExpired = LabelEntry.ttl(stackEntry) <= 1;
            OamReceiver.Marking marking = marking(entry.controlWord(), word, gal, routerAlert, ttlExpired);
            if (marking == null) {
                receiveFrame(entry, word, packet);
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

    private static void receiveFrame(Entry.PseudowireLabel entry, int word, ByteBuf payload) {
        int size = payload.readableBytes();
        if (!entry.controlWord()) {
            if (LayoutMismatch.isAssociatedChannel(word, payload)) {
                mismatch(entry, Discard.CONTROL_WORD_MISMATCH);
            } else {
                Forwarder.fromPseudowire(entry, 0, payload);
            }
        } else if (word >>> 28 != 0) {
            mismatch(entry, Discard.CONTROL_WORD_MISMATCH);
        } else {
            // A packet that Ethernet may have padded can give its true length (RFC 4385 §3).
            int length = (word >> 16) & 0x3F;
            if (size < Ethernet.SHORTEST && length >= Ach.SIZE + Ethernet.HEADER && length < size) {
                payload.writerIndex(payload.readerIndex() + length);
            }
            Forwarder.fromPseudowire(entry, word, payload.skipBytes(Ach.SIZE));
        }
    }

    private static void mismatch(Entry.PseudowireLabel entry, Discard reason) {
        entry.counters().discards().accept(reason);
        entry.oam().mismatched(reason);
    }
}
