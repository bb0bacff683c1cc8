package io.vccvd.dataplane.forward;

/**
 * An entry's rule that frames must arrive in order. A late frame is dropped, not reordered.
 *
 * @param resyncThreshold how many late frames in a row, in order among themselves, show that the peer counts afresh
 */
public record OrderCheck(SequenceWindow window, int resyncThreshold) {
    boolean accepts(int word) {
        return window.accepts(word, resyncThreshold);
    }
}
