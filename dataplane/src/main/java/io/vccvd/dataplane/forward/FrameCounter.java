package io.vccvd.dataplane.forward;

/** What is counted of the frames of a pseudowire or an LSP. "In" is from the network, and "out" is towards it. */
public enum FrameCounter {
    PACKETS_IN,
    BYTES_IN,
    PACKETS_OUT,
    BYTES_OUT,
    MULTICAST_IN,
    BROADCAST_IN,
    MULTICAST_OUT,
    BROADCAST_OUT,
    ERRORS_IN,
    ERRORS_OUT,
    BAD_VLAN_IN,
    BAD_LENGTH_IN
}
