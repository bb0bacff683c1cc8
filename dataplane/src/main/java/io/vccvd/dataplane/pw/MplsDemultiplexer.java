package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Ethernet;
import io.vccvd.dataplane.wire.LabelEntry;
import org.jspecify.annotations.Nullable;

/** The demultiplexer of an MPLS port (RFC 3032, RFC 4385, RFC 5085 §5.1, RFC 6790 §4.1, RFC 7708). */
public final class MplsDemultiplexer implements Demultiplexer {
    private static final int MAX_STACK_DEPTH = 16;

    private final ProviderEdge edge;
    private final VccvReceiver vccv;

    /** The index of the present packet's first label. */
    private int top;

    public MplsDemultiplexer(ProviderEdge edge) {
        this.edge = edge;
        vccv = new VccvReceiver(edge);
    }

    @Override
    public void receive(ByteBuf packet, long sourceHigh, long sourceLow) {
        int bottom = findBottom(packet);
        if (bottom < 0 || edge.lsps == null || !edge.lsps.take(packet, bottom, this, sourceHigh, sourceLow)) {
            receive(packet, bottom, null, sourceHigh, sourceLow);
        }
    }

    /** Takes what is left of a packet once the label of an LSP that ends here has been popped. */
    public void receiveFromLsp(ByteBuf packet, Link lsp) {
        receive(packet, findBottom(packet), lsp, 0, 0);
    }

    private void receive(ByteBuf packet, int bottom, @Nullable Link lsp, long sourceHigh, long sourceLow) {
        top = packet.readerIndex();
        boolean gal = bottom >= 0 && labelAt(packet, bottom) == LabelEntry.GAL;
        int own = gal ? bottom - LabelEntry.SIZE : bottom;
        if (own < top) {
            edge.totals.discard(Discard.MALFORMED, 1);
            return;
        }
        Connection connection = edge.connections(true).get(labelAt(packet, own));
        if (connection == null) {
            edge.totals.discard(Discard.UNKNOWN_LABEL, 1);
            if (gal && lsp == null && edge.lsps != null) {
                edge.lsps.stray(packet, bottom, this, sourceHigh, sourceLow);
            }
            return;
        }
        boolean routerAlert = own > top && labelAt(packet, own - LabelEntry.SIZE) == LabelEntry.ROUTER_ALERT;

        if (lsp == null
                ? !connection.tunnel.isSource(this, sourceHigh, sourceLow)
                : !lsp.equals(connection.tunnel.link)) {
            connection.pseudowire.discard(Discard.WRONG_SOURCE);
        } else if (!connection.tunnel.isTransport(packet, top, routerAlert ? own - LabelEntry.SIZE : own)) {
            connection.pseudowire.discard(Discard.WRONG_TRANSPORT_LABEL);
        } else {
            boolean ttlExpired = LabelEntry.ttl(packet.getInt(own)) <= 1;
            classify(connection, packet.readerIndex(bottom + LabelEntry.SIZE), gal, routerAlert, ttlExpired);
        }
    }

    private void classify(
            Connection connection, ByteBuf payload, boolean gal, boolean routerAlert, boolean ttlExpired) {
        if (payload.readableBytes() < Ach.SIZE) {
            connection.pseudowire.discard(Discard.MALFORMED);
            return;
        }
        PseudowireConfig config = connection.config();
        int word = payload.getInt(payload.readerIndex());
        CcType channel;
        if (gal) {
            channel = CcType.GAL;
        } else if (routerAlert) {
            channel = CcType.ROUTER_ALERT;
        } else if (config.controlWord() && Ach.isAch(word)) {
            // With a TTL of 1 this is type 1 and type 3 alike: routers also set it on type 1 (RFC 6073 §9.5.1).
            boolean type3 = ttlExpired && !config.capabilities().has(CcType.CONTROL_WORD);
            channel = type3 ? CcType.TTL_EXPIRY : CcType.CONTROL_WORD;
        } else if (ttlExpired && !config.controlWord()) {
            channel = CcType.TTL_EXPIRY;
        } else {
            receiveFrame(connection, word, payload);
            return;
        }
        connection.pseudowire.record(false, payload, top);
        receiveOam(connection, channel, ttlExpired, payload);
    }

    private void receiveOam(Connection connection, CcType channel, boolean ttlExpired, ByteBuf payload) {
        int word = payload.getInt(payload.readerIndex());
        boolean hasAch = channel.hasAch(connection.config().controlWord());
        Discard fault = null;
        if (hasAch && Ach.isAch(word) && Ach.version(word) == 0 && Ach.channelType(word) == Ach.STATUS) {
            // Status messages are not VCCV, and need no capability.
            fault = connection.receiveStatus(payload.skipBytes(Ach.SIZE));
        } else if (!connection.config().capabilities().has(channel)) {
            connection.pseudowire.unsolicited(channel, null);
        } else if (hasAch != Ach.isAch(word)) {
            fault = Discard.CONTROL_WORD_MISMATCH;
        } else if (!hasAch) {
            vccv.receive(connection, channel, VccvReceiver.BARE_IP, ttlExpired, payload);
        } else if (Ach.version(word) == 0) {
            vccv.receive(connection, channel, Ach.channelType(word), ttlExpired, payload.skipBytes(Ach.SIZE));
        } else {
            fault = Discard.MALFORMED;
        }
        if (fault != null) {
            connection.pseudowire.discard(fault);
        }
    }

    private static void receiveFrame(Connection connection, int word, ByteBuf payload) {
        int size = payload.readableBytes();
        if (!connection.config().controlWord()) {
            // No frame on a wire is as short as the BFD of a peer that has a control word.
            if (size < Ethernet.SHORTEST
                    && word == Ach.of(Ach.BFD)
                    && Misframing.isBfdAt(payload, payload.readerIndex() + Ach.SIZE)) {
                connection.pseudowire.discard(Discard.CONTROL_WORD_MISMATCH);
            } else {
                connection.pseudowire.deliver(payload);
            }
        } else if (word >>> 28 != 0) {
            connection.pseudowire.discard(Discard.CONTROL_WORD_MISMATCH);
        } else {
            // A packet that Ethernet may have padded can give its true length (RFC 4385 §3).
            int length = (word >> 16) & 0x3F;
            if (size < Ethernet.SHORTEST && length >= Ach.SIZE + Ethernet.HEADER && length < size) {
                payload.writerIndex(payload.readerIndex() + length);
            }
            connection.deliver(word, payload.skipBytes(Ach.SIZE));
        }
    }

    /** The index of the entry with the S bit, or -1. */
    private static int findBottom(ByteBuf packet) {
        int end = Math.min(packet.writerIndex(), packet.readerIndex() + MAX_STACK_DEPTH * LabelEntry.SIZE);
        for (int at = packet.readerIndex(); at + LabelEntry.SIZE <= end; at += LabelEntry.SIZE) {
            if (LabelEntry.bottom(packet.getInt(at))) {
                return at;
            }
        }
        return -1;
    }

    private static int labelAt(ByteBuf packet, int index) {
        return LabelEntry.label(packet.getInt(index));
    }
}
