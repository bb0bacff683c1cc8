package io.vccvd.agent.managed.event;

import static io.vccvd.agent.managed.event.Alarms.Severity.CLEARED;
import static io.vccvd.agent.managed.event.Alarms.Severity.MAJOR;
import static io.vccvd.agent.managed.event.Alarms.Severity.WARNING;
import static io.vccvd.agent.managed.event.Alarms.Type.LSP_DOWN;
import static io.vccvd.agent.managed.event.Alarms.Type.PSEUDOWIRE_DOWN;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.managed.event.Alarms.Alarm;
import io.vccvd.agent.time.ManualClock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AlarmsTest {
    private final ManualClock clock = new ManualClock();
    private final Alarms alarms = new Alarms(new EventStream(), clock);
    private final List<Alarm> heard = new ArrayList<>();

    @BeforeEach
    void listen() {
        alarms.addListener(heard::add);
    }

    @Test
    void anAlarmKeepsItsNumberAndItsFirstTimeUntilItIsCleared() {
        Instant start = clock.now();
        alarms.set(PSEUDOWIRE_DOWN, "blue", WARNING, "starting");
        clock.advance(Duration.ofSeconds(30));
        alarms.set(PSEUDOWIRE_DOWN, "blue", MAJOR, "cut");
        clock.step(Duration.ofHours(-1));
        alarms.set(PSEUDOWIRE_DOWN, "blue", CLEARED, "up");
        alarms.set(PSEUDOWIRE_DOWN, "blue", MAJOR, "cut");
        assertThat(heard)
                .containsExactly(
                        new Alarm(1, PSEUDOWIRE_DOWN, "blue", WARNING, "starting", start, start),
                        new Alarm(1, PSEUDOWIRE_DOWN, "blue", MAJOR, "cut", start, start.plusSeconds(30)),
                        new Alarm(1, PSEUDOWIRE_DOWN, "blue", CLEARED, "up", start, clock.now()),
                        new Alarm(2, PSEUDOWIRE_DOWN, "blue", MAJOR, "cut", clock.now(), clock.now()));
        assertThat(alarms.byNumber().values()).containsExactly(heard.getLast());
    }

    @Test
    void whatChangesNothingIsNotTold() {
        alarms.set(LSP_DOWN, "blue", MAJOR, "cut");
        alarms.set(LSP_DOWN, "blue", MAJOR, "cut");
        alarms.set(PSEUDOWIRE_DOWN, "blue", CLEARED, "up");
        assertThat(heard).hasSize(1);
        assertThat(alarms.byNumber()).hasSize(1);
    }

    @Test
    void aClearingIsRepeatedOnlyForAnAlarmThatIsNotActive() {
        alarms.set(LSP_DOWN, "east", MAJOR, "cut");
        alarms.repeatClearing(LSP_DOWN, "east", "over");
        alarms.repeatClearing(LSP_DOWN, "west", "over");
        assertThat(heard)
                .map(alarm -> alarm.resource() + " " + alarm.severity())
                .containsExactly("east MAJOR", "west CLEARED");
        assertThat(alarms.byNumber().values()).containsExactly(heard.getFirst());
    }
}
