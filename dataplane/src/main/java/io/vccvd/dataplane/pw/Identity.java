package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.wire.Identifier;

/** A second name for a pseudowire, beside its PW ID, as the routers of other kinds of VPN know it. */
public sealed interface Identity {
    /** The Generalized PWid FEC (RFC 8077 §6.2). */
    record Fec129(Identifier group, Identifier local, Identifier remote) implements Identity {}

    /** The two edges of a VPN that BGP signals (RFC 8029 §3.2.7). */
    record L2vpnEndpoint(long routeDistinguisher, int localEdge, int remoteEdge) implements Identity {}
}
