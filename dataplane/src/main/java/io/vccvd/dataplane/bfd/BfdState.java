package io.vccvd.dataplane.bfd;

/** A session's state. The ordinal is the code on the wire (RFC 5880 §4.1). */
public enum BfdState {
    ADMIN_DOWN,
    DOWN,
    INIT,
    UP;

    private static final BfdState[] BY_CODE = values();

    static BfdState of(int code) {
        return BY_CODE[code];
    }

    public boolean isDown() {
        return this == ADMIN_DOWN || this == DOWN;
    }
}
