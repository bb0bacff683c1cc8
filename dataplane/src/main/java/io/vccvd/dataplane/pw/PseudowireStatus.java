package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.bfd.BfdHistory;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.Selection;
import java.util.Optional;

/**
 * A consistent snapshot of a pseudowire. Times are those of the engine's clock, {@link System#nanoTime}.
 *
 * @param downReason empty while the pseudowire is up; a fault of a circuit does not take it down
 * @param forwarding whether it carries frames, which by default it does even while BFD is down
 * @param changedAt when it last went up or down
 * @param bfd the BFD session or, if no BFD type was selected, the initiator of Seamless BFD; empty if there is neither
 * @param bfdSourcePort the inner source port of BFD in UDP, or 0
 */
public record PseudowireStatus(
        PseudowireConfig config,
        TunnelConfig tunnel,
        Negotiation negotiation,
        Selection selection,
        Optional<DownReason> downReason,
        boolean forwarding,
        Faults localFaults,
        Faults remoteFaults,
        Optional<CircuitStatus> circuit,
        boolean pingFailing,
        long createdAt,
        long changedAt,
        Optional<BfdStatus> bfd,
        BfdHistory bfdHistory,
        int bfdSourcePort) {

    /** The attachment circuit's interface, and when it last went up or down. */
    public record CircuitStatus(InterfaceState state, long changedAt) {}

    public boolean isUp() {
        return downReason.isEmpty();
    }

    /** The label or session ID that packets arrive with, or 0 while there is none. */
    public long inbound() {
        return Integer.toUnsignedLong(negotiation.inbound());
    }

    /** The label or session ID that packets leave with, or 0 while there is none. */
    public long outbound() {
        return Integer.toUnsignedLong(negotiation
                .terms()
                .map(terms -> terms.numbers().outbound())
                .or(() -> negotiation.remote().map(Negotiation.Offer::number))
                .orElse(0));
    }

    /** What this end advertises, which can be less than was configured once the control word is negotiated. */
    public Capabilities local() {
        return negotiation.terms().map(Terms::sent).orElse(config.capabilities());
    }

    /** What the peer advertised. A static pseudowire assumes its own capabilities. */
    public Capabilities remote() {
        return negotiation
                .terms()
                .map(Terms::received)
                .or(() -> negotiation.remote().map(Negotiation.Offer::capabilities))
                .orElse(Capabilities.NONE);
    }
}
