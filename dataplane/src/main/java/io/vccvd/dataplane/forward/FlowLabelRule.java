package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.OamSignature;
import org.jspecify.annotations.Nullable;

/** Which of the packets that arrive for a pseudowire have a flow label (RFC 6391). */
public enum FlowLabelRule {
    ABSENT,
    /** Frames and OAM alike, so that neither BFD nor a ping succeeds while the peer's frames are refused. */
    PRESENT,
    /** Frames. OAM may come without, since signalling has shown that the ends agree. */
    PRESENT_IN_FRAMES,
    /** Any or none, as on the segment of a switching PE (RFC 6391 §6). */
    ANY;

    /**
     * Whether a packet keeps the rule.
     *
     * @param marking null for a customer's frame
     * @param payload its reader index is just after the labels
     */
    boolean admits(boolean labelled, OamReceiver.@Nullable Marking marking, ByteBuf payload) {
        return switch (this) {
            case ABSENT -> !labelled;
            // The GAL stands in the flow label's place (RFC 7708 §4). A switching PE need not know of flow labels.
            case PRESENT ->
                labelled
                        || marking == OamReceiver.Marking.GAL
                        || (marking != null && OamSignature.mayBeFromSwitchingPe(payload));
            case PRESENT_IN_FRAMES -> labelled || marking != null;
            case ANY -> true;
        };
    }
}
