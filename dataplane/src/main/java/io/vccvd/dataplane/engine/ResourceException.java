package io.vccvd.dataplane.engine;

import java.io.IOException;

/** A tunnel or a pseudowire could not get what it needs from the host: a port, an interface or a privilege. */
public final class ResourceException extends IOException {
    private final boolean tunnel;
    private final String name;

    ResourceException(boolean tunnel, String name, IOException cause) {
        super(cause.getMessage(), cause);
        this.tunnel = tunnel;
        this.name = name;
    }

    /** Whether {@link #name} is a tunnel's, rather than a pseudowire's. */
    public boolean isTunnel() {
        return tunnel;
    }

    public String name() {
        return name;
    }
}
