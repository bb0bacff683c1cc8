package io.vccvd.dataplane.measure;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.ToLongFunction;

/** Measures a channel's loss all the time, in one mode. */
final class LossMonitor extends Monitor {
    private static final int RECENT_INTERVALS = 10;
    private static final int SAMPLES_TO_CLEAR = 3;
    private static final int MILLION = 1_000_000;

    private final LossMode mode;
    private final Deque<LossSample> recent = new ArrayDeque<>(RECENT_INTERVALS);
    private OptionalInt limit = OptionalInt.empty();
    private LossSample total = new LossSample(0, 0, 0, 0, 0);
    private volatile LossStatus status;

    LossMonitor(LossMode mode, MeasurementNode node, Sessions sessions, Measurements source) {
        super(Metric.LOSS, new Hysteresis(1, SAMPLES_TO_CLEAR), node, sessions, source);
        this.mode = mode;
        status = new LossStatus(mode, 0, 0, 0, 0, 0, 0, 0, 0, false, Optional.empty());
    }

    void configure(MeasurementConfig.Loss settings) {
        limit = settings.threshold();
        run(settings.interval(), mode, limit.isPresent());
    }

    /** Any thread may ask. */
    LossStatus status() {
        return status;
    }

    @Override
    public void loss(LossSample sample) {
        if (recent.size() == RECENT_INTERVALS) {
            recent.removeFirst();
        }
        recent.addLast(sample);
        total = new LossSample(
                0,
                total.sentOutbound() + sample.sentOutbound(),
                total.lostOutbound() + sample.lostOutbound(),
                total.sentInbound() + sample.sentInbound(),
                total.lostInbound() + sample.lostInbound());
        // Intervals that are yet to come count as ones without loss, or the first would weigh ten times too much.
        long worst = (long) Math.max(recentOutbound(), recentInbound()) * recent.size();
        boolean over = limit.isPresent() && worst > (long) limit.getAsInt() * RECENT_INTERVALS;
        sampled(sample.sequence(), over, watcher -> watcher.loss(source(), sample));
    }

    @Override
    void publish(long queries, long samples, boolean exceeded, Optional<String> trouble) {
        status = new LossStatus(
                mode,
                queries,
                samples,
                total.sentOutbound(),
                total.lostOutbound(),
                total.sentInbound(),
                total.lostInbound(),
                recentOutbound(),
                recentInbound(),
                exceeded,
                trouble);
    }

    private int recentOutbound() {
        return partsPerMillion(sum(LossSample::lostOutbound), sum(LossSample::sentOutbound));
    }

    private int recentInbound() {
        return partsPerMillion(sum(LossSample::lostInbound), sum(LossSample::sentInbound));
    }

    private long sum(ToLongFunction<LossSample> count) {
        long sum = 0;
        for (LossSample sample : recent) {
            sum += count.applyAsLong(sample);
        }
        return sum;
    }

    /** Rounded up, so that any loss exceeds a threshold of 0. */
    private static int partsPerMillion(long lost, long sent) {
        return lost == 0 ? 0 : (int) Math.ceil((double) lost * MILLION / Math.max(sent, lost));
    }
}
