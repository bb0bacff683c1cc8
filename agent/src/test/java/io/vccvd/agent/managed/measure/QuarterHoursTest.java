package io.vccvd.agent.managed.measure;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.time.ManualClock;
import io.vccvd.dataplane.measure.DelaySample;
import io.vccvd.dataplane.measure.LossSample;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class QuarterHoursTest {
    private final ManualClock clock = new ManualClock();
    private final QuarterHours quarters = new QuarterHours(QuarterHours.calendar(clock));

    private static DelaySample delay(long micros, long variation) {
        return new DelaySample(
                1,
                Duration.ofNanos(1000 * micros),
                Optional.empty(),
                Optional.of(Duration.ofNanos(1000 * variation)).filter(_ -> variation != 0),
                false);
    }

    @Test
    void resultsAddUpInTheirQuarterHourOfUtcAndAgeOut() {
        Instant start = clock.now();
        Instant next = Instant.ofEpochSecond((start.getEpochSecond() / 900 + 1) * 900);
        quarters.add(delay(100, 0));
        quarters.add(delay(400, 300));
        clock.advance(Duration.between(start, next).minusMillis(1));
        quarters.add(delay(400, 0));
        quarters.add(new LossSample(1, 10, 3, 20, 0));
        quarters.add(new LossSample(2, 10, 1, 20, 2));
        clock.advance(Duration.ofMillis(2));
        quarters.add(delay(7, 393));
        clock.advance(Duration.ofMinutes(30));

        assertThat(quarters.byAge().keySet()).containsExactly(2L, 3L);
        assertThat(quarters.byAge().get(2L).start()).isEqualTo(next);
        QuarterHours.Quarter first = quarters.byAge().get(3L);
        Spread twoWay = first.delays().twoWay();
        assertThat(Stream.of(twoWay.minMicros(), twoWay.avgMicros(), twoWay.maxMicros())
                        .map(Optional::orElseThrow))
                .containsExactly(100L, 300L, 400L);
        assertThat(first.delays().variation().avgMicros()).contains(300L);
        assertThat(first.losses()).isEqualTo(new Losses(2, 20, 4, 40, 2));

        clock.advance(Duration.ofMinutes(94 * 15));
        assertThat(quarters.byAge().keySet()).containsExactly(96L);
    }

    @Test
    void aTimeOnABoundIsInThatBoundsBucket() {
        Histogram histogram = Histogram.EMPTY
                .plus(Duration.ofMillis(1))
                .plus(Duration.ofNanos(1_000_001))
                .plus(Duration.ZERO)
                .plus(Duration.ofSeconds(2));
        assertThat(histogram.counts()).containsExactly(1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 1);
        assertThat(histogram.sum()).isBetween(2.002, 2.0021);
    }
}
