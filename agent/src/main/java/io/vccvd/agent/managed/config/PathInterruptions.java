package io.vccvd.agent.managed.config;

import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.dataplane.bfd.BfdAuthentication;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.ldp.LdpConfig;
import io.vccvd.dataplane.ldp.LdpRestarts;
import io.vccvd.dataplane.ldp.LdpSettings;
import io.vccvd.dataplane.pw.Restarts;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.tp.LspConfig;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The part of {@link Interruptions} that concerns what carries pseudowires: LSPs, LDP's sessions and tunnels' labels. */
final class PathInterruptions {
    private final Container before;
    private final Container after;
    private final Optional<LdpSettings> ldpBefore;
    private final Optional<LdpSettings> ldpAfter;
    private final Set<InetAddress> rekeyed;

    /** Many pseudowires ask about each tunnel and LSP, so the answers are kept. */
    private final Map<String, TunnelConfig> tunnelsBefore = new HashMap<>();

    private final Map<String, TunnelConfig> tunnelsAfter = new HashMap<>();
    private final Map<String, Optional<String>> lsps = new HashMap<>();

    PathInterruptions(Container before, Container after) {
        this.before = before;
        this.after = after;
        ldpBefore = LdpConfiguration.of(before);
        ldpAfter = LdpConfiguration.of(after);
        rekeyed = LdpRestarts.rekeyed(
                ldpBefore.map(LdpSettings::base).map(LdpConfig::passwords).orElse(Map.of()),
                ldpAfter.map(LdpSettings::base).map(LdpConfig::passwords).orElse(Map.of()));
    }

    TunnelConfig tunnelBefore(String name) {
        return tunnelsBefore.computeIfAbsent(name, _ -> tunnelIn(before, name));
    }

    TunnelConfig tunnelAfter(String name) {
        return tunnelsAfter.computeIfAbsent(name, _ -> tunnelIn(after, name));
    }

    private static TunnelConfig tunnelIn(Container root, String name) {
        return EngineConfig.tunnel(root.list(Pseudowires.TUNNELS).get(name).orElseThrow());
    }

    /** Why a pseudowire that LDP signals to a peer is interrupted. */
    Optional<String> ofLdpPeer(InetAddress peer) {
        return ofAllLdpSessions()
                .or(() -> Optional.of("the LDP password of its peer changes").filter(_ -> rekeyed.contains(peer)))
                .or(() -> ofIpv6Sessions()
                        .map(reason -> peer instanceof Inet6Address
                                ? reason
                                : "if its peer has IPv6 too, their session ends when " + reason))
                .or(() -> Optional.of("if its peer has both families, the password of their session may change")
                        .filter(_ -> isDualStack()
                                && rekeyed.stream().anyMatch(other -> other.getClass() != peer.getClass())))
                .or(() -> Optional.of("if its session rests on hellos that LDP no longer sends, it ends")
                        .filter(_ -> isDualStack() && hearsLess()))
                .or(() -> ldpBefore
                        .filter(old -> LdpRestarts.narrows(
                                old.base(), ldpAfter.orElseThrow().base()))
                        .map(_ -> "if its label is outside LDP's new label-range, it gets another"));
    }

    private Optional<String> ofIpv6Sessions() {
        return ldpBefore.flatMap(old -> ldpAfter.flatMap(now -> LdpRestarts.ofIpv6Sessions(old, now)));
    }

    private boolean isDualStack() {
        return ldpBefore.filter(old -> old.transportAddresses().size() > 1).isPresent();
    }

    /** Whether LDP, which runs before and after, leaves an interface or a targeted peer. */
    private boolean hearsLess() {
        return leavesInterface()
                || !ldpAfter.orElseThrow()
                        .targetedPeers()
                        .containsAll(ldpBefore.orElseThrow().targetedPeers());
    }

    private boolean leavesInterface() {
        LdpSettings old = ldpBefore.orElseThrow();
        LdpSettings now = ldpAfter.orElseThrow();
        return !now.ipv4Interfaces().containsAll(old.ipv4Interfaces())
                || !now.ipv6Interfaces().containsAll(old.ipv6Interfaces());
    }

    private Optional<String> ofAllLdpSessions() {
        return ldpBefore.flatMap(
                old -> ldpAfter.map(now -> LdpRestarts.ofAllSessions(old, now)).orElse(Optional.of("LDP is removed")));
    }

