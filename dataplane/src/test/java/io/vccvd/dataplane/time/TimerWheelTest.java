package io.vccvd.dataplane.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class TimerWheelTest {
    @Property(seed = "1", tries = 200)
    void firesEachTimerOnceAndWithinATickOfItsDeadline(@ForAll long seed) {
        Random random = new Random(seed);
        long now = random.nextLong() >> 4;
        TimerWheel wheel = new TimerWheel(now);
        Map<Integer, Long> due = new HashMap<>();
        long[] clock = {now};
        List<Timer> timers = IntStream.range(0, 20)
                .mapToObj(id -> wheel.newTimer(() -> assertThat(due.remove(id)).isLessThanOrEqualTo(clock[0])))
                .toList();
        for (int step = 0; step < 300; step++) {
            int id = random.nextInt(timers.size());
            if (random.nextInt(5) == 0) {
                timers.get(id).cancel();
                due.remove(id);
            } else {
                due.put(id, clock[0] + random.nextLong(1L << random.nextInt(16, 36)));
                timers.get(id).set(due.get(id));
            }
            assertThat(due.values()).allMatch(deadline -> wheel.nextDeadline() <= deadline + TimerWheel.TICK);
            clock[0] += random.nextLong(1L << random.nextInt(16, 34));
            wheel.expire(clock[0]);
            assertThat(due.values()).allMatch(deadline -> deadline + TimerWheel.TICK > clock[0]);
        }
    }

    @Test
    void anActionMayCancelATimerOfTheSameTick() {
        TimerWheel wheel = new TimerWheel(0);
        List<Timer> timers = new ArrayList<>();
        AtomicInteger fired = new AtomicInteger();
        for (int i = 0; i < 3; i++) {
            timers.add(wheel.newTimer(() -> {
                fired.incrementAndGet();
                timers.forEach(Timer::cancel);
            }));
            timers.getLast().set(1000);
        }
        wheel.expire(TimerWheel.TICK);
        assertThat(fired).hasValue(1);
        assertThat(wheel.nextDeadline()).isEqualTo(Long.MAX_VALUE);
    }

    @Test
    void aSilenceTimerWaitsUntilTheSocketsHaveBeenRead() {
        long[] now = {0};
        Scheduler scheduler = new Scheduler(() -> now[0], new SplittableRandom(1));
        List<String> fired = new ArrayList<>();
        scheduler.silenceTimer(() -> fired.add("silence")).set(1_000_000);
        scheduler.actionTimer(() -> fired.add("action")).set(1_000_000);
        now[0] = 5_000_000;
        scheduler.runTimers(0);
        assertThat(fired).containsExactly("action");
        scheduler.runTimers(now[0]);
        assertThat(fired).containsExactly("action", "silence");
    }

    @Test
    void aRateLimitAllowsItsBurstAndThenItsRate() {
        RateLimit limit = RateLimit.perSecond(10, 3);
        long taken = LongStream.range(0, 1000)
                .filter(millis -> limit.take(millis * 1_000_000))
                .count();
        assertThat(taken).isEqualTo(3 + 9);
    }
}
