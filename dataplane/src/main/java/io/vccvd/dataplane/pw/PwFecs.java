package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.vccv.channel.TargetFecs;
import io.vccvd.dataplane.wire.Identifier;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.NodeId;
import java.util.Optional;

/** The FECs that name a pseudowire in an LSP ping, made from its configuration when they are asked for. */
final class PwFecs implements TargetFecs {
    private final IpAddress local;
    private final IpAddress remote;
    private final int pwType;
    private int pwId;
    private Optional<Identity> identity;

    PwFecs(Tunnel tunnel, PseudowireConfig config) {
        local = tunnel.local();
        remote = tunnel.remote();
        pwType = config.pwType();
        pwId = (int) config.pwId();
        identity = config.identity();
    }

    /** Takes the names of a configuration that was edited in place, and says whether they are new. */
    boolean follow(PseudowireConfig config) {
        boolean changed = pwId != (int) config.pwId() || !identity.equals(config.identity());
        pwId = (int) config.pwId();
        identity = config.identity();
        return changed;
    }

    @Override
    public PingRequest.Target usualTarget() {
        return switch (identity.orElse(null)) {
            case Identity.Fec129 _ -> PingRequest.Target.FEC129;
            case Identity.L2vpnEndpoint _ -> PingRequest.Target.L2VPN_ENDPOINT;
            case Identity.MplsTp _ -> PingRequest.Target.STATIC_PW;
            case null -> PingRequest.Target.FEC128;
        };
    }

    @Override
    public Optional<Fec> fec(PingRequest.Target target, boolean outgoing) {
        IpAddress sender = outgoing ? local : remote;
        IpAddress receiver = outgoing ? remote : local;
        Identity name = identity.orElse(null);
        return Optional.ofNullable(
                switch (target) {
                    case FEC128 -> Fec.fec128(sender, receiver, pwId, pwType);
                    case FEC128_DEPRECATED -> receiver.v6() ? null : Fec.fec128Deprecated(receiver, pwId, pwType);
                    case FEC129 ->
                        name instanceof Identity.Fec129(Identifier group, Identifier near, Identifier far)
                                ? Fec.fec129(
                                        sender, receiver, pwType, group, outgoing ? near : far, outgoing ? far : near)
                                : null;
                    case STATIC_PW -> name instanceof Identity.MplsTp ends ? staticFec(ends, outgoing) : null;
                    case L2VPN_ENDPOINT ->
                        name instanceof Identity.L2vpnEndpoint(long distinguisher, int near, int far)
                                ? Fec.l2vpnEndpoint(distinguisher, outgoing ? near : far, outgoing ? far : near, pwType)
                                : null;
                });
    }

    @Override
    public Optional<NodeId> node() {
        return identity.map(name -> name instanceof Identity.MplsTp ends ? ends.localNode() : null);
    }

    private static Fec staticFec(Identity.MplsTp ends, boolean outgoing) {
        return outgoing
                ? Fec.staticPseudowire(
                        ends.service(), ends.localNode(), ends.localCircuit(), ends.remoteNode(), ends.remoteCircuit())
                : Fec.staticPseudowire(
                        ends.service(), ends.remoteNode(), ends.remoteCircuit(), ends.localNode(), ends.localCircuit());
    }
}
