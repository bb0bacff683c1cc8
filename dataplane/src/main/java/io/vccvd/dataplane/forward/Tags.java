package io.vccvd.dataplane.forward;

import io.vccvd.dataplane.wire.Ethernet;

/**
 * The VLAN tags that choose an attachment circuit, held in an {@code int}: the ID of an 802.1ad tag times 4096, plus that of
 * an 802.1Q tag. An ID of 0 means that there is no such tag. A whole port has {@link CircuitPort#NO_VLAN}.
 */
public final class Tags {
    private static final int ID_BITS = 12;

    private Tags() {}

    public static int of(int outer, int inner) {
        return outer == 0 && inner == 0 ? CircuitPort.NO_VLAN : outer << ID_BITS | inner;
    }

    /** The ID of the 802.1ad tag, or 0. */
    public static int outer(int tags) {
        return tags == CircuitPort.NO_VLAN ? 0 : tags >> ID_BITS;
    }

    /** The ID of the 802.1Q tag, or 0. */
    public static int inner(int tags) {
        return tags == CircuitPort.NO_VLAN ? 0 : tags & Ethernet.VLAN_ID_MASK;
    }

    public static int count(int tags) {
        return (outer(tags) == 0 ? 0 : 1) + (inner(tags) == 0 ? 0 : 1);
    }

    /** "10" for an 802.1Q tag, "100.10" for two tags, "100.*" for an 802.1ad tag alone, and nothing for a whole port. */
    public static String text(int tags) {
        if (outer(tags) == 0) {
            return inner(tags) == 0 ? "" : String.valueOf(inner(tags));
        }
        return outer(tags) + "." + (inner(tags) == 0 ? "*" : inner(tags));
    }
}
