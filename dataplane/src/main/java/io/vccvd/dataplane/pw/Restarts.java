package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.vccv.CvType;
import java.util.Optional;

/**
 * Which edits of a tunnel or a pseudowire set it up again. All others are applied in place. The engine obeys these rules,
 * and a dry run asks them, so each answer is the reason in words for the operator, or empty for "in place".
 */
@Internal
public final class Restarts {
    private Restarts() {}

    /** Why a tunnel must be replaced: it no longer meets the far end where it did, so that end has to change too. */
    public static Optional<String> ofTunnel(TunnelConfig before, TunnelConfig after) {
        if (!before.localAddress().equals(after.localAddress())) {
            return Optional.of("changes its local-address");
        } else if (!before.remoteAddress().equals(after.remoteAddress())) {
            return Optional.of("changes its remote-address");
        }
        Transport next = after.transport();
        return switch (before.transport()) {
            case Transport.MplsUdp old
            when next instanceof Transport.MplsUdp now ->
                when(old.localPort() != now.localPort() || old.remotePort() != now.remotePort(), "changes its ports");
            case Transport.L2tpUdp old
            when next instanceof Transport.L2tpUdp now -> when(!old.equals(now), "changes its ports");
            case Transport.MplsEthernet old
            when next instanceof Transport.MplsEthernet now ->
                when(
                        !old.isRouted()
                                && !now.isRouted()
                                && !old.interfaceName().equals(now.interfaceName()),
                        "moves to another interface");
            case Transport.MplsTp old
            when next instanceof Transport.MplsTp now -> when(!old.equals(now), "moves to another LSP");
            default -> when(!before.transport().equals(next), "changes its encapsulation");
        };
    }

    /** Why the L2TP control connection of a tunnel that is not replaced must be opened again. */
    public static Optional<String> ofControlConnection(TunnelConfig before, TunnelConfig after) {
        return when(!before.control().secret().equals(after.control().secret()), "changes its secret");
    }

    /** Why a pseudowire must be set up again, given its configuration and its tunnel's, before and after. */
    public static Optional<String> ofPseudowire(
            PseudowireConfig before, TunnelConfig tunnelBefore, PseudowireConfig after, TunnelConfig tunnelAfter) {
        return ofPath(before, tunnelBefore, after, tunnelAfter)
                .or(() -> ofTerms(before, after))
                .or(() -> ofSignalling(before, after));
    }

    /** Another tunnel serves as well if it meets the far end in the same place, except that an L2TP call belongs to its own. */
    private static Optional<String> ofPath(
            PseudowireConfig before, TunnelConfig tunnelBefore, PseudowireConfig after, TunnelConfig tunnelAfter) {
        boolean call = before.setup() instanceof Setup.L2tp;
        Optional<String> replaced = ofTunnel(tunnelBefore, tunnelAfter);
        if (!before.tunnel().equals(after.tunnel())) {
            return when(call || replaced.isPresent(), "it moves to another tunnel");
        }
        return replaced.or(() -> ofControlConnection(tunnelBefore, tunnelAfter).filter(_ -> call))
                .map(reason -> "its tunnel " + reason);
    }

    /** What the two ends must agree on, however they come to it. New VCCV types need a new channel (RFC 5085 §4). */
    private static Optional<String> ofTerms(PseudowireConfig before, PseudowireConfig after) {
        return when(before.setup().getClass() != after.setup().getClass(), "it is set up in another way")
                .or(() -> when(!before.setup().equals(after.setup()), numbersOf(before.setup()) + " change"))
                .or(() -> when(before.pwType() != after.pwType(), "its pw-type changes"))
                .or(() -> when(before.controlWord() != after.controlWord(), "its control-word changes"))
                .or(() -> when(
                        !before.loadBalancing()
                                .flowLabel()
                                .equals(after.loadBalancing().flowLabel()),
                        "its flow-label changes"))
                .or(() -> when(!before.capabilities().equals(after.capabilities()), "its VCCV types change"))
                .or(() -> when(!before.sbfd().equals(after.sbfd()), "its S-BFD discriminators change"))
                .or(() -> when(
                        before.legacyChannelType() != after.legacyChannelType(), "its legacy-channel-type changes"))
                .or(() -> when(
                        !namesInBfd(before).equals(namesInBfd(after)),
                        "the MPLS-TP identifiers that its BFD carries change"));
    }

    private static Optional<Identity> namesInBfd(PseudowireConfig config) {
        return config.identity().filter(names -> names instanceof Identity.MplsTp ends && ends.proactive());
    }

    private static String numbersOf(Setup setup) {
        return switch (setup) {
            case Setup.StaticMpls _ -> "its labels";
            case Setup.StaticL2tp _, Setup.L2tp _ -> "its session IDs or cookies";
            case Setup.Ldp _ -> "the names that LDP signals";
        };
    }

    /** What LDP or L2TP has told the peer, and cannot take back except by starting again. */
    private static Optional<String> ofSignalling(PseudowireConfig before, PseudowireConfig after) {
        if (before.setup() instanceof Setup.Fixed) {
            return Optional.empty();
        }
        boolean namedByPwId =
                !(before.setup() instanceof Setup.Ldp ldp && ldp.names().isPresent());
        Interworking old = before.interworking();
        Interworking now = after.interworking();
        return when(before.enabled() != after.enabled(), after.enabled() ? "it is enabled" : "it is disabled")
                .or(() -> when(namedByPwId && before.pwId() != after.pwId(), "its pw-id changes, which is signalled"))
                .or(() -> when(
                        !before.signalledMtu().equals(after.signalledMtu()), "its mtu changes, which is signalled"))
                .or(() -> when(
                        before.setup() instanceof Setup.L2tp && old.sequencing() != now.sequencing(),
                        "its sequencing changes, which is signalled"))
                .or(() -> when(
                        old.statusTypesWhenSignalled() != now.statusTypesWhenSignalled()
                                && before.capabilities().cvTypes().stream().anyMatch(CvType::signalsStatus),
                        "its BFD type is selected again"));
    }

    private static Optional<String> when(boolean condition, String reason) {
        return condition ? Optional.of(reason) : Optional.empty();
    }
}
