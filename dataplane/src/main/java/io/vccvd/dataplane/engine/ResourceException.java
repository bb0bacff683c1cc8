package io.vccvd.dataplane.engine;

import java.io.IOException;

/** A change needs a socket or an interface that cannot be had. */
public final class ResourceException extends IOException {
    /** What needed it. */
    public enum Owner {
        TUNNEL,
        PSEUDOWIRE,
        LDP
    }

    private static final long serialVersionUID = 1;

    private final Owner owner;
    private final String name;

    ResourceException(Owner owner, String name, IOException cause) {
        super(cause.getMessage(), cause);
        this.owner = owner;
        this.name = name;
    }

    public Owner owner() {
        return owner;
    }

    /** The name of the tunnel or the pseudowire. */
    public String name() {
        return name;
    }
}
