package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.forward.Action;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.vccv.Selection;

/**
 * The part that a pseudowire plays in a larger service, such as a redundancy group or a switching point. The defaults are
 * those of a pseudowire that serves its circuit alone. All calls come on the engine's thread.
 *
 * <p>When an answer changes, call {@link Pseudowire#followRole}.
 */
@Internal
public interface Role {
    /** The role of a pseudowire that belongs to no larger service. */
    Role ALONE = new Role() {};

    /**
     * Hears that the status has been worked out again, perhaps with the same result. The pseudowire asks the other methods
     * afterwards.
     */
    default void statusChanged(PseudowireStatus status) {}

    /** Hears that the pseudowire has been deleted, or has been given another role. */
    default void ended() {}

    /** Whether the peer's standby bit is the service's to weigh. If so, it neither takes the pseudowire down nor stops it. */
    default boolean weighsStandby() {
        return false;
    }

    /** Whether it is a segment of a longer pseudowire. Becoming one, or ceasing to be one, sets it up again. */
    default boolean isSegment() {
        return false;
    }

    /** The VCCV types to run, given those that the terms select. The answer may change only with {@link #isSegment}. */
    default Selection select(Selection agreed) {
        return agreed;
    }

    /** The status to tell the peer, given the pseudowire's own faults. */
    default Faults toSignal(Faults own) {
        return own;
    }

    /** What becomes of the frames from the network, given what the pseudowire would do with them alone. */
    default Action.OnPseudowire inbound(Action.OnPseudowire alone) {
        return alone;
    }

    /** Whether the circuit's frames go to this pseudowire. Of several that share a circuit, one holds it. */
    default boolean holdsCircuit() {
        return true;
    }

    /** What becomes of the circuit's frames while it holds the circuit. */
    default Action.OnCircuit outbound(Action.OnCircuit alone) {
        return alone;
    }

    /** Whether it may show the customer a carrier, when its own status allows that. */
    default boolean showsCarrier() {
        return true;
    }
}
