package io.vccvd.dataplane.measure;

/** Which packets a loss measurement counts (RFC 6374 §2.9.8). */
public enum LossMode {
    /** The traffic itself: a pseudowire's frames, or the packets of the pseudowires that an LSP carries. */
    DIRECT,
    /** The measurement's own queries and responses, which stand for the traffic. */
    INFERRED
}
