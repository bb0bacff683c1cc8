package io.vccvd.dataplane.measure;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** A measurement on demand: a session for each metric. It ends when both have, or when either fails. */
final class Run implements MeasurementListener {
    private final MeasurementListener listener;
    private final Consumer<Run> release;
    private final List<Querier> queriers = new ArrayList<>();
    private int unfinished;

    Run(MeasurementListener listener, Consumer<Run> release) {
        this.listener = listener;
        this.release = release;
    }

    void start(MeasurementRequest request, Sessions sessions) {
        for (Metric metric : Metric.values()) {
            if (metric == Metric.DELAY ? request.delay() : request.loss().isPresent()) {
                Querier.Plan plan = new Querier.Plan(
                        metric,
                        request.loss().orElse(LossMode.DIRECT),
                        request.count(),
                        request.interval(),
                        request.timeout(),
                        Duration.ZERO);
                queriers.add(sessions.start(plan, this, () -> {}));
                unfinished++;
            }
        }
    }

    void stop(String reason) {
        ended(Optional.of(reason));
    }

    @Override
    public void delay(DelaySample sample) {
        listener.delay(sample);
    }

    @Override
    public void loss(LossSample sample) {
        listener.loss(sample);
    }

    @Override
    public void missed(Metric metric, long sequence, String why) {
        listener.missed(metric, sequence, why);
    }

    @Override
    public void ended(Optional<String> failure) {
        if (unfinished > 0 && (--unfinished == 0 || failure.isPresent())) {
            unfinished = 0;
            queriers.forEach(querier -> querier.stop(failure));
            release.accept(this);
            listener.ended(failure);
        }
    }
}
