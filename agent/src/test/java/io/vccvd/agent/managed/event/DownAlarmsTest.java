package io.vccvd.agent.managed.event;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.time.ManualClock;
import io.vccvd.dataplane.pw.DownReason;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DownAlarmsTest {
    private final ManualClock clock = new ManualClock();
    private final Alarms alarms = new Alarms(new EventStream(), clock);
    private final DownAlarms down = new DownAlarms(alarms, Alarms.Type.LSP_DOWN, clock);

    /** Gives a reason, lets time pass, and returns the severity. */
    private Alarms.Severity after(DownReason reason, int seconds) {
        down.set(new Resource.Named("east"), Optional.of(reason));
        clock.advance(Duration.ofSeconds(seconds));
        return alarms.byNumber().values().stream()
                .map(Alarms.Alarm::severity)
                .findAny()
                .orElse(Alarms.Severity.CLEARED);
    }

    @Test
    void bfdThatDoesNotComeUpIsMajorAfterTheGraceHoweverOftenThatIsRepeated() {
        assertThat(after(DownReason.BFD_NOT_ESTABLISHED, 29)).isEqualTo(Alarms.Severity.WARNING);
        assertThat(after(DownReason.BFD_NOT_ESTABLISHED, 1)).isEqualTo(Alarms.Severity.MAJOR);
        assertThat(after(DownReason.BFD_NOT_ESTABLISHED, 0)).isEqualTo(Alarms.Severity.MAJOR);
    }

    @ParameterizedTest
    @CsvSource({"SIGNALLING_DOWN", "NOT_SIGNALLED", "TUNNEL_DOWN", "CONTROL_WORD_MISMATCH", "REMOTE_FAULT"})
    void aStepOfStartingHasTheGraceOnlyUntilTheServiceHasBeenUp(DownReason step) {
        assertThat(after(step, 10)).isEqualTo(Alarms.Severity.WARNING);
        assertThat(after(DownReason.BFD_NOT_ESTABLISHED, 10)).isEqualTo(Alarms.Severity.WARNING);
        assertThat(after(step, 10)).isEqualTo(Alarms.Severity.MAJOR);

        down.set(new Resource.Named("east"), Optional.empty());
        assertThat(after(DownReason.REMOTE_ADMIN_DOWN, 0)).isEqualTo(Alarms.Severity.WARNING);
        assertThat(after(step, 0)).isEqualTo(Alarms.Severity.MAJOR);

        down.set(new Resource.Named("east"), Optional.empty());
        after(DownReason.ADMIN_DOWN, 0);
        assertThat(after(step, 0)).isEqualTo(Alarms.Severity.WARNING);
    }

    @Test
    void aResetDoesNotSoftenAFailure() {
        assertThat(after(DownReason.RECEIVE_DEFECT, 0)).isEqualTo(Alarms.Severity.MAJOR);
        assertThat(after(DownReason.BFD_NOT_ESTABLISHED, 0)).isEqualTo(Alarms.Severity.MAJOR);
    }

    @Test
    void aPeerThatKeepsRestartingDoesNotPutTheGraceOff() {
        after(DownReason.BFD_NOT_ESTABLISHED, 20);
        after(DownReason.REMOTE_ADMIN_DOWN, 1);
        assertThat(after(DownReason.BFD_NOT_ESTABLISHED, 9)).isEqualTo(Alarms.Severity.MAJOR);
    }

    @ParameterizedTest
    @CsvSource({"ADMIN_DOWN, CLEARED", "BFD_ADMIN_DOWN, CLEARED", "REMOTE_ADMIN_DOWN, WARNING"})
    void whatWasShutDownHasAWholeGraceWhenItStartsAgain(DownReason reason, Alarms.Severity meanwhile) {
        after(DownReason.BFD_NOT_ESTABLISHED, 20);
        assertThat(after(reason, 3600)).isEqualTo(meanwhile);
        assertThat(after(DownReason.BFD_NOT_ESTABLISHED, 29)).isEqualTo(Alarms.Severity.WARNING);
    }

    @Test
    void comingUpLeavesNoAlarmAndNoTimer() {
        after(DownReason.BFD_NOT_ESTABLISHED, 1);
        down.set(new Resource.Named("east"), Optional.empty());
        assertThat(clock.waiting()).isZero();
        assertThat(alarms.byNumber()).isEmpty();
    }
}
