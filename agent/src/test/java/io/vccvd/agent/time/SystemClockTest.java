package io.vccvd.agent.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class SystemClockTest {
    @Test
    void aPeriodicActionThatThrowsRunsAgain() throws InterruptedException {
        CountDownLatch runs = new CountDownLatch(2);
        try (SystemClock clock = new SystemClock("test")) {
            clock.every(Duration.ZERO, Duration.ofMillis(20), () -> {
                runs.countDown();
                throw new IllegalStateException("thrown by the test");
            });
            assertThat(runs.await(30, TimeUnit.SECONDS)).isTrue();
        }
    }

    @Test
    void anotherThreadDoesNotWaitForABlockedAction() throws InterruptedException {
        Semaphore blocked = new Semaphore(0);
        CountDownLatch ran = new CountDownLatch(1);
        try (SystemClock clock = new SystemClock("test")) {
            clock.execute(blocked::acquireUninterruptibly);
            clock.onThread("other").execute(ran::countDown);
            assertThat(ran.await(30, TimeUnit.SECONDS)).isTrue();
        } finally {
            blocked.release();
        }
    }
}
