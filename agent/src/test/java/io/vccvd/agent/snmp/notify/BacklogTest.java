package io.vccvd.agent.snmp.notify;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class BacklogTest {
    private static final Lane.RangeFormat FORMAT = (_, _, _) -> {
        throw new AssertionError();
    };

    private static Backlog.Item change(long first, long last, int state) {
        return new Backlog.Item(new Span("t", first, last), new News.Change(FORMAT, state), Backlog.Rank.PROMPT, false);
    }

    private static LongStream rows(Backlog.Item item) {
        return LongStream.rangeClosed(((Span) item.key()).first(), ((Span) item.key()).last());
    }

    @Test
    void neighboursInOneStateBecomeOneRange() {
        Backlog backlog = new Backlog();
        LongStream.of(3, 1, 2, 5, 0xFFFF_FFFFL).forEach(index -> backlog.add(change(index, index, 2)));
        backlog.add(change(4, 4, 1));
        assertThat(Stream.generate(() -> backlog.take(false)).limit(4))
                .containsExactly(
                        change(1, 3, 2), change(5, 5, 2), change(0xFFFF_FFFFL, 0xFFFF_FFFFL, 2), change(4, 4, 1));
        assertThat(backlog.size()).isZero();
    }

    @Test
    void aRangeIsSplitOnlyWhereItsRowsDiffer() {
        Backlog backlog = new Backlog();
        backlog.add(change(1, 10_000, 2));
        assertThat(backlog.size()).isOne();
        Backlog.Item lost = backlog.take(false);
        backlog.add(change(500, 500, 1));
        assertThat(backlog.canGive(false)).isFalse();
        backlog.hold(lost, false);
        assertThat(Stream.generate(() -> backlog.take(false).key()).limit(3))
                .containsExactly(new Span("t", 500, 500), new Span("t", 1, 499), new Span("t", 501, 10_000));
    }

    @Property(seed = "1", tries = 200)
    void everyFailureIsToldOneAtATimeAndTheLastWordIsThePresentState(@ForAll long seed) {
        Backlog backlog = new Backlog();
        Random random = new Random(seed);
        Map<Long, Integer> present = new HashMap<>();
        Map<Long, Integer> told = new HashMap<>();
        Set<Long> untoldFailures = new HashSet<>();
        List<Backlog.Item> underWay = new ArrayList<>();
        for (int step = 0; step < 300 || backlog.size() > 0; step++) {
            if (step < 300 && random.nextInt(3) > 0) {
                long first = 1L + random.nextInt(20);
                Backlog.Item item = change(first, first + random.nextInt(4), 1 + random.nextInt(2));
                int state = ((News.Change) item.news()).state();
                backlog.add(item);
                rows(item).forEach(index -> present.put(index, state));
                rows(item).filter(_ -> state == 2).forEach(untoldFailures::add);
                assertThat(backlog.size()).isLessThanOrEqualTo(3 * present.size());
            } else if (backlog.canGive(false) && random.nextBoolean()) {
                Backlog.Item item = backlog.take(false);
                int state = ((News.Change) item.news()).state();
                assertThat(underWay.stream().flatMapToLong(BacklogTest::rows).boxed())
                        .doesNotContainAnyElementsOf(rows(item).boxed().toList());
                underWay.add(item);
                rows(item).forEach(index -> told.put(index, state));
                rows(item).filter(_ -> state == 2).forEach(untoldFailures::remove);
            } else if (!underWay.isEmpty()) {
                backlog.settle(underWay.remove(random.nextInt(underWay.size())));
            }
        }
        assertThat(told).isEqualTo(present);
        assertThat(untoldFailures).isEmpty();
    }
}
