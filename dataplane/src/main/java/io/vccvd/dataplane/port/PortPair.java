package io.vccvd.dataplane.port;

import io.vccvd.dataplane.Internal;
import java.io.IOException;

/**
 * Two sockets for one address, between which the kernel divides what arrives. A flood of frames can then fill only its
 * own queue, and never pushes BFD out of the other. The same holds for what they send.
 */
public record PortPair(Port oam, Port data) implements AutoCloseable {
    interface Opener {
        Port open(boolean oam) throws IOException;
    }

    static PortPair open(Opener opener) throws IOException {
        Port oam = opener.open(true).inControlBand();
        try {
            return new PortPair(oam, opener.open(false));
        } catch (IOException e) {
            oam.close();
            throw e;
        }
    }

    /** Gives both sockets the name that offenders are shown with. */
    @Internal
    public PortPair named(String name) {
        oam.shownAs = name;
        data.shownAs = name;
        return this;
    }

    @Override
    public void close() {
        oam.close();
        data.close();
    }
}
