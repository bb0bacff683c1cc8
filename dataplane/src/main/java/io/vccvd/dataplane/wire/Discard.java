package io.vccvd.dataplane.wire;

/**
 * Every reason to drop a packet. Counters, the MIB, the YANG state and the logs all take their names from here.
 *
 * <p>The order fixes the MIB's column numbers: append, never insert.
 */
public enum Discard {
    /** VCCV on a CC type, or of a CV type, that this end did not advertise (RFC 5085 §5.3). */
    UNSOLICITED_VCCV,
    /** Too short, or a header contradicts itself. */
    MALFORMED,
    /** The label or the session ID is known, but the packet did not come from its neighbour. */
    WRONG_SOURCE,
    /** BFD in IP or an IPv6 link hello of LDP whose TTL is not 255, or an LSP ping that asked for a reply only on TTL expiry. */
    BAD_TTL,
    /** The inner IP, UDP or ICMP checksum is wrong. */
    BAD_CHECKSUM,
    /** A label above the pseudowire's is neither an explicit null nor the tunnel's. */
    WRONG_TRANSPORT_LABEL,
    /** One end uses a control word and the other does not. */
    CONTROL_WORD_MISMATCH,
    /** An associated channel type that carries nothing known here. */
    UNKNOWN_CHANNEL_TYPE,
    /** An IP packet on the control channel that is neither BFD nor a ping. */
    UNKNOWN_PAYLOAD,
    /** BFD in an encapsulation that was advertised but not selected (RFC 5885 §3.3, rule 4). */
    BFD_NOT_SELECTED,
    /** A BFD packet that fails the checks of RFC 5880 §6.8.6. */
    BFD_INVALID,
    /** Your Discriminator names another session. */
    BFD_WRONG_DISCRIMINATOR,
    /** The packet's authentication is not the session's. */
    BFD_AUTHENTICATION,
    /** A customer's frame on a pseudowire that has no attachment circuit. */
    NO_CIRCUIT,
    /** The pseudowire is administratively down. */
    DISABLED,
    /** Over a rate limit. */
    RATE_LIMITED,
    /** A ping reply that no request is waiting for. */
    UNEXPECTED_REPLY,
    /** The kernel refused to send it. */
    SEND_FAILED,
    /** An L2TPv3 packet without the session's cookie. */
    COOKIE_MISMATCH,
    /** An L2TPv3 packet with a sublayer or a cookie that this end does not expect, or without a sublayer that it does. */
    SUBLAYER_OR_COOKIE_MISMATCH,
    /** A frame over the pseudowire's MTU, or over that of the interface which was to send it; or route verification over the node's. */
    TOO_BIG,
    /** A frame for an attachment circuit that is down. */
    CIRCUIT_DOWN,
    /** A frame while the tunnel is down, while a failure stops forwarding, or while the peer wants none. */
    NOT_FORWARDING,
    /** No pseudowire has this L2TPv3 session ID, or it is a control message for no connection. */
    UNKNOWN_SESSION,
    /** A frame from a circuit's interface, in a VLAN that no pseudowire has. */
    UNKNOWN_VLAN,
    /** No pseudowire has this label. */
    UNKNOWN_LABEL,
    /** The kernel dropped it because a receive buffer was full. */
    SOCKET_OVERRUN,
    /** An L2TP control message, or a reply of route verification, without the right digest. */
    CONTROL_AUTHENTICATION,
    /** OAM from or for another MEP, and all other traffic while the mis-connectivity defect holds (RFC 6428 §3.7.3). */
    MIS_CONNECTIVITY,
    /** In transit: its TTL ran out and it is no OAM for this node, or it is OAM that goes round a loop. */
    TTL_EXPIRED,
    /** The LSP has no label to send it on with. */
    LSP_INCOMPLETE,
    /** Route verification, at a node that has it off. */
    VERIFICATION_DISABLED,
    /** A frame whose sequence number shows that it is late, or a duplicate. */
    OUT_OF_ORDER,
    /** A socket reported an error in place of a packet, or a packet could not be processed. */
    RECEIVE_FAILED,
    /** An LDP hello that is malformed, comes from where none is expected, or rules a session out. */
    LDP_HELLO_REFUSED,
    /** A packet with a flow label where none is expected, or without one where it is (RFC 6391 §5). */
    FLOW_LABEL_MISMATCH;

    /** Whether such a drop can be laid to one pseudowire. The others are counted for the agent alone. */
    public boolean perPseudowire() {
        return compareTo(UNKNOWN_SESSION) < 0
                || this == MIS_CONNECTIVITY
                || this == OUT_OF_ORDER
                || this == FLOW_LABEL_MISMATCH;
    }
}
