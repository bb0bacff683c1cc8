package io.vccvd.dataplane.measure;

import java.util.Optional;

/**
 * Continuous loss measurement, since it was turned on in this mode. The counts are the sums of its {@link LossSample}s.
 *
 * @param recentOutbound the parts per million that were lost over the last 10 intervals
 * @param exceeded whether the loss is over its threshold. Without samples it stays as it was.
 * @param trouble why there are no samples now, in words for the operator
 */
public record LossStatus(
        LossMode mode,
        long queries,
        long samples,
        long sentOutbound,
        long lostOutbound,
        long sentInbound,
        long lostInbound,
        int recentOutbound,
        int recentInbound,
        boolean exceeded,
        Optional<String> trouble) {}
