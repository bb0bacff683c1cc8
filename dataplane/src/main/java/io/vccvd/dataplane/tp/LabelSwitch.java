package io.vccvd.dataplane.tp;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.util.collection.IntObjectHashMap;
import io.vccvd.dataplane.ping.FecTable;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.LspLayer;
import io.vccvd.dataplane.pw.MplsDemultiplexer;
import io.vccvd.dataplane.pw.ProviderEdge;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.LabelEntry;
import io.vccvd.dataplane.wire.NodeId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The MPLS-TP part of a node: it swaps and pops the labels of LSPs, and picks their OAM out. */
public final class LabelSwitch implements LspLayer {
    /** Traffic of this class and above is OAM or control, and is marked so on an IP network. */
    private static final int CONTROL_CLASS = IpPacket.NETWORK_CONTROL >> 5;

    final ProviderEdge edge;
    final Scheduler scheduler;
    final RandomGenerator unpredictable;
    final List<LspListener> listeners = new CopyOnWriteArrayList<>();
    final FecTable fecs = new FecTable();

    private final IntObjectHashMap<Side> byLabel = new IntObjectHashMap<>();
    private final Map<LspId, Side> byInbound = new HashMap<>();
    private final Neighbours neighbours = new Neighbours();
    private final OamReceiver oam = new OamReceiver(this);
    private @Nullable MplsTpConfig config;

    /** {@code unpredictable} is the source of handles and sequence numbers. */
    public LabelSwitch(ProviderEdge edge, Scheduler scheduler, RandomGenerator unpredictable) {
        this.edge = edge;
        this.scheduler = scheduler;
        this.unpredictable = unpredictable;
    }

    /** Any thread may call it. */
    public void addListener(LspListener listener) {
        listeners.add(listener);
    }

    /** Sets what the LSPs share. After a change of the node's identifier, each must be configured again. */
    public void configure(MplsTpConfig next) {
        config = next;
    }

    /** Labels belong to the node, not to an interface: an LSP's is taken from the far end of any MPLS tunnel. */
    public void addNeighbour(Tunnel tunnel) {
        neighbours.add(tunnel);
    }

    public void removeNeighbour(Tunnel tunnel) {
        neighbours.remove(tunnel);
    }

    MplsTpConfig config() {
        return requireNonNull(config, "MPLS-TP has not been configured");
    }

    NodeId id() {
        return config().node();
    }

    void add(Side side) {
        side.leg.inLabel().ifPresent(label -> byLabel.put(label, side));
        byInbound.put(side.inbound, side);
        fecs.add(side.inbound.fec());
    }

    /** Within one change, another LSP may already have taken the label or the name over. */
    void remove(Side side) {
        side.leg.inLabel().ifPresent(label -> byLabel.remove(label, side));
        byInbound.remove(side.inbound, side);
        fecs.remove(side.inbound.fec());
    }

    /** The side on which an LSP's traffic in one direction should arrive. */
    Optional<Side> sideOf(LspId inbound) {
        return Optional.ofNullable(byInbound.get(inbound));
    }

    @Override
    public boolean take(ByteBuf packet, int bottom, MplsDemultiplexer port, long sourceHigh, long sourceLow) {
        for (int at = packet.readerIndex(); at <= bottom && !byLabel.isEmpty(); at += LabelEntry.SIZE) {
            int label = LabelEntry.label(packet.getInt(at));
            if (label == LabelEntry.ENTROPY_INDICATOR) {
                at += LabelEntry.SIZE;
                continue;
            }
            Side side = byLabel.get(label);
            if (side != null) {
                Tunnel from = side.tunnel.isSource(port, sourceHigh, sourceLow)
                        ? side.tunnel
                        : neighbours.find(port, sourceHigh, sourceLow);
                Discard fault = from == null
                        ? Discard.WRONG_SOURCE
                        : from.isTransport(packet, packet.readerIndex(), at)
                                ? receive(side, packet.readerIndex(at), bottom, port)
                                : Discard.WRONG_TRANSPORT_LABEL;
                if (fault != null) {
                    side.lsp.discarder.accept(fault);
                }
                return true;
            }
        }
        return false;
    }

