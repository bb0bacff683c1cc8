package io.vccvd.agent.managed.measure;

import io.vccvd.dataplane.measure.DelaySample;
import io.vccvd.yang.data.Container;

/** Some two-way delays, and the differences between each and the one before. */
public record Delays(Spread twoWay, Spread variation) {
    public static final Delays NONE = new Delays(Spread.NONE, Spread.NONE);

    public Delays plus(DelaySample sample) {
        return new Delays(
                twoWay.plus(sample.twoWay()),
                sample.variation().map(variation::plus).orElse(variation));
    }

    /** Writes the grouping delay-summary. */
    public Container.Builder fill(Container.Builder node) {
        return node.set("samples", twoWay.count())
                .set("min", twoWay.minMicros())
                .set("avg", twoWay.avgMicros())
                .set("max", twoWay.maxMicros())
                .set("avg-variation", variation.avgMicros())
                .set("max-variation", variation.maxMicros());
    }
}
