package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireStatus;
import java.util.List;
import java.util.stream.Stream;

/** Why a pseudowire's service may not work, whatever its status says. In the order of the bits of the leaf caveats. */
public enum Caveat {
    CIRCUIT_DOWN,
    REMOTE_CIRCUIT_DOWN,
    CROSS_CONNECTED,
    CORE_MTU_TOO_SMALL,
    UNVERIFIED,
    REFUSING_PACKETS;

    /** Those that hold, given whether packets were refused lately. */
    static List<Caveat> of(Pseudowire pseudowire, PseudowireStatus status, boolean refusing) {
        return Stream.of(values())
                .filter(caveat -> caveat.holds(pseudowire, status) && (refusing || caveat != REFUSING_PACKETS))
                .toList();
    }

    /** None holds for a pseudowire that is disabled. */
    public boolean holds(Pseudowire pseudowire, PseudowireStatus status) {
        return status.config().enabled()
                && switch (this) {
                    case CIRCUIT_DOWN -> status.localFaults().inCircuit();
                    case REMOTE_CIRCUIT_DOWN -> status.remoteFaults().inCircuit();
                    case CROSS_CONNECTED -> pseudowire.findings().crossing().isPresent();
                    case CORE_MTU_TOO_SMALL ->
                        pseudowire
                                .findings()
                                .smallCore()
                                .filter(core -> !core.fragments())
                                .isPresent();
                    case UNVERIFIED -> status.isUp() && !pseudowire.isVerified() && !pseudowire.passesOam();
                    case REFUSING_PACKETS -> status.isUp() && !pseudowire.isVerified();
                };
    }
}
