package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.netty.util.collection.IntObjectHashMap;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Ethernet;
import io.vccvd.dataplane.wire.Offender.Field;
import org.jspecify.annotations.Nullable;

/** An interface that faces customers. It looks up the frames that arrive there, and is where frames are delivered. */
public final class CircuitPort {
    /** In place of a VLAN ID. */
    public static final int NO_VLAN = -1;

    private final String name;
    private final Egress link;
    private final DiscardCounters totals;

    /** This port's part of the {@link ForwardingTable}, which alone writes it. */
    private final IntObjectHashMap<Entry.FromCircuit> byVlan = new IntObjectHashMap<>();

    private boolean up;

    /** Makes a port that is down. Frames that have no entry are counted in {@code totals}. */
    public CircuitPort(String name, Egress link, DiscardCounters totals) {
        this.name = name;
        this.link = link;
        this.totals = totals;
    }

    /** Takes a whole, finished frame from the interface. */
    public void receive(ByteBuf frame) {
        Entry.FromCircuit entry = entryFor(frame);
        if (entry == null) {
            totals.discard(Discard.UNKNOWN_VLAN, 1, tagOf(frame), name, 0, 0);
        } else {
            Forwarder.fromCircuit(entry, frame);
        }
    }

    /** Counts a frame from the interface whose segmentation or checksum could not be finished. */
    public void refuse(ByteBuf frame, Discard reason) {
        Entry.FromCircuit entry = entryFor(frame);
        if (entry == null) {
            totals.discard(Discard.UNKNOWN_VLAN, 1, tagOf(frame), name, 0, 0);
        } else {
            entry.counters().outboundErrors().discard(reason, 1, Field.SIZE.of(frame.readableBytes()), name, 0, 0);
        }
    }

    /** Says whether the interface can carry frames. */
    public void setUp(boolean carries) {
        up = carries;
    }

    String name() {
        return name;
    }

    /** A frame's outer tag, as a clue. */
    static long tagOf(ByteBuf frame) {
        int vlan = Ethernet.vlan(frame);
        if (vlan < 0) {
            return Field.UNTAGGED.of(0);
        }
        return (Ethernet.hasType(frame, Ethernet.VLAN) ? Field.VLAN_ID : Field.SERVICE_VLAN_ID).of(vlan);
    }

    boolean isUp() {
        return up;
    }

    Egress link() {
        return link;
    }

    Entry.@Nullable FromCircuit entry(int vlan) {
        return byVlan.get(vlan);
    }

    void setEntry(int vlan, Entry.@Nullable FromCircuit entry) {
        if (entry == null) {
            byVlan.remove(vlan);
        } else {
            byVlan.put(vlan, entry);
        }
    }

    private Entry.@Nullable FromCircuit entryFor(ByteBuf frame) {
        Entry.FromCircuit whole = byVlan.get(NO_VLAN);
        return whole == null && Ethernet.hasType(frame, Ethernet.VLAN) ? byVlan.get(Ethernet.vlan(frame)) : whole;
    }
}
