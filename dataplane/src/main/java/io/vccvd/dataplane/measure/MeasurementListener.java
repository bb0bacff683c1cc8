package io.vccvd.dataplane.measure;

import java.util.Optional;

/** Hears of one measurement on demand. It is called on the engine's thread, which it must not block. */
public interface MeasurementListener {
    void delay(DelaySample sample);

    void loss(LossSample sample);

    /**
     * A query gave no result, and the measurement goes on. For loss, sequence 0 is the query that starts the first interval.
     *
     * @param why in words for the operator, such as "no response"
     */
    void missed(Metric metric, long sequence, String why);

    /** Called once, last. {@code failure} says why the measurement could not start, or ended early. */
    void ended(Optional<String> failure);
}
