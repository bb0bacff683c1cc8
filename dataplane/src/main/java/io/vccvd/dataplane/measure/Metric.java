package io.vccvd.dataplane.measure;

/** What a session measures. */
public enum Metric {
    DELAY,
    LOSS
}
