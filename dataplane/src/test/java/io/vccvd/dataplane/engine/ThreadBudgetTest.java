package io.vccvd.dataplane.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ThreadBudgetTest {
    private static final long TICK = TimeUnit.MILLISECONDS.toNanos(25);
    private static final int LIGHT = 0;

    private final ThreadBudget budget = new ThreadBudget(0);
    private long now;

    /** Returns how much of the usage had priority. */
    private long tick(Map<Integer, Long> usage) {
        long withPriority = usage.entrySet().stream()
                .filter(thread -> !budget.demoted().contains(thread.getKey()))
                .mapToLong(Map.Entry::getValue)
                .sum();
        now += TICK;
        budget.book(
                now, usage.values().stream().mapToLong(Long::longValue).sum(), budget.isStrained() ? usage : Map.of());
        return withPriority;
    }

    @Property(seed = "1", tries = 100)
    void whateverThreadsDoTheyHaveAboutAFifthOfACoreWithPriority(
            @ForAll long seed, @ForAll @IntRange(min = 1, max = 8) int threads) {
        Random random = new Random(seed);
        ThreadBudgetTest run = new ThreadBudgetTest();
        long used = 0;
        for (int i = 0; i < 2400; i++) {
            Map<Integer, Long> usage = new HashMap<>(Map.of(LIGHT, TICK / 100));
            IntStream.rangeClosed(1, threads).forEach(thread -> usage.put(thread, random.nextLong(4 * TICK / threads)));
            used += run.tick(usage);
            assertThat(run.budget.demoted()).as("a thread that does little").doesNotContain(LIGHT);
        }
        assertThat(used).isLessThan((long) (run.now * ThreadBudget.SHARE * 1.2));
    }

    @Test
    void aShortBurstKeepsItsPriority() {
        IntStream.range(0, 3).forEach(_ -> tick(Map.of(1, TICK)));
        assertThat(budget.demoted()).isEmpty();
    }

    @Test
    void aThreadGetsItsPriorityBackOnceItHasBeenQuiet() {
        IntStream.range(0, 8).forEach(_ -> tick(Map.of(1, TICK)));
        assertThat(budget.demoted()).containsExactly(1);
        IntStream.range(0, 80).forEach(_ -> tick(Map.of(1, 0L)));
        assertThat(budget.isStrained()).isFalse();
    }

    @Test
    void aThreadThatKeepsMakingShortLivedOnesLosesItsPriority() {
        for (int i = 0; i < 10; i++) {
            now += TICK;
            budget.book(now, TICK, Map.of(1, TICK / 100));
        }
        assertThat(budget.demoted()).containsExactly(1);
    }
}
