package io.vccvd.dataplane.pw;

/**
 * A pseudowire's settings that only some peers need.
 *
 * @param sequencing whether frames are numbered, and those that arrive out of order are dropped
 * @param resyncThreshold how many late frames in a row, in order among themselves, show that the peer counts afresh
 * @param statusTypesWhenSignalled whether a BFD type that signals status may be selected although LDP or L2TP does too
 */
public record Interworking(boolean sequencing, int resyncThreshold, boolean statusTypesWhenSignalled) {
    public static final Interworking DEFAULT = new Interworking(false, 8, false);

    public Interworking {
        if (resyncThreshold < 2) {
            throw new IllegalArgumentException("the resync threshold is at least 2 frames");
        }
    }
}