    @Override
    public void stray(ByteBuf packet, int bottom, MplsDemultiplexer port, long sourceHigh, long sourceLow) {
        int own = bottom - LabelEntry.SIZE;
        if (!byInbound.isEmpty()
                && LabelEntry.ttl(packet.getInt(own)) <= 1
                && neighbours.find(port, sourceHigh, sourceLow) != null) {
            oam.receiveStray(
                    packet.readerIndex(bottom + LabelEntry.SIZE),
                    side -> side.tunnel.isSource(port, sourceHigh, sourceLow));
        }
    }

    /** A MEP takes OAM whatever its TTL; a MIP takes it only where the TTL expires. */
    private @Nullable Discard receive(Side side, ByteBuf packet, int bottom, MplsDemultiplexer port) {
        int own = packet.readerIndex();
        int entry = packet.readInt();
        boolean expired = LabelEntry.ttl(entry) <= 1;
        boolean end = side.lsp.isEnd();
        if (!end && !expired) {
            return swap(side, entry, packet);
        }
        while (own < bottom && LabelEntry.label(packet.getInt(own + LabelEntry.SIZE)) == LabelEntry.ENTROPY_INDICATOR) {
            own += 2 * LabelEntry.SIZE;
            if (own > bottom) {
                return Discard.MALFORMED;
            }
            packet.skipBytes(2 * LabelEntry.SIZE);
        }
        if (own == bottom) {
            return oam.receiveIp(side, Encapsulation.IP, expired, packet);
        }
        if (LabelEntry.label(packet.getInt(packet.readerIndex())) == LabelEntry.GAL) {
            return own + LabelEntry.SIZE == bottom
                    ? oam.receive(side, expired, packet.skipBytes(LabelEntry.SIZE))
                    : Discard.MALFORMED;
        }
        if (!end) {
            return Discard.TTL_EXPIRED;
        }
        if (side.lsp.isMisconnected()) {
            return Discard.MIS_CONNECTIVITY;
        }
        side.lsp.counters().count(Counter.PACKETS_IN);
        port.receiveFromLsp(packet, side.lsp.link());
        return null;
    }

    /** Whether the labels below an LSP's show its own OAM, or VCCV of any CC type. The stack is known to have a bottom. */
    private static boolean carriesOam(ByteBuf rest) {
        for (int at = rest.readerIndex(); ; at += LabelEntry.SIZE) {
            int entry = rest.getInt(at);
            if (LabelEntry.label(entry) == LabelEntry.GAL || LabelEntry.label(entry) == LabelEntry.ROUTER_ALERT) {
                return true;
            }
            if (LabelEntry.bottom(entry)) {
                int next = at + LabelEntry.SIZE;
                // Without a control word, a customer's MAC address stands where the channel's header would.
                return LabelEntry.ttl(entry) == 1
                        || (next + Ach.SIZE <= rest.writerIndex() && (rest.getInt(next) & ~0xFF) == Ach.of(0));
            }
        }
    }

    private static @Nullable Discard swap(Side from, int entry, ByteBuf rest) {
        Side to = from.onward;
        if (to == null || !to.isUsable()) {
            return to == null ? Discard.LSP_INCOMPLETE : to.obstacle();
        }
        int trafficClass = LabelEntry.trafficClass(entry);
        boolean isOam = !LabelEntry.bottom(entry) && carriesOam(rest);
        to.begin(trafficClass, LabelEntry.bottom(entry), LabelEntry.ttl(entry) - 1)
                .writeBytes(rest);
        from.lsp.counters().count(Counter.PACKETS_IN);
        from.lsp.counters().count(Counter.PACKETS_OUT);
        if (isOam) {
            to.tunnel.link().sendInOrder(trafficClass << 5, from.lsp.discarder);
        } else if (trafficClass >= CONTROL_CLASS) {
            to.tunnel.link().sendFrame(trafficClass << 5, from.lsp.discarder);
        } else {
            to.tunnel.link().sendFrame(from.lsp.discarder);
        }
        return null;
    }
}
