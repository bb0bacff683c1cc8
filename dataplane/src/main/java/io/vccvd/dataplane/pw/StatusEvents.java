package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.status.Faults;
import java.util.function.Consumer;

/** Tells management how one status of a pseudowire differs from the one before. */
final class StatusEvents {
    private StatusEvents() {}

    /** Without {@code standbyIsNews}, the bits by which the peer's redundancy group chooses a member raise no event. */
    static void raise(PseudowireStatus before, PseudowireStatus after, boolean standbyIsNews, Consumer<Event> events) {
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
        Faults differences =
                new Faults(before.remoteFaults().mask() ^ after.remoteFaults().mask());
        if (circuitChanged || (standbyIsNews ? differences : differences.withoutRedundancy()).mask() != 0) {
            events.accept(new Event.FaultsChanged(after, circuitChanged));
        }
    }
}
