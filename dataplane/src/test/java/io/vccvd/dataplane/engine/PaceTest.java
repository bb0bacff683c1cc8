package io.vccvd.dataplane.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PaceTest {
    private static final long MILLISECOND = 1_000_000;

    private final Pace pace = new Pace(0);

    /** The share of ten seconds for which a thread works that always has more to do. */
    private double shareWith(double partInTimers) {
        Random random = new Random(1);
        long now = 0;
        long worked = 0;
        while (now < 10_000 * MILLISECOND) {
            long busy = random.nextLong(3 * MILLISECOND);
            worked += busy;
            now += busy;
            long rest = pace.restAfter(busy, (long) (busy * partInTimers), now);
            assertThat(rest).isLessThan(3 * MILLISECOND);
            now += rest;
        }
        return (double) worked / now;
    }

    @Test
    void withoutPriorityItNeverRests() {
        assertThat(shareWith(0)).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({"false, 0, 0.9", "true, 0, 0.7", "true, 0.5, 0.9", "true, 1, 0.9"})
    void aFloodGetsLessOfACrowdedHostThanTheConfiguredSessionsDo(boolean crowded, double inTimers, double share) {
        pace.limit(crowded);
        assertThat(shareWith(inTimers)).isCloseTo(share, within(0.01));
    }

    @Test
    void timeInWhichTheProcessStoodStillIsNotPaidForAfterwards() {
        pace.limit(true);
        assertThat(pace.restAfter(5000 * MILLISECOND, 0, 5000 * MILLISECOND)).isLessThan(3 * MILLISECOND);
    }
}