    /** Why what rides a tunnel is interrupted although it is not set up again: it loses its LSP or its label from LDP. */
    Optional<String> ofCarrier(String nameBefore, String nameAfter) {
        TunnelConfig old = tunnelBefore(nameBefore);
        TunnelConfig now = tunnelAfter(nameAfter);
        if (old.transport() instanceof Transport.MplsTp(String lsp)) {
            return ofLsp(lsp)
                    .map(reason -> reason.startsWith("if ")
                            ? "if the LSP " + DataError.quote(lsp) + " is interrupted, so is this"
                            : "its LSP " + DataError.quote(lsp) + " is interrupted");
        }
        boolean learned = learnsLabel(ldpBefore, old);
        boolean learns = learnsLabel(ldpAfter, now);
        if (learned && learns) {
            return ofAllLdpSessions()
                    .map(reason -> isRouted(now)
                            ? "if its tunnel's label is from LDP, it is lost when " + reason
                            : "its tunnel's label is lost when " + reason)
                    .or(() -> ofIpv6Sessions()
                            .map(reason -> "if its tunnel's label is from a neighbour that has IPv6, it is lost when "
                                    + reason))
                    .or(() -> Optional.of(
                                    "if its tunnel's label is from an LDP neighbour whose password changes, it is lost")
                            .filter(_ -> !rekeyed.isEmpty()))
                    .or(() -> Optional.of("if its tunnel's label is from an interface that LDP leaves, it is lost")
                            .filter(_ -> (isRouted(now) || isDualStack()) && leavesInterface()));
        } else if (learned) {
            // Taking LDP away loses the label. If the tunnel itself no longer asks for one, the operator has another
            // way.
            return Optional.of(
                            isRouted(now)
                                    ? "if its tunnel's label is from LDP, it is lost with LDP's interfaces"
                                    : "its tunnel no longer gets its label from LDP")
                    .filter(_ -> learnsLabel(ldpBefore, now));
        }
        return Optional.of("if LDP has no label for its tunnel yet, it waits for one")
                .filter(_ -> learns);
    }

    /** A routed tunnel's next hop is not in the configuration, so it is taken to be a router. */
    private static boolean learnsLabel(Optional<LdpSettings> ldp, TunnelConfig tunnel) {
        return tunnel.transport() instanceof Transport.MplsEthernet ethernet
                && ldp.filter(config -> LdpRestarts.givesLabel(config, ethernet, tunnel.remoteAddress()))
                        .isPresent()
                && (ethernet.isRouted()
                        || ethernet.nextHop()
                                .filter(hop -> !hop.equals(tunnel.remoteAddress()))
                                .isPresent());
    }

    private static boolean isRouted(TunnelConfig tunnel) {
        return tunnel.transport() instanceof Transport.MplsEthernet ethernet && ethernet.isRouted();
    }

    /** Why an LSP of the configuration before is interrupted. */
    Optional<String> ofLsp(String name) {
        return lsps.computeIfAbsent(
                name,
                _ -> after.list(Lsps.LIST)
                        .get(name)
                        .map(entry -> ofLsp(
                                LspSettings.lsp(before.list(Lsps.LIST).get(name).orElseThrow()),
                                LspSettings.lsp(entry)))
                        .orElse(Optional.of("it is deleted")));
    }

    private Optional<String> ofLsp(LspConfig old, LspConfig now) {
        if (!old.isSameAs(roleIn(before, old), now, roleIn(after, now))) {
            return Optional.of("its identifiers or this node's change");
        }
        return old.towardA()
                .flatMap(leg -> ofLeg(leg, now.towardA(), "toward-a"))
                .or(() -> old.towardZ().flatMap(leg -> ofLeg(leg, now.towardZ(), "toward-z")))
                .or(() -> ofMonitoring(old.monitoring(), now.monitoring()));
    }

    private static LspConfig.Role roleIn(Container root, LspConfig lsp) {
        return lsp.roleOf(LspSettings.node(root).orElseThrow().node());
    }

    /** A side may move to another tunnel without harm, since an LSP's label is taken from every tunnel that remains. */
    private Optional<String> ofLeg(LspConfig.Leg old, Optional<LspConfig.Leg> next, String side) {
        if (next.isEmpty()) {
            return Optional.of("its side " + side + " is removed");
        }
        LspConfig.Leg now = next.get();
        if ((old.inLabel().isPresent() && !old.inLabel().equals(now.inLabel()))
                || (old.outLabel().isPresent() && !old.outLabel().equals(now.outLabel()))) {
            return Optional.of("its labels " + side + " change");
        }
        String heardOn = after.list(Pseudowires.TUNNELS).get(old.tunnel()).isPresent() ? old.tunnel() : now.tunnel();
        return Restarts.ofTunnel(tunnelBefore(old.tunnel()), tunnelAfter(heardOn))
                .map(reason -> "its tunnel " + side + " " + reason)
                .or(() -> ofCarrier(old.tunnel(), now.tunnel()));
    }

    private static Optional<String> ofMonitoring(
            Optional<LspConfig.Monitoring> old, Optional<LspConfig.Monitoring> now) {
        if (old.isPresent() && now.isPresent()) {
            return ofBfd(
                    old.get().bfd(),
                    old.get().authentication(),
                    now.get().bfd(),
                    now.get().authentication());
        }
        return now.map(_ -> "it is down until its new BFD session is up")
                .or(() -> old.map(_ -> "its BFD session ends"));
    }

    /** A session takes every edit in place, but cannot stay up if it is held down or refuses all that the peer sends. */
    static Optional<String> ofBfd(
            BfdParameters old,
            Optional<BfdAuthentication> oldKeys,
            BfdParameters now,
            Optional<BfdAuthentication> newKeys) {
        if (now.adminDown() && !old.adminDown()) {
            return Optional.of("its BFD session is held down");
        }
        boolean compatible = (oldKeys.isPresent() && newKeys.isPresent())
                ? oldKeys.get().type() == newKeys.get().type()
                        && !Collections.disjoint(
                                oldKeys.get().keys().entrySet(),
                                newKeys.get().keys().entrySet())
                : oldKeys.equals(newKeys);
        return Optional.of("its BFD authentication changes, and fails until the far end's matches")
                .filter(_ -> !compatible);
    }
}
