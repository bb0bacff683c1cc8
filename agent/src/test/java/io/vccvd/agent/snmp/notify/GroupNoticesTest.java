package io.vccvd.agent.snmp.notify;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.shelf.Shelf;
import io.vccvd.agent.snmp.TestAgent;
import io.vccvd.dataplane.service.GroupStatus;
import io.vccvd.mibs.VccvdMib;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What managers are told of a redundancy group. Its engine runs in real time, and the alarms in virtual time. */
class GroupNoticesTest {
    private static final String FAILED = "<vccv><cv-types>bfd-ach</cv-types></vccv>";
    private static final String SOUND = "<vccv><cv-types>lsp-ping</cv-types></vccv>";

    private final List<Alarms.Alarm> told = new CopyOnWriteArrayList<>();
    private TestAgent agent;

    @BeforeEach
    void start(@TempDir Path directory) throws IOException, DataException {
        agent = new TestAgent(directory);
        agent.objects.alarms().addObserver((alarm, shelved) -> {
            if (!shelved) {
                told.add(alarm);
            }
        });
    }

    @AfterEach
    void stop() throws IOException {
        agent.close();
    }

    private static String group(String name, String settings, String first, String second) {
        return """
                <redundancy-groups xmlns='urn:vccvd:pseudowire'><redundancy-group><name>%s</name>%s
                  <member><pseudowire>%s</pseudowire><precedence>1</precedence></member>
                  <member><pseudowire>%s</pseudowire><precedence>2</precedence></member>
                </redundancy-group></redundancy-groups>""".formatted(name, settings, first, second);
    }

    private void await(String group, Predicate<GroupStatus> condition) {
        long deadline = System.nanoTime() + Duration.ofSeconds(20).toNanos();
        while (!condition.test(agent.objects.groups().named(group).orElseThrow().status())) {
            assertThat(System.nanoTime()).as("the wait for " + group).isLessThan(deadline);
            LockSupport.parkNanos(1_000_000);
        }
        agent.pass(1);
    }

    private void failAndAwait(String edit, String active) throws DataException {
        agent.edit(TestAgent.pseudowires(1, 1, edit));
        await("g", status -> status.active().equals(Optional.of(active)));
    }

    private List<Alarms.Severity> told(Alarms.Type type) {
        agent.drainEvents();
        return told.stream()
                .filter(alarm -> alarm.type() == type && alarm.resource().equals("g"))
                .map(Alarms.Alarm::severity)
                .toList();
    }

    private long mismatchTraps() {
        return agent.target.notifications(VccvdMib.ALARM_RAISED).stream()
                .filter(notification -> notification.toString().contains("make one end the slave"))
                .count();
    }

    @Test
    void twoMastersOnDifferentMembersRaiseAnAlarmUntilOneFollows() throws DataException {
        Container tunnel = agent.objects
                .datastore()
                .running()
                .root()
                .list("tunnels/tunnel")
                .get("t")
                .orElseThrow();
        agent.edit("""
                <tunnels xmlns='urn:vccvd:pseudowire'><tunnel><name>back</name>
                  <local-address>%s</local-address><remote-address>%s</remote-address><mpls-udp/>
                </tunnel></tunnels>""".formatted(tunnel.text("remote-address"), tunnel.text("local-address")));
        String near = TestAgent.pseudowires(1, 2, SOUND).replace("<out-label>1", "<out-label>11");
        String far = TestAgent.pseudowires(1, 2, SOUND)
                .replace("<in-label>1", "<in-label>11")
                .replace("<name>p", "<name>q")
                .replace("<pw-id>", "<pw-id>1")
                .replace("<tunnel>t", "<tunnel>back");
        agent.edit(near + group("g", "<mode>master</mode>", "p1", "p2"));
        agent.edit(far + group("h", "<mode>master</mode>", "q2", "q1"));
        await("g", status -> status.members().getFirst().remoteStandby());
        agent.pass(15);
        assertThat(told(Alarms.Type.GROUP_MISMATCH)).isEmpty();
        agent.pass(16);
        assertThat(told(Alarms.Type.GROUP_MISMATCH)).containsExactly(Alarms.Severity.MAJOR);
        assertThat(mismatchTraps()).isPositive();

        agent.edit(group("h", "<mode>slave</mode>", "q2", "q1"));
        await("g", status -> !status.members().getFirst().remoteStandby());
        agent.pass(60);
        assertThat(told(Alarms.Type.GROUP_MISMATCH)).containsExactly(Alarms.Severity.MAJOR, Alarms.Severity.CLEARED);
    }

    @ParameterizedTest
    @CsvSource({"p1, 0", "p2, 0", "p3, 1"})
    void aShelfOnEitherMemberOfASwitchoverSuppressesItsTrap(String shelved, int traps) throws DataException {
        agent.edit(TestAgent.pseudowires(1, 3, SOUND) + group("g", "", "p1", "p2"));
        agent.objects
                .silences()
                .shelves()
                .shelve(
                        Shelf.Selector.pseudowire(agent.pseudowire(shelved).index()),
                        Duration.ofHours(1),
                        "work",
                        "operator");
        failAndAwait(FAILED, "p2");
        agent.pass(5);
        assertThat(agent.target.types(VccvdMib.SWITCHOVER)).hasSize(traps);
    }

    @Test
    void aFlappingMemberLosesProtectionOnceThoughFramesReturnToIt() throws DataException {
        agent.edit("<flap-damping xmlns='urn:vccvd:alarms'><failures>2</failures></flap-damping>"
                + TestAgent.pseudowires(1, 2, SOUND)
                + group("g", "<mode>master</mode><revert-delay>0</revert-delay>", "p1", "p2"));
        agent.pass(31);
        failAndAwait(FAILED, "p2");
        failAndAwait(SOUND, "p1");
        told.clear();
        for (int flap = 0; flap < 3; flap++) {
            failAndAwait(FAILED, "p2");
            failAndAwait(SOUND, "p1");
        }
        assertThat(told(Alarms.Type.PROTECTION_LOST)).containsExactly(Alarms.Severity.MINOR);
        agent.pass(62);
        assertThat(told(Alarms.Type.PROTECTION_LOST)).containsExactly(Alarms.Severity.MINOR, Alarms.Severity.CLEARED);
    }
}
