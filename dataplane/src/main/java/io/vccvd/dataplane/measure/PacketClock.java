package io.vccvd.dataplane.measure;

import io.vccvd.dataplane.Internal;

/** What the sockets can tell, and do, about the moments at which packets come and go. */
@Internal
public interface PacketClock {
    long UNKNOWN = -1;

    /** Nanoseconds since 1970. It may be stepped, so it is written into messages but never used to time anything. */
    long wallClock();

    /** For how many nanoseconds the packet that is being received has been in this host, or {@link #UNKNOWN}. */
    default long sinceArrival() {
        return UNKNOWN;
    }

    /** Has the kernel stamp what arrives, or stop. It costs each packet a little. */
    default void stampArrivals(boolean wanted) {}

    /** Sends at once all that has been queued. */
    default void flush() {}
}
