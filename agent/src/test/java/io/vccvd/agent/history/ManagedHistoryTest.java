package io.vccvd.agent.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.managed.action.Actions;
import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.shelf.Shelf;
import io.vccvd.agent.snmp.TestAgent;
import io.vccvd.agent.store.Origin;
import io.vccvd.agent.store.Participant;
import io.vccvd.agent.time.ManualClock;
import io.vccvd.mibs.VccvdMib;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.snmp4j.smi.OID;

/** The history with the real configuration, engine, shelves and MIB around it, from ten seconds before midnight. */
class ManagedHistoryTest {
    private TestAgent agent;
    private History history;

    @BeforeEach
    void start(@TempDir Path directory) throws IOException, DataException {
        agent = new TestAgent(directory, new ManualClock(Instant.parse("2027-01-05T23:59:49Z")), new EventRoute());
        history = agent.objects.history().open(directory);
        Recorder recorder = new Recorder(history);
        agent.objects.events().addListener(recorder);
        agent.objects.alarms().addListener(recorder::alarmChanged);
        agent.objects.datastore().enlist(Participant.observer(history::committed));
        history.start();
        agent.clock.settle();
        agent.edit(TestAgent.pseudowires(1, 1, "<vccv><cv-types>bfd-ach</cv-types></vccv>"));
    }

    @AfterEach
    void stop() throws IOException {
        agent.close();
    }

    /** Up, down, planned, not running, unknown, outages and the longest. */
    private List<Long> row(OID entry, int number) {
        return IntStream.rangeClosed(3, 9)
                .mapToObj(column -> agent.get(entry, column, 1, number).toLong())
                .toList();
    }

    private List<String> changes(Origin user, String leaf) throws DataException {
        SchemaNode action =
                Schema.get().node("history").operation("get-changes").orElseThrow();
        Container.Builder output = Container.builder(action.child("output"));
        new HistoryActions(history, agent.objects.datastore())
                .changes(List.of(), Container.empty(action.child("input")), output, new Actions.Caller() {
                    @Override
                    public boolean isWaiting() {
                        return true;
                    }

                    @Override
                    public Origin origin() {
                        return user;
                    }

                    @Override
                    public void tell(Container notification) {}
                });
        return output.build().list("change").stream()
                .flatMap(change -> change.optional(leaf).stream())
                .toList();
    }

    @Test
    void aShelfOverMidnightIsSharedBetweenTwoQuarterHoursAndTwoDays() {
        agent.pass(4);
        agent.objects
                .silences()
                .shelves()
                .shelve(Shelf.Selector.tunnel("t"), Duration.ofSeconds(9), "new optics", "operator");
        agent.pass(26);
        for (OID entry : List.of(VccvdMib.QUARTER_ENTRY, VccvdMib.DAY_ENTRY)) {
            assertThat(row(entry, 1)).containsExactly(0L, 4L, 6L, 0L, 0L, 1L, 4L);
            assertThat(row(entry, 0)).containsExactly(0L, 17L, 3L, 0L, 0L, 1L, 17L);
            assertThat(agent.get(entry, 3, 1, 2).isException()).isTrue();
        }
    }

    @Test
    void eventsThatAreHeardLateDoNotProlongAnOutage() throws DataException {
        agent.drainEvents();
        CompletableFuture<Boolean> busy = new CompletableFuture<>();
        CompletableFuture<Boolean> done = new CompletableFuture<>();
        agent.objects.events().execute(() -> {
            busy.complete(true);
            done.join();
        });
        busy.join();
        agent.edit(TestAgent.pseudowires(1, 1, "<enabled>false</enabled>"));
        agent.edit(TestAgent.pseudowires(1, 1, "<enabled>true</enabled><vccv><enabled>false</enabled></vccv>"));
        agent.clock.advance(Duration.ofMinutes(10));
        done.complete(true);
        agent.drainEvents();
        // The engine dates its changes by the real clock, which has moved by some seconds at most.
        Timeline past = history.of(agent.pseudowire("p1")).orElseThrow();
        assertThat(past.between(Instant.EPOCH, past.now()).orElseThrow().tally().up())
                .isGreaterThan(300_000);
    }

    @Test
    void theConfiguredAgeHidesWhatIsOlderUntilItIsRemoved() throws DataException {
        agent.pass(2);
        agent.clock.jump(Duration.ofDays(3));
        assertThat(changes(TestAgent.OPERATOR, "event")).contains("added");
        agent.edit("<history xmlns='urn:vccvd:history'><max-age>2</max-age></history>");
        assertThat(changes(TestAgent.OPERATOR, "event")).doesNotContain("added");
        agent.edit("<history xmlns='urn:vccvd:history' nc:operation='delete'/>");
        assertThat(changes(TestAgent.OPERATOR, "event")).contains("added");
    }

    @Test
    void aSummaryDoesNotNameAResourceWhoseAlarmsTheUserMayNotRead() throws DataException {
        agent.edit("""
                <nacm xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-acm'>
                  <groups><group><name>guests</name><user-name>guest</user-name></group></groups>
                  <rule-list><name>guests</name><group>guests</group>
                    <rule><name>alarms</name><module-name>vccvd-alarms</module-name><action>deny</action></rule>
                  </rule-list>
                </nacm>""");
        for (int i = 0; i < 700; i++) {
            agent.objects.alarms().set(Alarms.Type.TUNNEL_DOWN, "hidden", Alarms.Severity.MAJOR, i + "x".repeat(200));
            agent.clock.jump(Duration.ofMillis(1));
        }
        agent.pass(1);
        assertThat(changes(TestAgent.OPERATOR, "event")).contains("summary");
        assertThat(changes(new Origin("guest", 2, Optional.empty(), false), "name"))
                .containsOnly("p1");
    }
}
