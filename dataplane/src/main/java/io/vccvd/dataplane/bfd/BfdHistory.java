package io.vccvd.dataplane.bfd;

import java.util.OptionalLong;

/**
 * What has happened to the sessions of one path. Times are those of the engine's clock.
 *
 * @param failures how often a session left Up other than by either end's AdminDown
 * @param lastDownDiagnostic why a session last left Up
 * @param lastFailureDiagnostic why a session last failed
 */
public record BfdHistory(
        long ups,
        long failures,
        OptionalLong lastUp,
        OptionalLong lastFailure,
        Diagnostic lastDownDiagnostic,
        Diagnostic lastFailureDiagnostic) {

    public static final BfdHistory EMPTY =
            new BfdHistory(0, 0, OptionalLong.empty(), OptionalLong.empty(), Diagnostic.NONE, Diagnostic.NONE);

    /** This history, counted from an earlier one. */
    public BfdHistory since(BfdHistory earlier) {
        return new BfdHistory(
                ups - earlier.ups,
                failures - earlier.failures,
                lastUp,
                lastFailure,
                lastDownDiagnostic,
                lastFailureDiagnostic);
    }

    /** The history after a session went from the state {@code before} to {@code status}. */
    public BfdHistory after(BfdState before, BfdStatus status, long now) {
        if ((before == BfdState.UP) == (status.state() == BfdState.UP)) {
            return this;
        }
        if (status.state() == BfdState.UP) {
            return new BfdHistory(
                    ups + 1, failures, OptionalLong.of(now), lastFailure, lastDownDiagnostic, lastFailureDiagnostic);
        }
        Diagnostic why = status.diagnostic();
        return status.defect() == Defect.NONE
                ? new BfdHistory(ups, failures, lastUp, lastFailure, why, lastFailureDiagnostic)
                : new BfdHistory(ups, failures + 1, lastUp, OptionalLong.of(now), why, why);
    }
}
