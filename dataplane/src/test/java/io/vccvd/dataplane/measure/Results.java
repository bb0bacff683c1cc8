package io.vccvd.dataplane.measure;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Keeps what a measurement on demand reports. */
public final class Results implements MeasurementListener {
    public final List<DelaySample> delays = new ArrayList<>();
    public final List<LossSample> losses = new ArrayList<>();
    public final List<String> misses = new ArrayList<>();

    /** "done", or the failure. There should never be more than one. */
    public final List<String> ends = new ArrayList<>();

    /** Queries 100 ms apart, which wait for a second. */
    public static MeasurementRequest request(boolean delay, LossMode loss, int count) {
        return new MeasurementRequest(
                delay, Optional.ofNullable(loss), count, Duration.ofMillis(100), Duration.ofSeconds(1));
    }

    /** Sent and lost outbound, then sent and lost inbound. */
    public List<Long> totals() {
        return List.of(
                losses.stream().mapToLong(LossSample::sentOutbound).sum(),
                losses.stream().mapToLong(LossSample::lostOutbound).sum(),
                losses.stream().mapToLong(LossSample::sentInbound).sum(),
                losses.stream().mapToLong(LossSample::lostInbound).sum());
    }

    public List<Long> lost() {
        return List.of(totals().get(1), totals().get(3));
    }

    @Override
    public void delay(DelaySample sample) {
        delays.add(sample);
    }

    @Override
    public void loss(LossSample sample) {
        losses.add(sample);
    }

    @Override
    public void missed(Metric metric, long sequence, String why) {
        misses.add(metric + " " + sequence + ": " + why);
    }

    @Override
    public void ended(Optional<String> failure) {
        ends.add(failure.orElse("done"));
    }
}
