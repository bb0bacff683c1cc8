package io.vccvd.dataplane.measure;

import java.time.Duration;
import java.util.Optional;

/**
 * A measurement on demand. Delay and loss run side by side.
 *
 * @param count how many delays, and how many intervals of loss, to measure. Loss takes one query more, for its start, and
 *     up to three more if its last interval seems to have lost something.
 * @param timeout how long a query waits for its response
 */
public record MeasurementRequest(
        boolean delay, Optional<LossMode> loss, long count, Duration interval, Duration timeout) {
    public MeasurementRequest {
        MeasurementConfig.checkInterval(interval);
        if ((!delay && loss.isEmpty())
                || count < 1
                || !timeout.isPositive()
                || timeout.compareTo(Duration.ofMinutes(1)) > 0) {
            throw new IllegalArgumentException(
                    "a measurement needs delay or loss, a count, and a timeout of up to a minute");
        }
    }
}
