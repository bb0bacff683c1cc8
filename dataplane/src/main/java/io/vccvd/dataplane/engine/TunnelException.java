package io.vccvd.dataplane.engine;

import java.io.IOException;

/** A tunnel could not get what it needs from the host, such as its port. */
public final class TunnelException extends IOException {
    private final String tunnel;

    TunnelException(String tunnel, IOException cause) {
        super(cause.getMessage(), cause);
        this.tunnel = tunnel;
    }

    public String tunnel() {
        return tunnel;
    }
}
