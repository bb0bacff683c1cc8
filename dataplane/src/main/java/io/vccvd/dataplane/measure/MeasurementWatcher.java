package io.vccvd.dataplane.measure;

/** Hears of every continuous measurement of an engine. It is called on the engine's thread, which it must not block. */
public interface MeasurementWatcher {
    default void delay(Measurements source, DelaySample sample) {}

    default void loss(Measurements source, LossSample sample) {}

    /** A metric's {@code exceeded} or {@code trouble} has changed, or it has started or stopped being measured. */
    default void changed(Measurements source, Metric metric) {}
}
