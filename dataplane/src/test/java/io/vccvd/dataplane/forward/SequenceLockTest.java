package io.vccvd.dataplane.forward;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.junit.jupiter.api.Test;

/** The writer's steps are run between the reader's two reads, so each way of overlapping happens for certain. */
class SequenceLockTest {
    private final SequenceLock lock = new SequenceLock();
    private int first;
    private int second;

    private void beginWrite() {
        lock.beginWrite();
        first++;
    }

    private void endWrite() {
        second++;
        lock.endWrite();
    }

    /** Each attempt to copy is interrupted by the next of the writer's steps. */
    private List<Integer> readDuring(Runnable... steps) {
        Queue<Runnable> writer = new ArrayDeque<>(List.of(steps));
        return lock.read(() -> {
            int firstSeen = first;
            if (!writer.isEmpty()) {
                writer.remove().run();
            }
            return List.of(firstSeen, second);
        });
    }

    @Test
    void aCopyThatAWholeWriteInterruptedIsMadeAgain() {
        assertThat(readDuring(() -> {
                    beginWrite();
                    endWrite();
                }))
                .containsExactly(1, 1);
    }

    @Test
    void aCopyOfAWriteThatIsUnderWayIsMadeAgain() {
        beginWrite();
        assertThat(readDuring(() -> {}, this::endWrite)).containsExactly(1, 1);
    }
}
