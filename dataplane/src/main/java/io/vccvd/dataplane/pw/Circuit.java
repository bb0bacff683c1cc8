package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.netty.util.collection.IntObjectHashMap;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Ethernet;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** An interface that faces customers, and the pseudowires that have all of it or a VLAN of it. On the engine's thread. */
public final class Circuit {
    /** What a TAP is told. Other interfaces are not ours to change. */
    public interface Control {
        void follow(boolean carrier, int mtu);
    }

    private static final int WHOLE = -1;

    final Link link;

    private final ProviderEdge edge;
    private final Control control;
    private final IntObjectHashMap<Forwarder> byVlan = new IntObjectHashMap<>();
    private InterfaceState state = InterfaceState.ABSENT;
    private long changedAt;
    private int wantingCarrier;
    private int mtu;

    public Circuit(ProviderEdge edge, Link link, Control control) {
        this.edge = edge;
        this.link = link;
        this.control = control;
    }

    /** Takes a whole, finished frame from the interface. */
    public void receive(ByteBuf frame) {
        Forwarder forwarder = forwarderOf(frame);
        if (forwarder != null) {
            forwarder.fromCircuit(frame);
        } else {
            edge.totals.discard(Discard.UNKNOWN_VLAN, 1);
        }
    }

    /** Counts a frame that could not be finished. */
    public void refuse(ByteBuf frame, Discard reason) {
        Forwarder forwarder = forwarderOf(frame);
        if (forwarder != null) {
            forwarder.outboundFault.accept(reason);
        } else {
            edge.totals.discard(Discard.UNKNOWN_VLAN, 1);
        }
    }

    public void setState(InterfaceState next) {
        if (!next.equals(state)) {
            changedAt = next.up() == state.up() && changedAt != 0 ? changedAt : edge.scheduler.now();
            state = next;
            List.copyOf(byVlan.values()).forEach(Forwarder::circuitChanged);
        }
    }

    InterfaceState state() {
        return state;
    }

    long changedAt() {
        return changedAt;
    }

    void attach(Forwarder forwarder, OptionalInt vlan, int pseudowireMtu) {
        byVlan.put(vlan.orElse(WHOLE), forwarder);
        mtu = byVlan.size() == 1 ? pseudowireMtu : Math.max(mtu, pseudowireMtu);
        control.follow(wantingCarrier > 0, mtu);
    }

    /** Within one change, another pseudowire may already have taken the VLAN over. */
    void detach(Forwarder forwarder, OptionalInt vlan) {
        byVlan.remove(vlan.orElse(WHOLE), forwarder);
    }

    /** There is a carrier while any of the pseudowires can carry frames. */
    void wantCarrier(boolean wanted) {
        wantingCarrier += wanted ? 1 : -1;
        control.follow(wantingCarrier > 0, mtu);
    }

    private @Nullable Forwarder forwarderOf(ByteBuf frame) {
        Forwarder whole = byVlan.get(WHOLE);
        return whole != null
                ? whole
                : byVlan.get(Ethernet.hasType(frame, Ethernet.VLAN) ? Ethernet.vlan(frame) : WHOLE);
    }
}
