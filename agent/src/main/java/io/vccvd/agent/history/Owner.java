package io.vccvd.agent.history;

import java.nio.ByteBuffer;

/**
 * Whose history a track is: a service's, or that of something else that has alarms, such as a tunnel.
 *
 * @param ifIndex a service's, which a rename keeps and which, unlike a pwIndex, no other is ever given; or else 0
 */
record Owner(String name, int ifIndex, long pwId) {
    /** The agent itself, which has steps of the clock and losses of history. */
    static final Owner AGENT = resource("");

    static Owner resource(String name) {
        return new Owner(name, 0, 0);
    }

    /** A redundancy group has no ifIndex, and stands among the services under its own index, negated. */
    static Owner group(String name, long index) {
        return new Owner(name, -Math.toIntExact(index), 0);
    }

    boolean isGroup() {
        return ifIndex < 0;
    }

    boolean isService() {
        return ifIndex != 0;
    }

    /** Whether it is the service that an earlier run knew. The numbers start afresh if the configuration was lost. */
    boolean continues(Owner earlier) {
        return ifIndex == earlier.ifIndex && (name.equals(earlier.name) || (!isGroup() && pwId == earlier.pwId));
    }

    Packer write(Packer out) {
        return out.text(name).number(ifIndex).number(pwId);
    }

    static Owner read(ByteBuffer in) {
        return new Owner(Packer.readText(in), Packer.readInt(in), Packer.readNumber(in));
    }
}
