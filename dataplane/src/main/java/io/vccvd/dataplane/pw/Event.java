package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import java.util.Optional;

/** Something that management should hear of, with the pseudowire's status just after it. */
public sealed interface Event {
    PseudowireStatus status();

    /** The BFD session left the state {@code before}. */
    record BfdChanged(PseudowireStatus status, BfdState before, BfdStatus bfd) implements Event {}

    /** The pseudowire went up or down, or is down for another reason than before. */
    record StatusChanged(PseudowireStatus status, boolean wasUp) implements Event {}

    /** The attachment circuit went up or down, or the peer tells of other faults than before. */
    record FaultsChanged(PseudowireStatus status, boolean circuitChanged) implements Event {}

    /** The periodic ping reached its loss threshold, or got a reply again. */
    record PingLossChanged(PseudowireStatus status) implements Event {}

    /**
     * VCCV arrived that was not advertised. These events are rate-limited; the counter is not.
     *
     * @param channel the CC type that it came on
     * @param cvType the CV type that was not advertised; empty if it is the channel that was not
     * @param discards the pseudowire's count so far
     */
    record Unsolicited(PseudowireStatus status, CcType channel, Optional<CvType> cvType, long discards)
            implements Event {}
}
