package io.vccvd.dataplane.bfd;

/** Why a session last changed state. The ordinal is the code on the wire (RFC 5880 §4.1, RFC 6428 §3.2). */
public enum Diagnostic {
    NONE,
    CONTROL_EXPIRY,
    ECHO_FAILED,
    NEIGHBOR_DOWN,
    FORWARDING_RESET,
    PATH_DOWN,
    CONCATENATED_PATH_DOWN,
    ADMIN_DOWN,
    REVERSE_CONCATENATED_PATH_DOWN,
    MIS_CONNECTIVITY_DEFECT;

    private static final Diagnostic[] BY_CODE = values();

    /** A code that is not assigned reads as {@link #NONE}. */
    static Diagnostic of(int code) {
        return code < BY_CODE.length ? BY_CODE[code] : NONE;
    }

    public int code() {
        return ordinal();
    }
}
