package io.vccvd.dataplane.vccv.channel;

/** What is counted of the OAM of a pseudowire or an LSP. */
public enum OamCounter {
    VCCV_IN,
    VCCV_OUT,
    BFD_IN,
    BFD_OUT,
    BFD_DROPPED
}
