package io.vccvd.dataplane.measure;

import java.util.Optional;

/**
 * Continuous delay measurement, since it was turned on.
 *
 * @param exceeded whether the delay is over its threshold. Without samples it stays as it was.
 * @param trouble why there are no samples now, in words for the operator
 */
public record DelayStatus(
        long queries, long samples, Optional<DelaySample> last, boolean exceeded, Optional<String> trouble) {}
