package io.vccvd.dataplane.measure;

import java.time.Duration;
import java.util.Optional;

/** Measures a channel's delay all the time. */
final class DelayMonitor extends Monitor {
    private static final int SAMPLES_TO_RAISE = 3;
    private static final int SAMPLES_TO_CLEAR = 5;

    private Optional<Duration> limit = Optional.empty();
    private Optional<DelaySample> last = Optional.empty();
    private volatile DelayStatus status = new DelayStatus(0, 0, Optional.empty(), false, Optional.empty());

    DelayMonitor(MeasurementNode node, Sessions sessions, Measurements source) {
        super(Metric.DELAY, new Hysteresis(SAMPLES_TO_RAISE, SAMPLES_TO_CLEAR), node, sessions, source);
    }

    void configure(MeasurementConfig.Delay settings) {
        limit = settings.threshold();
        run(settings.interval(), LossMode.DIRECT, limit.isPresent());
    }

    /** Any thread may ask. */
    DelayStatus status() {
        return status;
    }

    @Override
    public void delay(DelaySample sample) {
        last = Optional.of(sample);
        boolean over = limit.isPresent() && sample.twoWay().compareTo(limit.get()) > 0;
        sampled(sample.sequence(), over, watcher -> watcher.delay(source(), sample));
    }

    @Override
    void publish(long queries, long samples, boolean exceeded, Optional<String> trouble) {
        status = new DelayStatus(queries, samples, last, exceeded, trouble);
    }
}
