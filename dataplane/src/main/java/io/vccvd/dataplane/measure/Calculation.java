package io.vccvd.dataplane.measure;

import java.time.Duration;
import java.util.Optional;

/** The part of a session that differs between loss and delay: it makes samples of responses, and gives them to a listener. */
interface Calculation {
    QueryType type();

    /** Takes a response that reports success. Returns why it gives no sample, in words for the operator. */
    Optional<String> take(Query query, Message response, Arrival arrival);

    /** The counters for the next query. */
    default Message.Slots counters(long sequence) {
        return Message.Slots.EMPTY;
    }

    default Duration longestInterval() {
        return MeasurementConfig.LONGEST_INTERVAL;
    }

    /** Hears of every response of the session, before {@link #take}, and even if it is late or no success. */
    default void heard() {}

    /** Whether a sample is kept back until another response has come. */
    default boolean awaitsConfirmation() {
        return false;
    }

    /** Forgets the earlier responses, since the next cannot be compared with them. */
    default void forget() {}
}
