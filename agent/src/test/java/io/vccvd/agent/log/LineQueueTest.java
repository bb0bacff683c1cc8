package io.vccvd.agent.log;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class LineQueueTest {
    private static void repeat(int times, Runnable line) {
        for (int i = 0; i < times; i++) {
            line.run();
        }
    }

    private static String lost(int count) {
        return "log lines lost: " + count + ", because the destination did not take them";
    }

    @Test
    void aFloodHidesNoOtherKindAndIsCounted() {
        TestLog test = new TestLog(2, 1 << 20, _ -> {});
        repeat(1000, () -> test.ours.info("flood {}", 1));
        test.ours.info("rare {}", 1);
        await().until(() -> test.written.contains("rare 1"));
        test.clock.addAndGet(FloodLimit.WINDOW.toNanos());
        await().until(() -> test.written.size() == 4);
        repeat(3, () -> test.ours.info("flood {}", 2));
        test.close();
        assertThat(test.written)
                .containsExactly(
                        "flood 1",
                        "flood 1",
                        "rare 1",
                        "log lines suppressed: 998 like \"flood {}\"",
                        "flood 2",
                        "flood 2",
                        "log lines suppressed: 1 like \"flood {}\"");
    }

    @Test
    void aSinkThatThrowsCostsThatLineAlone() {
        TestLog test = new TestLog(0, 1 << 20, line -> {
            if (line.equals("bad")) {
                throw new OutOfMemoryError();
            }
        });
        test.ours.info("bad");
        test.ours.info("good");
        test.close();
        assertThat(test.written).containsExactlyInAnyOrder("good", lost(1));
    }

    @Test
    void aBlockedSinkCostsLinesAndIsToldHowMany() {
        CompletableFuture<Boolean> blocked = new CompletableFuture<>();
        CompletableFuture<Boolean> unblocked = new CompletableFuture<>();
        TestLog test = new TestLog(0, 2 * PlainText.size(Log.notice("x")), _ -> {
            blocked.complete(true);
            unblocked.join();
        });
        test.ours.info("x");
        blocked.join();
        repeat(1000, () -> test.ours.info("x"));
        unblocked.complete(true);
        test.close();
        assertThat(test.written).containsExactly("x", "x", "x", lost(998));
    }

    @Test
    void theCountOutlastsNoticesThatAreLostToo() {
        AtomicBoolean down = new AtomicBoolean(true);
        AtomicInteger refused = new AtomicInteger();
        try (TestLog test = new TestLog(0, 1 << 20, line -> {
            if (down.get()) {
                refused.addAndGet(line.equals(lost(3)) ? 1 : 0);
                throw new IllegalStateException();
            }
        })) {
            repeat(3, () -> test.ours.info("x"));
            await().until(() -> refused.get() > 0);
            down.set(false);
            await().untilAsserted(() -> assertThat(test.written).containsExactly(lost(3)));
        }
    }
}
