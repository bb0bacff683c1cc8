package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.bfd.BfdHistory;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.status.Faults;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The facts on which a pseudowire's status depends, at one moment, and the rules that derive the status from them.
 *
 * @param circuit empty if it has none
 * @param pingFailing whether the periodic ping has lost too many probes in a row
 * @param obeysStandby false if the peer's standby bit is left to a larger service
 */
record OperationalStatus(
        PseudowireConfig config,
        Negotiation negotiation,
        Connection connection,
        Optional<PseudowireStatus.CircuitStatus> circuit,
        boolean pingFailing,
        boolean obeysStandby) {
    /** The status that follows another, or is the first. */
    PseudowireStatus after(@Nullable PseudowireStatus before, long now) {
        Optional<BfdStatus> bfd = connection.channel().bfdStatus();
        Faults remoteFaults = new Faults(negotiation.remoteFaults().mask()
                | connection.channel().remoteFaults().mask());
        Optional<DownReason> reason = downReason(bfd, remoteFaults);
        boolean circuitDown = circuit.filter(present -> !present.state().up()).isPresent();
        BfdHistory history = before == null ? BfdHistory.EMPTY : before.bfdHistory();
        return new PseudowireStatus(
                config,
                connection.tunnel().config(),
                negotiation,
                connection.selection(),
                reason,
                forwards(bfd, remoteFaults),
                reason.map(DownReason::fault)
                        .orElse(Faults.NONE)
                        .with(Faults.Fault.CIRCUIT_RECEIVE, circuitDown)
                        .with(Faults.Fault.CIRCUIT_TRANSMIT, circuitDown),
                remoteFaults,
                circuit,
                pingFailing,
                before == null ? now : before.createdAt(),
                before == null || before.isUp() != reason.isEmpty() ? now : before.changedAt(),
                bfd,
                BfdStatus.earlierState(Optional.ofNullable(before).flatMap(PseudowireStatus::bfd), bfd)
                        .map(state -> history.after(state, bfd.orElseThrow(), now))
                        .orElse(history),
                connection.channel().bfdSourcePort());
    }

    /** The one place that decides whether a pseudowire is up: it is when there is no reason. */
    private Optional<DownReason> downReason(Optional<BfdStatus> bfd, Faults remoteFaults) {
        Tunnel tunnel = connection.tunnel();
        if (!connection.isEnabled()) {
            return Optional.of(DownReason.ADMIN_DOWN);
        } else if (!tunnel.isUp()) {
            return Optional.of(DownReason.TUNNEL_DOWN);
        }
        return negotiation
                .obstacle()
                .or(() -> bfd.flatMap(DownReason::of))
                .or(() -> connection.channel().sbfdStatus().flatMap(DownReason::of))
                // A tunnel with no route. It comes after BFD, which tells the direction of the fault.
                .or(() -> tunnel.fault().map(_ -> DownReason.TUNNEL_DOWN))
                .or(() -> Optional.of(DownReason.PING_LOSS).filter(_ -> pingFailing))
                .or(() -> Optional.of(DownReason.REMOTE_FAULT).filter(_ -> remoteFaults.inPseudowire()))
                .or(() -> Optional.of(DownReason.REMOTE_STANDBY).filter(_ -> isHeldInStandby(remoteFaults)));
    }

    private boolean isHeldInStandby(Faults remoteFaults) {
        return obeysStandby && remoteFaults.has(Faults.Fault.STANDBY);
    }

    /** Whether it carries frames. A failure of BFD or of the periodic ping stops them only if that is configured. */
    private boolean forwards(Optional<BfdStatus> bfd, Faults remoteFaults) {
        boolean verified = bfd.map(session -> session.state() == BfdState.UP).orElse(!pingFailing)
                && connection.channel().sbfdStatus().flatMap(DownReason::of).isEmpty();
        return config.enabled()
                && connection.terms().isPresent()
                && connection.tunnel().carries()
                && connection.channel().unexpectedSource().isEmpty()
                && !isHeldInStandby(remoteFaults)
                && (verified || !config.stopOnFailure());
    }
}
