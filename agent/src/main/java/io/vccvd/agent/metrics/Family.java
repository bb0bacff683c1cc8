package io.vccvd.agent.metrics;

import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.MetricMetadata;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import java.util.stream.Stream;

/** The series of one name. They are counters if the name ends as a counter's must, and otherwise gauges. */
record Family(String name, String help) {
    private static final String COUNTER = "_total";

    MetricSnapshot of(Number value) {
        return of(Stream.of(Sample.of(value)));
    }

    MetricSnapshot of(Stream<Sample> samples) {
        return name.endsWith(COUNTER)
                ? new CounterSnapshot(metadata(), samples.map(Sample::ofCounter).toList())
                : new GaugeSnapshot(metadata(), samples.map(Sample::ofGauge).toList());
    }

    /** The client adds a counter's ending itself. */
    private MetricMetadata metadata() {
        return new MetricMetadata(
                name.endsWith(COUNTER) ? name.substring(0, name.length() - COUNTER.length()) : name, help);
    }
}
