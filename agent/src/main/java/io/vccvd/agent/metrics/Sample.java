package io.vccvd.agent.metrics;

import static java.util.function.Function.identity;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.partitioningBy;

import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.vccvd.agent.managed.state.CanonicalForm;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The present value of one series. */
record Sample(double value, Labels labels) {
    /** The labels are pairs of a name and a value. */
    static Sample of(Number value, String... labels) {
        return new Sample(value.doubleValue(), Labels.of(labels));
    }

    /** One sample for each constant, with how many of the values are that one. */
    static <E extends Enum<E>> Stream<Sample> census(String label, List<E> constants, Stream<E> values) {
        Map<E, Long> counts = values.collect(groupingBy(identity(), counting()));
        return constants.stream()
                .map(constant -> of(counts.getOrDefault(constant, 0L), label, CanonicalForm.of(constant)));
    }

    /** How many are up, and how many are not. */
    static Stream<Sample> upAndDown(Stream<Boolean> up, String... labels) {
        return up.collect(partitioningBy(isUp -> isUp, counting())).entrySet().stream()
                .map(count -> new Sample(
                        count.getValue().doubleValue(),
                        Labels.of(labels).add("status", count.getKey() ? "up" : "down")));
    }

    GaugeDataPointSnapshot ofGauge() {
        return new GaugeDataPointSnapshot(value, labels, null);
    }

    CounterDataPointSnapshot ofCounter() {
        return new CounterDataPointSnapshot(value, labels, null, 0);
    }
}
