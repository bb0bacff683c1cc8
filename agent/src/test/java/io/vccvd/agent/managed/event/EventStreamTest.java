package io.vccvd.agent.managed.event;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class EventStreamTest {
    private final EventStream log = new EventStream();

    private void publish(int number) {
        log.publish("unsolicited-vccv", body -> body.set("discards", number));
    }

    @Test
    void aReaderThatStopsIsDroppedAndDelaysNobody() throws InterruptedException {
        AtomicInteger dropped = new AtomicInteger();
        EventStream.Reader stalled = log.open(false, dropped::incrementAndGet);
        EventStream.Reader keen = log.open(false, dropped::incrementAndGet);
        for (int number = 0; number < EventStream.CAPACITY + 2; number++) {
            publish(number);
            assertThat(keen.next(Duration.ZERO).orElseThrow().body().integer("discards"))
                    .isEqualTo(number);
        }
        assertThat(dropped).hasValue(1);
        assertThat(stalled.next(Duration.ZERO)).isEmpty();
        EventStream.Reader replaying = log.open(true, dropped::incrementAndGet);
        publish(0);
        assertThat(replaying.next(Duration.ZERO).orElseThrow().body().integer("discards"))
                .isEqualTo(3);
    }
}
