package io.vccvd.agent.managed.measure;

import io.vccvd.agent.managed.state.PerformanceHistory;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.measure.DelaySample;
import io.vccvd.dataplane.measure.LossSample;
import java.time.Instant;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One service's results in each of the latest quarter hours that has any. One thread adds to it, and any may read. */
public final class QuarterHours {
    private static final long LENGTH = TimeUnit.SECONDS.toNanos(PerformanceHistory.QUARTER_SECONDS);

    /** The results of one quarter hour, which is counted from 1970. */
    public record Quarter(long serial, Delays delays, Losses losses) {
        public Instant start() {
            return Instant.ofEpochSecond(serial * PerformanceHistory.QUARTER_SECONDS);
        }
    }

    /** The latest is apart from the others, so that a result does not copy them. */
    private record Kept(Quarter latest, List<Quarter> earlier) {}

    private final LongSupplier present;
    private volatile @Nullable Kept kept;

    /** {@code present} is a {@link #calendar}. */
    QuarterHours(LongSupplier present) {
        this.present = present;
    }

    /** Gives the serial number of the present quarter hour of UTC. A later step of the clock does not move them. */
    static LongSupplier calendar(Clock clock) {
        long offset = TimeUnit.MILLISECONDS.toNanos(clock.now().toEpochMilli()) - clock.nanos();
        return () -> Math.floorDiv(clock.nanos() + offset, LENGTH);
    }

    void add(DelaySample sample) {
        change(now -> new Quarter(now.serial(), now.delays().plus(sample), now.losses()));
    }

    void add(LossSample sample) {
        change(now -> new Quarter(now.serial(), now.delays(), now.losses().plus(sample)));
    }

    private void change(UnaryOperator<Quarter> change) {
        long serial = present.getAsLong();
        Kept before = kept;
        kept = before != null && before.latest().serial() == serial
                ? new Kept(change.apply(before.latest()), before.earlier())
                : new Kept(
                        change.apply(new Quarter(serial, Delays.NONE, Losses.NONE)),
                        recent(before, serial).toList());
    }

    /** By how many quarter hours ago they began, from 0. */
    public NavigableMap<Long, Quarter> byAge() {
        // Read in this order, none can be later than the present.
        Kept all = kept;
        long serial = present.getAsLong();
        NavigableMap<Long, Quarter> byAge = new TreeMap<>();
        recent(all, serial).forEach(quarter -> byAge.put(serial - quarter.serial(), quarter));
        return byAge;
    }

    private static Stream<Quarter> recent(@Nullable Kept all, long serial) {
        return Optional.ofNullable(all).stream()
                .flatMap(some -> Stream.concat(Stream.of(some.latest()), some.earlier().stream()))
                .filter(quarter -> serial - quarter.serial() <= PerformanceHistory.QUARTERS_KEPT);
    }
}
