package io.vccvd.dataplane.tp;

import io.vccvd.dataplane.Internal;

/** Why route verification failed. The ordinal is the code on the wire (draft-boutros-mpls-tp-cv-01 §4.3). */
public enum Cause {
    NONE,
    LSP_NOT_FOUND,
    MALFORMED,
    UNKNOWN_TLV,
    AUTHENTICATION_FAILED,
    DOWNSTREAM_NOT_SET_UP,
    UPSTREAM_NOT_SET_UP,
    NEITHER_DIRECTION_SET_UP,
    RECORD_MISSING;

    /** A code that is not assigned reads as {@link #NONE}. */
    static Cause of(int code) {
        return code < values().length ? values()[code] : NONE;
    }

    /** Whether it says that a direction is not set up. */
    @Internal
    public boolean isOfDirections() {
        return this == DOWNSTREAM_NOT_SET_UP || this == UPSTREAM_NOT_SET_UP || this == NEITHER_DIRECTION_SET_UP;
    }

    static Cause ofDirections(boolean downstream, boolean upstream) {
        if (downstream) {
            return upstream ? NONE : UPSTREAM_NOT_SET_UP;
        }
        return upstream ? DOWNSTREAM_NOT_SET_UP : NEITHER_DIRECTION_SET_UP;
    }
}
