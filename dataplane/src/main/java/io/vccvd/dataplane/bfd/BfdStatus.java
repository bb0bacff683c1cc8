package io.vccvd.dataplane.bfd;

import java.util.Optional;

/**
 * A snapshot of a session. Intervals are in microseconds.
 *
 * @param remoteDiscriminator 0 while the peer is not heard
 * @param transmitInterval the negotiated interval, before jitter
 * @param detectionTime 0 while the peer is not heard
 */
public record BfdStatus(
        BfdState state,
        Diagnostic diagnostic,
        Defect defect,
        int localDiscriminator,
        BfdState remoteState,
        Diagnostic remoteDiagnostic,
        int remoteDiscriminator,
        int remoteMultiplier,
        long transmitInterval,
        long receiveInterval,
        long detectionTime) {

    public boolean remoteHeard() {
        return remoteDiscriminator != 0;
    }

    public boolean isSameSession(BfdStatus other) {
        return localDiscriminator == other.localDiscriminator;
    }

    /** The state that the same session had before. One that replaces another starts in Down without a change. */
    public static Optional<BfdState> earlierState(Optional<BfdStatus> before, Optional<BfdStatus> now) {
        return before.filter(old -> now.filter(old::isSameSession).isPresent()).map(BfdStatus::state);
    }
}
