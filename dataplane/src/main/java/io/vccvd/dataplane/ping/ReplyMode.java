package io.vccvd.dataplane.ping;

import org.jspecify.annotations.Nullable;

/** How an LSP ping asks to be answered (RFC 8029 §3). In the order of their codes, from 1. */
public enum ReplyMode {
    NO_REPLY,
    UDP,
    UDP_ROUTER_ALERT,
    CONTROL_CHANNEL;

    private static final ReplyMode[] BY_CODE = values();

    static @Nullable ReplyMode of(int code) {
        return code >= 1 && code <= BY_CODE.length ? BY_CODE[code - 1] : null;
    }
}
