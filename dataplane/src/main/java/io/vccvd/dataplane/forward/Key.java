package io.vccvd.dataplane.forward;

/** What a packet is looked up by. The table holds at most one entry for each key. */
public sealed interface Key {
    /** An incoming MPLS label. Pseudowires and LSPs share one label space. */
    record Label(int value) implements Key {}

    /** An incoming L2TPv3 session ID. */
    record Session(int id) implements Key {}

    /** The frames with some {@link Tags} on a port that faces customers or, with {@link CircuitPort#NO_VLAN}, the whole port. */
    record Circuit(CircuitPort port, int vlan) implements Key {}
}
