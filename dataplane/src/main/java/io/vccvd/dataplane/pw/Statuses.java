package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.bfd.BfdHistory;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.status.Faults;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Derives a pseudowire's status from its parts, and its events from two statuses. */
final class Statuses {
    private Statuses() {}

    static PseudowireStatus next(
            @Nullable PseudowireStatus before, Connection connection, @Nullable Circuit circuit, long now) {
        PseudowireConfig config = connection.pseudowire.config();
        Negotiation negotiation = connection.pseudowire.negotiation();
        Optional<BfdStatus> bfd = connection.bfdStatus();
        Optional<DownReason> reason = DownReason.of(connection);
        boolean verified = bfd.map(session -> session.state() == BfdState.UP).orElse(!connection.pings.failing());
        boolean circuitDown = circuit != null && !circuit.state().up();
        BfdHistory history = before == null ? BfdHistory.EMPTY : before.bfdHistory();
        return new PseudowireStatus(
                config,
                connection.tunnel.config,
                negotiation,
                connection.selection,
                reason,
                config.enabled()
                        && connection.terms.isPresent()
                        && connection.tunnel.carries()
                        && connection.unexpectedSource().isEmpty()
                        && !connection.remoteFaults().has(Faults.Fault.STANDBY)
                        && (verified || !config.stopOnFailure()),
                reason.map(DownReason::fault)
                        .orElse(Faults.NONE)
                        .with(Faults.Fault.CIRCUIT_RECEIVE, circuitDown)
                        .with(Faults.Fault.CIRCUIT_TRANSMIT, circuitDown),
                connection.remoteFaults(),
                Optional.ofNullable(circuit)
                        .map(attached -> new PseudowireStatus.CircuitStatus(attached.state(), attached.changedAt())),
                connection.pings.failing(),
                before == null ? now : before.createdAt(),
                before == null || before.isUp() != reason.isEmpty() ? now : before.changedAt(),
                bfd,
                BfdStatus.earlierState(Optional.ofNullable(before).flatMap(PseudowireStatus::bfd), bfd)
                        .map(state -> history.after(state, bfd.orElseThrow(), now))
                        .orElse(history),
                connection.bfd == null || connection.bfd.type.needsAch() ? 0 : connection.channel.bfdSourcePort);
    }

    static void raiseEvents(PseudowireStatus before, PseudowireStatus after, Consumer<Event> events) {
        BfdStatus.earlierState(before.bfd(), after.bfd())
                .filter(state -> state != after.bfd().orElseThrow().state())
                .ifPresent(state -> events.accept(
                        new Event.BfdChanged(after, state, after.bfd().orElseThrow())));
        if (before.pingFailing() != after.pingFailing()) {
            events.accept(new Event.PingLossChanged(after));
        }
        if (!before.downReason().equals(after.downReason())) {
            events.accept(new Event.StatusChanged(after, before.isUp()));
        }
        boolean circuitChanged =
                before.localFaults().inCircuit() != after.localFaults().inCircuit();
        if (circuitChanged || !before.remoteFaults().equals(after.remoteFaults())) {
            events.accept(new Event.FaultsChanged(after, circuitChanged));
        }
    }
}
