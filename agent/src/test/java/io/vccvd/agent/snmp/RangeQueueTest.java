package io.vccvd.agent.snmp;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RangeQueueTest {
    private final RangeQueue queue = new RangeQueue();

    @Test
    void neighboursInOneStateBecomeOneRange() {
        LongStream.of(3, 1, 2, 5, 1L << 31).forEach(index -> queue.add(index, 2));
        queue.add(4, 1);
        assertThat(Stream.generate(queue::take).limit(4))
                .containsExactly(
                        new RangeQueue.Range(1, 3, 2),
                        new RangeQueue.Range(4, 4, 1),
                        new RangeQueue.Range(5, 5, 2),
                        new RangeQueue.Range(1L << 31, 1L << 31, 2));
        assertThat(queue.isEmpty()).isTrue();
    }

    @Property(seed = "1", tries = 200)
    void everyFailureIsToldAndTheLastWordIsThePresentState(@ForAll long seed) {
        RangeQueue flapping = new RangeQueue();
        Random random = new Random(seed);
        Map<Long, Integer> present = new HashMap<>();
        Map<Long, Integer> told = new HashMap<>();
        Set<Long> untoldFailures = new HashSet<>();
        for (int step = 0; step < 300 || !flapping.isEmpty(); step++) {
            if (step < 300 && (flapping.isEmpty() || random.nextInt(4) > 0)) {
                long index = random.nextInt(20);
                int state = present.merge(index, 2, (old, _) -> 3 - old);
                flapping.add(index, state);
                if (state == 2) {
                    untoldFailures.add(index);
                }
            } else {
                RangeQueue.Range range = flapping.take();
                LongStream.rangeClosed(range.first(), range.last()).forEach(index -> {
                    told.put(index, range.state());
                    if (range.state() == 2) {
                        untoldFailures.remove(index);
                    }
                });
            }
        }
        assertThat(told).isEqualTo(present);
        assertThat(untoldFailures).isEmpty();
    }
}
