package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.pw.Findings;
import io.vccvd.dataplane.pw.Overhead;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.wire.Ethernet;
import io.vccvd.yang.data.DataError;
import java.util.Optional;

/** A pseudowire's findings, in words for an operator. */
public final class FindingText {
    private FindingText() {}

    public static Optional<String> crossConnection(ManagedPseudowire pseudowire, Findings findings) {
        String number = pseudowire.status().config().setup().isMpls() ? "out-labels" : "remote session IDs";
        return findings.crossing().map(crossing -> {
            String other = crossing.other().map(DataError::quote).orElse("");
            return switch (crossing.kind()) {
                        case ARRIVES_ELSEWHERE -> "its packets arrive on pseudowire " + other;
                        case RECEIVES_ANOTHER -> "it receives the packets of pseudowire " + other;
                        case AT_THE_PEER -> "the peer receives its pings on another pseudowire";
                        case UNPROVEN -> "it was cross-connected, and no ping has succeeded since";
                    }
                    + "; compare the " + number + " at both ends";
        });
    }

    /** A TAP is given the pseudowire's mtu, so only an interface of the host's can be too small. */
    public static Optional<String> circuitMtu(PseudowireStatus status) {
        PseudowireConfig config = status.config();
        // The kernel allows one tag beyond the MTU.
        int secondTag = config.outerVlan().isPresent()
                        && config.circuit().orElseThrow().vlan().isPresent()
                ? Ethernet.TAG
                : 0;
        return status.circuit()
                .map(PseudowireStatus.CircuitStatus::state)
                .filter(state -> state.present() && state.mtu() < config.mtu() + secondTag)
                .flatMap(state -> config.circuit()
                        .filter(circuit -> !circuit.tap())
                        .map(circuit ->
                                "interface %s has an MTU of %d, and mtu is %d%s, so larger packets do not reach the customer"
                                        .formatted(
                                                circuit.interfaceName(),
                                                state.mtu(),
                                                config.mtu(),
                                                secondTag == 0 ? "" : ", to which the second VLAN tag adds 4")));
    }

    public static Optional<String> coreMtu(ManagedPseudowire pseudowire, Findings findings) {
        PseudowireConfig config = pseudowire.status().config();
        int mtu = Overhead.mtuOf(pseudowire.status());
        return findings.smallCore()
                .map(core ->
                        "tunnel %s has room for packets of %d bytes, and mtu is %d, so larger ones are %s; raise the core's MTU by %d or lower mtu"
                                .formatted(
                                        DataError.quote(config.tunnel()),
                                        core.largestPacket(),
                                        mtu,
                                        core.fragments() ? "sent as IP fragments" : "dropped",
                                        mtu - core.largestPacket()));
    }
}
