package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.netty.util.collection.IntObjectHashMap;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Ethernet;
import io.vccvd.dataplane.wire.Offender.Field;
import org.jspecify.annotations.Nullable;

/** An interface that faces customers. It looks up the frames that arrive there, and is where frames are delivered. */
public final class CircuitPort {
    /** In place of a VLAN ID, or of {@link Tags}. */
    public static final int NO_VLAN = -1;

    private final String name;
    private final Egress link;
    private final DiscardCounters totals;

    /** This port's part of the {@link ForwardingTable}, which alone writes it. The keys are {@link Tags}. */
    private final IntObjectHashMap<Entry.FromCircuit> byVlan = new IntObjectHashMap<>();

    /** How many of the entries are for two tags. */
    private int doubleTagged;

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

    /** A frame's outer tag as a clue, or both its tags where the second might have chosen a circuit. */
    private long tagOf(ByteBuf frame) {
        int vlan = Ethernet.vlan(frame);
        if (vlan < 0) {
            return Field.UNTAGGED.of(0);
        }
        if (Ethernet.hasType(frame, Ethernet.VLAN)) {
            return Field.VLAN_ID.of(vlan);
        }
        int inner = doubleTagged > 0 && vlan != 0 ? customerVlan(frame, 1) : 0;
        return inner == 0 ? Field.SERVICE_VLAN_ID.of(vlan) : Field.TWO_VLAN_IDS.of(Tags.of(vlan, inner));
    }

    /** The VLAN of a frame's 802.1Q tag, if it has one after so many other tags, or else 0. */
    static int customerVlan(ByteBuf frame, int afterTags) {
        int type = frame.readerIndex() + Ethernet.ADDRESSES + afterTags * Ethernet.TAG;
        return type + Ethernet.TAG + 2 <= frame.writerIndex() && frame.getUnsignedShort(type) == Ethernet.VLAN
                ? frame.getUnsignedShort(type + 2) & Ethernet.VLAN_ID_MASK
                : 0;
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
        Entry.FromCircuit old = entry == null ? byVlan.remove(vlan) : byVlan.put(vlan, entry);
        if (Tags.count(vlan) == 2) {
            doubleTagged += (entry == null ? 0 : 1) - (old == null ? 0 : 1);
        }
    }

    /** A circuit of two tags comes before one that has the same 802.1ad tag alone. */
    private Entry.@Nullable FromCircuit entryFor(ByteBuf frame) {
        Entry.FromCircuit whole = byVlan.get(NO_VLAN);
        int vlan = whole == null ? Ethernet.vlan(frame) : 0;
        if (vlan <= 0) {
            return whole;
        } else if (Ethernet.hasType(frame, Ethernet.VLAN)) {
            return byVlan.get(vlan);
        }
        Entry.FromCircuit both = byVlan.get(Tags.of(vlan, customerVlan(frame, 1)));
        return both != null ? both : byVlan.get(Tags.of(vlan, 0));
    }
}
