package io.vccvd.agent.log;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.logging.log4j.Level;
import org.junit.jupiter.api.Test;

class LineQueueTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private final List<String> written = new CopyOnWriteArrayList<>();
    private final AtomicLong clock = new AtomicLong();

    private static Line line(String message) {
        return Line.of(Level.INFO, "test", message, null);
    }

    private static void log(LineQueue queue, String message, int times) {
        for (int i = 0; i < times; i++) {
            queue.offer(message, () -> line(message));
        }
    }

    @Test
    void aFloodHidesNoOtherKindAndIsCounted() {
        LineQueue queue = new LineQueue(line -> written.add(line.message()), new FloodLimit(2, clock::get), 1 << 20);
        log(queue, "flood", 1000);
        log(queue, "rare", 1);
        await().until(() -> written.contains("rare"));
        clock.addAndGet(FloodLimit.WINDOW.toNanos());
        await().until(() -> written.size() == 4);
        log(queue, "flood", 3);
        queue.close(PATIENCE);
        assertThat(written)
                .containsExactly(
                        "flood",
                        "flood",
                        "rare",
                        "log lines suppressed: 998 like \"flood\"",
                        "flood",
                        "flood",
                        "log lines suppressed: 1 like \"flood\"");
    }

    @Test
    void aSinkThatThrowsCostsThatLineAlone() {
        LineQueue queue = new LineQueue(
                line -> {
                    if (line.message().equals("bad")) {
                        throw new IllegalStateException();
                    }
                    return written.add(line.message());
                },
                new FloodLimit(0, clock::get),
                1 << 20);
        log(queue, "bad", 1);
        log(queue, "good", 1);
        queue.close(PATIENCE);
        assertThat(written)
                .containsExactlyInAnyOrder("good", "log lines lost: 1, because the destination did not take them");
    }

    @Test
    void aBlockedSinkCostsLinesAndIsToldHowMany() {
        CompletableFuture<Boolean> unblocked = new CompletableFuture<>();
        LineQueue queue = new LineQueue(
                line -> unblocked.join() && written.add(line.message()),
                new FloodLimit(0, clock::get),
                2 * line("x").size());
        log(queue, "x", 1000);
        unblocked.complete(true);
        queue.close(PATIENCE);
        assertThat(written).containsExactly("x", "x", "log lines lost: 998, because the destination did not take them");
    }
}
