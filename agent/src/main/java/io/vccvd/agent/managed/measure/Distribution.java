package io.vccvd.agent.managed.measure;

import io.vccvd.dataplane.measure.DelaySample;

/** The histograms of some two-way delays and of their variation. */
public record Distribution(Histogram twoWay, Histogram variation) {
    static final Distribution EMPTY = new Distribution(Histogram.EMPTY, Histogram.EMPTY);

    Distribution plus(DelaySample sample) {
        return new Distribution(
                twoWay.plus(sample.twoWay()),
                sample.variation().map(variation::plus).orElse(variation));
    }
}
