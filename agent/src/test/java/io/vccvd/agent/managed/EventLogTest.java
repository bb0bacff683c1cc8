package io.vccvd.agent.managed;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class EventLogTest {
    private final EventLog log = new EventLog();

    private void publish(int number) {
        log.publish("unsolicited-vccv", body -> body.set("discards", number));
    }

    @Test
    void aReaderThatStopsIsDroppedAndDelaysNobody() throws InterruptedException {
        AtomicInteger dropped = new AtomicInteger();
        EventLog.Reader stalled = log.open(false, dropped::incrementAndGet);
        EventLog.Reader keen = log.open(false, dropped::incrementAndGet);
        for (int number = 0; number < EventLog.CAPACITY + 2; number++) {
            publish(number);
            assertThat(keen.next(Duration.ZERO).orElseThrow().body().integer("discards"))
                    .isEqualTo(number);
        }
        assertThat(dropped).hasValue(1);
        assertThat(stalled.next(Duration.ZERO)).isEmpty();
        EventLog.Reader replaying = log.open(true, dropped::incrementAndGet);
        publish(0);
        assertThat(replaying.next(Duration.ZERO).orElseThrow().body().integer("discards"))
                .isEqualTo(3);
    }
}
