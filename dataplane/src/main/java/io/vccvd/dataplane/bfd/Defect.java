package io.vccvd.dataplane.bfd;

/** The direction in which a path is broken, as seen from this end (RFC 5885 §3.1). */
public enum Defect {
    NONE,
    /** This end has stopped hearing the peer. */
    RECEIVE,
    /** The peer is heard, and says that it does not hear this end. */
    TRANSMIT
}
