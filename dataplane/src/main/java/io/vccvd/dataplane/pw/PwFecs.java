package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.wire.Identifier;
import io.vccvd.dataplane.wire.IpAddress;
import java.util.Optional;

/** The names by which an LSP ping can know a pseudowire. */
record PwFecs(Connection connection) {
    PingRequest.Target targetOf(PingRequest request) {
        return request.target()
                .orElse(
                        switch (connection.config().identity().orElse(null)) {
                            case Identity.Fec129 _ -> PingRequest.Target.FEC129;
                            case Identity.L2vpnEndpoint _ -> PingRequest.Target.L2VPN_ENDPOINT;
                            case Identity.MplsTp _ -> PingRequest.Target.STATIC_PW;
                            case null -> PingRequest.Target.FEC128;
                        });
    }

    /** The pseudowire's name in one form, as this end writes it or as the peer does. */
    Optional<Fec> fec(PingRequest.Target target, boolean outgoing) {
        PseudowireConfig config = connection.config();
        IpAddress sender = outgoing ? connection.tunnel.local : connection.tunnel.remote;
        IpAddress receiver = outgoing ? connection.tunnel.remote : connection.tunnel.local;
        Identity identity = config.identity().orElse(null);
        return Optional.ofNullable(
                switch (target) {
                    case FEC128 -> Fec.fec128(sender, receiver, (int) config.pwId(), config.pwType());
                    case FEC128_DEPRECATED ->
                        receiver.v6() ? null : Fec.fec128Deprecated(receiver, (int) config.pwId(), config.pwType());
                    case FEC129 ->
                        identity instanceof Identity.Fec129(Identifier group, Identifier local, Identifier remote)
                                ? Fec.fec129(
                                        sender,
                                        receiver,
                                        config.pwType(),
                                        group,
                                        outgoing ? local : remote,
                                        outgoing ? remote : local)
                                : null;
                    case STATIC_PW -> identity instanceof Identity.MplsTp ends ? staticFec(ends, outgoing) : null;
                    case L2VPN_ENDPOINT ->
                        identity instanceof Identity.L2vpnEndpoint(long distinguisher, int local, int remote)
                                ? Fec.l2vpnEndpoint(
                                        distinguisher,
                                        outgoing ? local : remote,
                                        outgoing ? remote : local,
                                        config.pwType())
                                : null;
                });
    }

    static Fec staticFec(Identity.MplsTp ends, boolean outgoing) {
        return outgoing
                ? Fec.staticPseudowire(
                        ends.service(), ends.localNode(), ends.localCircuit(), ends.remoteNode(), ends.remoteCircuit())
                : Fec.staticPseudowire(
                        ends.service(), ends.remoteNode(), ends.remoteCircuit(), ends.localNode(), ends.localCircuit());
    }
}
