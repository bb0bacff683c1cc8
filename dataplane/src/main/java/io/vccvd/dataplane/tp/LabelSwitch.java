package io.vccvd.dataplane.tp;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.forward.Ingress;
import io.vccvd.dataplane.forward.LabelHook;
import io.vccvd.dataplane.forward.Neighbours;
import io.vccvd.dataplane.pw.LspLayer;
import io.vccvd.dataplane.pw.MplsDemultiplexer;
import io.vccvd.dataplane.pw.ProviderEdge;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.random.RandomGenerator;

/**
 * The MPLS-TP part of a node: what its LSPs share. Each {@link Lsp} writes its labels into the edge's forwarding table,
 * which swaps or pops them and picks their OAM out.
 */
public final class LabelSwitch implements LspLayer {
    private final ProviderEdge edge;
    private final Scheduler scheduler;
    private final RandomGenerator unpredictable;
    private final Neighbours neighbours;
    private final LspListeners listeners = new LspListeners();
    private final LocalNode node = new LocalNode();
    private final OamReceiver oam;

    /** {@code unpredictable} is the source of handles and sequence numbers. */
    public LabelSwitch(ProviderEdge edge, Scheduler scheduler, RandomGenerator unpredictable) {
        this.edge = edge;
        this.scheduler = scheduler;
        this.unpredictable = unpredictable;
        neighbours = edge.table().neighbours();
        oam = new OamReceiver(node, scheduler);
    }

    /** Any thread may call it. */
    public void addListener(LspListener listener) {
        listeners.add(listener);
    }

    /** Sets what the LSPs share. After a change of the node's identifier, each must be configured again. */
    public void configure(MplsTpConfig next) {
        node.configure(next);
    }

    /** Says that the node has no MPLS-TP identifier any more, and so no LSPs. */
    @Internal
    public void unconfigure() {
        node.configure(null);
    }

    /** Labels belong to the node, not to an interface: an LSP's is taken from the far end of any MPLS tunnel. */
    public void addNeighbour(Tunnel tunnel) {
        if (tunnel.config().transport() instanceof Transport.MplsEthernet ethernet && ethernet.isRouted()) {
            neighbours.addRouted(tunnel.psn());
        } else {
            neighbours.add(tunnel.psn());
        }
    }

    public void removeNeighbour(Tunnel tunnel) {
        neighbours.remove(tunnel.psn());
    }

    @Override
    public boolean take(ByteBuf packet, int bottom, MplsDemultiplexer port, long sourceHigh, long sourceLow) {
        return port.receiveOnLsp(packet, bottom, sourceHigh, sourceLow);
    }

    @Override
    public void stray(ByteBuf packet, int bottom, MplsDemultiplexer port, long sourceHigh, long sourceLow) {
        answerUnknownLabel(packet, bottom, port, sourceHigh, sourceLow);
    }

    /** The {@link LabelHook} that answers a neighbour's trace whose TTL expires here under a label that is unknown. */
    @Internal
    public void answerUnknownLabel(ByteBuf packet, int bottom, Ingress port, long sourceHigh, long sourceLow) {
        int own = bottom - LabelEntry.SIZE;
        if (node.hasLsps()
                && LabelEntry.ttl(packet.getInt(own)) <= 1
                && neighbours.find(port, sourceHigh, sourceLow) != null) {
            oam.receiveStray(
                    packet.readerIndex(bottom + LabelEntry.SIZE),
                    side -> side.tunnel().psn().isSource(port, sourceHigh, sourceLow));
        }
    }

    ProviderEdge edge() {
        return edge;
    }

    Scheduler scheduler() {
        return scheduler;
    }

    RandomGenerator unpredictable() {
        return unpredictable;
    }

    LspListener listeners() {
        return listeners;
    }

    LocalNode node() {
        return node;
    }

    OamReceiver oam() {
        return oam;
    }
}
