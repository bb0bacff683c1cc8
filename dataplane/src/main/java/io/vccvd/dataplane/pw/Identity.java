package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.wire.Identifier;
import io.vccvd.dataplane.wire.NodeId;

/** A second name for a pseudowire, beside its PW ID, as the routers of other kinds of VPN know it. */
public sealed interface Identity {
    /** The Generalized PWid FEC (RFC 8077 §6.2). */
    record Fec129(Identifier group, Identifier local, Identifier remote) implements Identity {}

    /** The two edges of a VPN that BGP signals (RFC 8029 §3.2.7). */
    record L2vpnEndpoint(long routeDistinguisher, int localEdge, int remoteEdge) implements Identity {}

    /**
     * The two end points of an MPLS-TP pseudowire (RFC 6370 §6).
     *
     * @param service the AGI, of type 1
     * @param proactive whether raw BFD takes the form of RFC 6428's CC and CV, which carry these names
     */
    record MplsTp(
            long service, NodeId localNode, long localCircuit, NodeId remoteNode, long remoteCircuit, boolean proactive)
            implements Identity {}
}
