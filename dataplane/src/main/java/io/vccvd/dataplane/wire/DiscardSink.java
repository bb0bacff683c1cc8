package io.vccvd.dataplane.wire;

import io.vccvd.dataplane.Internal;
import java.util.function.Consumer;

/** Hears of discarded packets, with what is needed to make an {@link Offender} of them. */
@Internal
public interface DiscardSink extends Consumer<Discard> {
    long NO_CLUE = 0;
    String NO_PORT = "";

    /** As the high word of a peer's address, says that the low word is a MAC address. No IPv6 source begins so. */
    long MAC = -1;

    /**
     * Takes some packets that were discarded.
     *
     * @param clue made by {@link Offender.Field#of}
     * @param peerHigh with {@code peerLow}, the words of an {@link IpAddress}; both are 0 if there is no peer
     */
    void discard(Discard reason, long packets, long clue, String port, long peerHigh, long peerLow);

    /** Takes one packet of which only the reason is known. */
    @Override
    default void accept(Discard reason) {
        discard(reason, 1, NO_CLUE, NO_PORT, 0, 0);
    }

    @Override
    default DiscardSink andThen(Consumer<? super Discard> listener) {
        return (reason, packets, clue, port, peerHigh, peerLow) -> {
            discard(reason, packets, clue, port, peerHigh, peerLow);
            listener.accept(reason);
        };
    }
}
