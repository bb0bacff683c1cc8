package io.vccvd.dataplane.pw;

import java.util.OptionalInt;

/**
 * What the peer has asked of the frames that are sent to it.
 *
 * @param sequencing from L2TP's Data Sequencing AVP
 * @param vlan the VLAN ID that the tag of a tagged pseudowire must have (RFC 4448 §4.3)
 */
public record FrameRequests(Sequencing sequencing, OptionalInt vlan) {
    public static final FrameRequests NONE = new FrameRequests(Sequencing.NONE, OptionalInt.empty());
}
