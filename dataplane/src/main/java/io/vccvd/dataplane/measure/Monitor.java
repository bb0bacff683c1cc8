package io.vccvd.dataplane.measure;

import io.vccvd.dataplane.time.Timer;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps a session of one metric running, and judges whether it gives samples. A subclass adds them up. */
abstract class Monitor implements MeasurementListener {
    private static final Duration TIMEOUT = Duration.ofSeconds(3);
    private static final Duration PAUSE_AFTER_A_FAILURE = Duration.ofSeconds(10);

    /** The first queries of channels that are configured together are spread over their interval, or over this. */
    private static final Duration LONGEST_FIRST_WAIT = Duration.ofSeconds(10);

    private static final int MISSES_THAT_ARE_TROUBLE = 3;

    private final Metric metric;
    private final MeasurementNode node;
    private final Sessions sessions;
    private final Measurements source;
    private final Hysteresis threshold;
    private final Timer retry;

    private Duration interval = Duration.ZERO;
    private LossMode mode = LossMode.DIRECT;
    private @Nullable Querier querier;
    private long queries;
    private long samples;

    /** The misses of earlier queries are no sign of trouble now. */
    private long firstThatMatters;

    private int misses;
    private Optional<String> trouble = Optional.empty();

    /** What the watchers last heard. */
    private boolean toldExceeded;

    private Optional<String> toldTrouble = Optional.empty();

    Monitor(Metric metric, Hysteresis threshold, MeasurementNode node, Sessions sessions, Measurements source) {
        this.metric = metric;
        this.threshold = threshold;
        this.node = node;
        this.sessions = sessions;
        this.source = source;
        retry = node.scheduler().actionTimer(this::restart);
    }

    /** Makes the present figures visible to other threads. */
    abstract void publish(long queries, long samples, boolean exceeded, Optional<String> trouble);

    /** Goes on with the session that it has, unless that has failed or has another interval. */
    final void run(Duration nextInterval, LossMode nextMode, boolean hasThreshold) {
        if (!hasThreshold) {
            threshold.clear();
        }
        if (querier == null || !nextInterval.equals(interval)) {
            interval = nextInterval;
            mode = nextMode;
            restart();
        }
        update();
    }

    final void restart() {
        stop();
        firstThatMatters = 0;
        misses = 0;
        long spread = Math.min(interval.toNanos(), LONGEST_FIRST_WAIT.toNanos());
        Duration wait = Duration.ofNanos(node.scheduler().random().nextLong(spread));
        querier =
                sessions.start(new Querier.Plan(metric, mode, Querier.FOR_EVER, interval, TIMEOUT, wait), this, () -> {
                    queries++;
                    update();
                });
    }

    /** Forgets its trouble. A session that is running goes on, so that what was lost meanwhile is still counted. */
    final void resume() {
        if (querier == null) {
            restart();
        } else {
            firstThatMatters = querier.nextSequence();
            misses = 0;
        }
        trouble = Optional.empty();
        update();
    }

    final void stop() {
        retry.cancel();
        if (querier != null) {
            querier.stop(Optional.empty());
        }
    }

    /** Counts a sample, and tells the watchers of it and then of any change that it makes. */
    final void sampled(long sequence, boolean overThreshold, Consumer<MeasurementWatcher> news) {
        samples++;
        firstThatMatters = Math.max(firstThatMatters, sequence);
        misses = 0;
        trouble = Optional.empty();
        threshold.take(overThreshold);
        node.tell(news);
        update();
    }

    final Measurements source() {
        return source;
    }

    @Override
    public void delay(DelaySample sample) {}

    @Override
    public void loss(LossSample sample) {}

    @Override
    public final void missed(Metric missed, long sequence, String why) {
        if (sequence >= firstThatMatters && ++misses >= MISSES_THAT_ARE_TROUBLE) {
            misses = MISSES_THAT_ARE_TROUBLE;
            trouble = Optional.of(why);
            update();
        }
    }

    @Override
    public final void ended(Optional<String> failure) {
        querier = null;
        if (failure.isPresent()) {
            trouble = failure;
            retry.set(node.scheduler().now() + PAUSE_AFTER_A_FAILURE.toNanos());
            update();
        }
    }

    private void update() {
        publish(queries, samples, threshold.isRaised(), trouble);
        if (toldExceeded != threshold.isRaised() || !toldTrouble.equals(trouble)) {
            toldExceeded = threshold.isRaised();
            toldTrouble = trouble;
            node.tell(watcher -> watcher.changed(source, metric));
        }
    }
}
