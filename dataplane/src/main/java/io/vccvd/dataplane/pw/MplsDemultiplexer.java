package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.OptionalInt;

/** Takes the MPLS packets of one local port, finds their pseudowire, and tells VCCV from customers' frames. */
public final class MplsDemultiplexer {
    private static final int MAX_STACK_DEPTH = 16;

    private final ProviderEdge edge;
    private final VccvReceiver vccv;

    public MplsDemultiplexer(ProviderEdge edge) {
        this.edge = edge;
        vccv = new VccvReceiver(edge);
    }

    /** Processes the readable bytes. The sender's address is in the two words of an {@link IpAddress}. */
    public void receive(ByteBuf packet, long sourceHigh, long sourceLow) {
        int top = packet.readerIndex();
        int bottom = findBottom(packet);
        boolean gal = bottom >= 0 && labelAt(packet, bottom) == LabelEntry.GAL;
        int own = gal ? bottom - LabelEntry.SIZE : bottom;
        if (own < top) {
            edge.totals.discard(Discard.MALFORMED, 1);
            return;
        }
        Connection connection = edge.byLabel.get(labelAt(packet, own));
        if (connection == null) {
            edge.totals.discard(Discard.UNKNOWN_LABEL, 1);
            return;
        }
        boolean routerAlert = own > top && labelAt(packet, own - LabelEntry.SIZE) == LabelEntry.ROUTER_ALERT;
        IpAddress remote = connection.fec.remote();
        if (!equals(connection.tunnel().demultiplexer()) || remote.high() != sourceHigh || remote.low() != sourceLow) {
            connection.pseudowire.discard(Discard.WRONG_SOURCE);
        } else if (!isTransport(packet, top, routerAlert ? own - LabelEntry.SIZE : own, connection.tunnel())) {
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
        } else if (config.controlWord()) {
            boolean isControlWord = word >>> 28 == 0;
            connection.pseudowire.discard(isControlWord ? Discard.NO_CIRCUIT : Discard.CONTROL_WORD_MISMATCH);
            return;
        } else if (ttlExpired) {
            channel = CcType.TTL_EXPIRY;
        } else {
            connection.pseudowire.discard(Discard.NO_CIRCUIT);
            return;
        }
        vccv.receive(connection, channel, ttlExpired, payload);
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

    /** The tunnel's label may be missing, since the hop before may have popped it. */
    private static boolean isTransport(ByteBuf packet, int from, int to, Tunnel tunnel) {
        for (int at = from; at < to; at += LabelEntry.SIZE) {
            int label = labelAt(packet, at);
            OptionalInt expected = ((Transport.MplsUdp) tunnel.config().transport()).inLabel();
            if (!LabelEntry.isExplicitNull(label) && label != expected.orElse(-1)) {
                return false;
            }
        }
        return true;
    }

    private static int labelAt(ByteBuf packet, int index) {
        return LabelEntry.label(packet.getInt(index));
    }
}
