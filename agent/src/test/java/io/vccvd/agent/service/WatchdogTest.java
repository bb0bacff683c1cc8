package io.vccvd.agent.service;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WatchdogTest {
    private final AtomicLong heartbeat = new AtomicLong();
    private final AtomicLong fed = new AtomicLong();

    private Watchdog watchdog(Duration aliveWithin) {
        return new Watchdog(heartbeat::get, Duration.ofSeconds(10), fed::incrementAndGet, aliveWithin);
    }

    private static long checksPassed(Watchdog watchdog, int most) {
        return Stream.generate(watchdog::check)
                .limit(most)
                .takeWhile(passed -> passed)
                .count();
    }

    @Test
    void oneBeatForgivesEveryMissBeforeIt() {
        Watchdog watchdog = watchdog(Duration.ofSeconds(30));
        assertThat(checksPassed(watchdog, 10)).isEqualTo(10);
        heartbeat.incrementAndGet();
        assertThat(checksPassed(watchdog, 100)).isEqualTo(10);
        assertThat(fed).as("fed by beats alone").hasValue(2);
    }

    @Test
    void feedingMoreOftenDoesNotShortenTheLimit() {
        assertThat(checksPassed(watchdog(Duration.ofSeconds(1)), 100)).isEqualTo(40);
    }
}
