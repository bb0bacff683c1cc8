package io.vccvd.agent.metrics;

import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricMetadata;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.vccvd.agent.managed.measure.Distribution;
import io.vccvd.agent.managed.measure.Histogram;
import io.vccvd.agent.managed.measure.Meter;
import io.vccvd.agent.managed.measure.Meters;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.dataplane.measure.LossStatus;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The series of loss and delay measurement. */
final class MeasurementMetrics implements Exposition.Source {
    private final Meters meters;
    private final boolean perService;

    MeasurementMetrics(Meters meters, boolean perService) {
        this.meters = meters;
        this.perService = perService;
    }

    @Override
    public void write(Batches out) throws IOException {
        List<Meter> all = List.copyOf(meters.byIndex().values());
        if (all.isEmpty()) {
            return;
        }
        writeDelays(out, "vccvd", List.of(meters.everyDelay()), every -> every, _ -> Labels.EMPTY);
        if (perService) {
            Map<Boolean, List<Meter>> ofLsps =
                    all.stream().collect(Collectors.partitioningBy(meter -> meter.service() instanceof Meter.OfLsp));
            write(out, "pseudowire", ofLsps.getOrDefault(false, List.of()));
            write(out, "lsp", ofLsps.getOrDefault(true, List.of()));
        }
    }

    /** The kind is part of each name, and is the label that names the service. */
    private static void write(Batches out, String kind, List<Meter> some) throws IOException {
        writeDelays(
                out,
                "vccvd_" + kind,
                some.stream()
                        .filter(meter -> meter.source().delay().isPresent())
                        .toList(),
                Meter::distribution,
                meter -> Labels.of(kind, meter.service().name()));
        out.write(
                new Family(
                        "vccvd_" + kind + "_measured_packets_total",
                        "The packets that loss measurement has seen sent; out is toward the peer."),
                some,
                bothWays(kind, LossStatus::sentOutbound, LossStatus::sentInbound));
        out.write(
                new Family("vccvd_" + kind + "_lost_packets_total", "How many of those did not arrive."),
                some,
                bothWays(kind, LossStatus::lostOutbound, LossStatus::lostInbound));
    }

    private static Function<Meter, Stream<Sample>> bothWays(
            String kind, ToLongFunction<LossStatus> outbound, ToLongFunction<LossStatus> inbound) {
        return meter -> meter.source().loss().stream().flatMap(loss -> {
            Labels labels = Labels.of(kind, meter.service().name(), "mode", CanonicalForm.of(loss.mode()));
            return Stream.of(
                    new Sample((double) outbound.applyAsLong(loss), labels.add("direction", "out")),
                    new Sample((double) inbound.applyAsLong(loss), labels.add("direction", "in")));
        });
    }

    private static <T> void writeDelays(
            Batches out, String prefix, List<T> subjects, Function<T, Distribution> delays, Function<T, Labels> labels)
            throws IOException {
        out.write(
                subjects,
                histograms(
                        new MetricMetadata(prefix + "_delay_seconds", "Two-way delay, without the peer's own time."),
                        delays.andThen(Distribution::twoWay),
                        labels));
        out.write(
                subjects,
                histograms(
                        new MetricMetadata(
                                prefix + "_delay_variation_seconds",
                                "The difference between one two-way delay and the next."),
                        delays.andThen(Distribution::variation),
                        labels));
    }

    private static <T> Function<List<T>, MetricSnapshot> histograms(
            MetricMetadata family, Function<T, Histogram> histogram, Function<T, Labels> labels) {
        return some -> new HistogramSnapshot(
                family,
                some.stream()
                        .map(one -> pointOf(histogram.apply(one), labels.apply(one)))
                        .toList());
    }

    private static HistogramSnapshot.HistogramDataPointSnapshot pointOf(Histogram histogram, Labels labels) {
        return HistogramSnapshot.HistogramDataPointSnapshot.builder()
                .classicHistogramBuckets(ClassicHistogramBuckets.of(Histogram.bounds(), histogram.counts()))
                .sum(histogram.sum())
                .labels(labels)
                .build();
    }
}
