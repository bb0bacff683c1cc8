package io.vccvd.dataplane.pw;

/** What a pseudowire counts, besides its discards. */
public enum Counter {
    /** VCCV packets accepted. */
    VCCV_IN,
    /** VCCV packets handed to the kernel. */
    VCCV_OUT,
    /** BFD packets that reached the session, whether or not it then dropped them. */
    BFD_IN,
    BFD_OUT,
    /** BFD packets that the session dropped. */
    BFD_DROPPED
}
