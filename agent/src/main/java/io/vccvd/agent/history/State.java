package io.vccvd.agent.history;

import io.vccvd.dataplane.pw.DownReason;
import java.util.List;
import java.util.Optional;

/**
 * All that the history knows of a service at one moment. The bits are stored, so their meanings never change.
 *
 * @param bits the flags, and above them the number of the {@link DownReason}, which is 0 while the pseudowire is up
 */
record State(int bits) {
    static final int CIRCUIT_DOWN = 1;
    static final int REMOTE_CIRCUIT_DOWN = 2;
    static final int SHELVED = 4;

    /** The service does not exist. */
    static final State ABSENT = new State(8);

    /** The record of this time was lost. */
    static final State UNKNOWN = new State(16);

    private static final int REASON_SHIFT = 8;
    private static final List<DownReason> REASONS = List.of(DownReason.values());

    static State of(Optional<DownReason> reason) {
        return new State(reason.map(known -> known.ordinal() + 1).orElse(0) << REASON_SHIFT);
    }

    State with(int flag, boolean set) {
        return new State(set ? bits | flag : bits & ~flag);
    }

    boolean has(int flag) {
        return (bits & flag) != 0;
    }

    boolean isKnown() {
        return !equals(ABSENT) && !equals(UNKNOWN);
    }

    int reasonNumber() {
        return bits >>> REASON_SHIFT;
    }

    /** Empty while the pseudowire is up, and for a reason that only a later release knows. */
    Optional<DownReason> reason() {
        int number = reasonNumber();
        return number == 0 || number > REASONS.size() ? Optional.empty() : Optional.of(REASONS.get(number - 1));
    }

    /** Whether it is shelved, or the operator has disabled it or its BFD at this end. */
    boolean isPlanned() {
        return has(SHELVED)
                || reason().filter(reason -> reason == DownReason.ADMIN_DOWN || reason == DownReason.BFD_ADMIN_DOWN)
                        .isPresent();
    }
}
