package io.vccvd.agent.snmp;

import static io.vccvd.agent.snmp.TestAgent.pseudowires;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.time.ManualClock;
import io.vccvd.dataplane.forward.CounterArray;
import io.vccvd.dataplane.forward.FrameCounter;
import io.vccvd.dataplane.forward.FrameCounters;
import io.vccvd.mibs.IfMib;
import io.vccvd.mibs.NotificationLogMib;
import io.vccvd.mibs.PwStdMib;
import io.vccvd.mibs.Snmpv2Mib;
import io.vccvd.mibs.VccvdMib;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.snmp4j.smi.Counter32;
import org.snmp4j.smi.Counter64;
import org.snmp4j.smi.Null;
import org.snmp4j.smi.OctetString;

/** The MIBs as time passes, as the wall clock steps, and as counters wrap. The agent starts at 23:20 UTC. */
class MibTimeTest {
    private static final int BYTES_IN_OF_AN_INTERVAL = 5;

    private TestAgent agent;

    @BeforeEach
    void start(@TempDir Path state) throws Exception {
        agent = new TestAgent(state, new ManualClock(Instant.parse("2027-01-05T23:20:00Z")), new EventRoute());
        agent.edit(pseudowires(1, 1, "<vccv><enabled>false</enabled></vccv>"));
        agent.drainEvents();
    }

    @AfterEach
    void stop() throws Exception {
        agent.close();
    }

    /** Counts a frame as the engine does. Four gigabytes of real ones would take too long. */
    private void receive(int bytes) throws ReflectiveOperationException {
        Method add = CounterArray.class.getDeclaredMethod("add", Enum.class, long.class);
        add.setAccessible(true);
        FrameCounters frames = agent.pseudowire("p1").pseudowire().counters().frames();
        frames.count(FrameCounter.PACKETS_IN);
        add.invoke(frames, FrameCounter.BYTES_IN, bytes);
    }

    private void passMinutes(int minutes) {
        agent.clock.advance(Duration.ofMinutes(minutes));
    }

    private long quarter(int number) {
        return agent.get(PwStdMib.PERF_INTERVAL_ENTRY, BYTES_IN_OF_AN_INTERVAL, 1, number)
                .toLong();
    }

    private long day(int number) {
        return agent.get(PwStdMib.PERF_DAY_ENTRY, BYTES_IN_OF_AN_INTERVAL, 1, number)
                .toLong();
    }

    private int validIntervals() {
        return agent.get(PwStdMib.PW_ENTRY, 43, 1).toInt();
    }

    @Test
    void aCounter32WrapsWhereItsCounter64GoesOn() throws Exception {
        receive(Integer.MAX_VALUE);
        receive(Integer.MAX_VALUE);
        receive(1);
        assertThat(agent.get(IfMib.IF_ENTRY, 10, 1)).isEqualTo(new Counter32(0xFFFF_FFFFL));
        receive(101);
        assertThat(agent.get(IfMib.IF_ENTRY, 10, 1)).isEqualTo(new Counter32(100));
        assertThat(agent.get(IfMib.IF_X_ENTRY, 6, 1)).isEqualTo(new Counter64((1L << 32) + 100));
    }

    @Test
    void sysUpTimeWrapsAfter497Days() {
        long before = agent.get(Snmpv2Mib.SYSTEM, 3, 0).toLong();
        agent.clock.jump(Duration.ofMillis(10 * ((1L << 32) + 5)));
        assertThat(agent.get(Snmpv2Mib.SYSTEM, 3, 0).toLong()).isEqualTo(before + 5);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, -67, 67})
    void quartersAndDaysEndOnTimeWhateverTheWallClockDoes(int stepMinutes) throws Exception {
        receive(100);
        passMinutes(9);
        agent.clock.step(Duration.ofMinutes(stepMinutes));
        assertThat(validIntervals()).isZero();
        passMinutes(1);
        receive(20);
        assertThat(validIntervals()).isOne();
        assertThat(quarter(1)).isEqualTo(100);
        assertThat(agent.get(PwStdMib.PERF_INTERVAL_ENTRY, 2, 1, 1))
                .as("a part is not valid")
                .isEqualTo(Smi.truth(false));
        assertThat(agent.get(PwStdMib.PERF_CURRENT_ENTRY, 2, 1).toLong()).isEqualTo(20);

        passMinutes(29);
        assertThat(agent.get(PwStdMib.PERF_INTERVAL_ENTRY, 2, 1, 1)).isEqualTo(Smi.truth(true));
        assertThat(agent.get(PwStdMib.PERF_INTERVAL_ENTRY, 3, 1, 1).toInt()).isEqualTo(900);
        assertThat(day(1)).isEqualTo(120);
        passMinutes(1);
        receive(3);
        assertThat(new long[] {quarter(1), quarter(2), quarter(3), day(1), day(2)})
                .containsExactly(0, 20, 100, 3, 120);

        passMinutes(24 * 60);
        assertThat(validIntervals()).isEqualTo(96);
        assertThat(new long[] {quarter(96), day(1), day(2), day(3)}).containsExactly(3, 0, 3, 120);
    }

    @ParameterizedTest
    @ValueSource(ints = {-2, 26})
    void aStepOfTheWallClockMovesDatesAndNeitherUptimeNorTheLogsAge(int hours) {
        long ticks = agent.get(Snmpv2Mib.SYSTEM, 3, 0).toLong();
        Instant started = agent.objects.uptime().startDate();
        agent.clock.step(Duration.ofHours(hours));
        agent.objects.alarms().set(Alarms.Type.TUNNEL_DOWN, "t", Alarms.Severity.MAJOR, "cut");
        long alarm = agent.objects.alarms().byNumber().lastKey();

        assertThat(agent.get(Snmpv2Mib.SYSTEM, 3, 0).toLong()).isEqualTo(ticks);
        assertThat(agent.objects.uptime().startDate()).isEqualTo(started.plus(Duration.ofHours(hours)));
        assertThat(agent.get(VccvdMib.ALARM_ENTRY, 6, alarm))
                .isEqualTo(OctetString.fromHexString(
                        hours < 0 ? "07:eb:01:05:15:14:01:00:2b:00:00" : "07:eb:01:07:01:14:01:00:2b:00:00"));
        passMinutes(24 * 60 - 1);
        assertThat(agent.get(NotificationLogMib.LOG_ENTRY, 9, 0, 1)).hasToString("1.3.6.1.6.3.1.1.5.1");
        passMinutes(1);
        assertThat(agent.get(NotificationLogMib.LOG_ENTRY, 9, 0, 1)).isEqualTo(Null.noSuchInstance);
    }
}
