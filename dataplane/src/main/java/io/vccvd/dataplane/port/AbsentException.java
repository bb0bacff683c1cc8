package io.vccvd.dataplane.port;

import java.io.IOException;

/** The host has no such address, interface or protocol now, though it may have later. */
public final class AbsentException extends IOException {
    private static final long serialVersionUID = 1;

    public AbsentException(String message) {
        super(message);
    }
}
