package io.vccvd.dataplane.pw;

/** What a pseudowire or an LSP counts, besides its discards. */
public enum Counter {
    /** VCCV packets accepted. */
    VCCV_IN,
    /** VCCV packets handed to the kernel. */
    VCCV_OUT,
    /** BFD packets that reached the session, whether or not it then dropped them. */
    BFD_IN,
    BFD_OUT,
    /** BFD packets that the session dropped. */
    BFD_DROPPED,
    /** Frames from the network, handed to the attachment circuit. */
    PACKETS_IN,
    BYTES_IN,
    /** Frames from the network that were dropped on their way to the circuit. */
    ERRORS_IN,
    /** Of the frames in. */
    MULTICAST_IN,
    BROADCAST_IN,
    /** Of the errors in: no tag on a tagged pseudowire, and a size that is not allowed. */
    BAD_VLAN_IN,
    BAD_LENGTH_IN,
    /** Frames from the circuit, handed to the network. */
    PACKETS_OUT,
    BYTES_OUT,
    ERRORS_OUT,
    MULTICAST_OUT,
    BROADCAST_OUT
}
