package io.vccvd.agent.managed.event;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.history.GroupRecorder;
import io.vccvd.agent.history.History;
import io.vccvd.agent.history.Tally;
import io.vccvd.agent.managed.shelf.Shelf;
import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.agent.snmp.TestAgent;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A group's alarms, trap and history in virtual time. Nothing answers its members, so one fails when it is given BFD. */
class GroupAlarmsTest {
    private static final String FAILED = "<vccv><cv-types>bfd-ach</cv-types></vccv>";
    private static final String SOUND = "<vccv><cv-types>lsp-ping</cv-types></vccv>";

    private TestAgent agent;
    private ManagedGroup group;

    @BeforeEach
    void start(@TempDir Path directory) throws IOException, DataException {
        agent = new TestAgent(directory);
        History history = agent.objects.history().open(directory);
        agent.objects.events().addListener(new GroupRecorder(history, agent.objects.silences()));
        history.start();
        agent.clock.settle();
        agent.edit(TestAgent.pseudowires(1, 2, SOUND) + """
                <redundancy-groups xmlns='urn:vccvd:pseudowire'><redundancy-group><name>g</name>
                  <member><pseudowire>p1</pseudowire><precedence>1</precedence></member>
                  <member><pseudowire>p2</pseudowire><precedence>2</precedence></member>
                </redundancy-group></redundancy-groups>""");
        group = agent.objects.groups().named("g").orElseThrow();
        agent.pass(1);
    }

    @AfterEach
    void stop() throws IOException {
        agent.close();
    }

    /** The alarms that no shelf covers, so many seconds after an edit of a member. */
    private List<String> after(int member, String edit, int seconds) throws DataException {
        agent.edit(TestAgent.pseudowires(member, member, edit));
        agent.pass(seconds);
        return alarms();
    }

    private List<String> alarms() {
        agent.drainEvents();
        Alarms alarms = agent.objects.alarms();
        return alarms.byNumber().values().stream()
                .filter(alarm -> !alarms.isShelved(alarm))
                .map(alarm -> alarm.resource() + " " + alarm.type() + " " + alarm.severity())
                .sorted()
                .toList();
    }

    private void shelve(String member) {
        agent.objects
                .silences()
                .shelves()
                .shelve(
                        Shelf.Selector.pseudowire(agent.pseudowire(member).index()),
                        Duration.ofHours(1),
                        "new optics",
                        "operator");
    }

    @Test
    void losingProtectionAndLosingTheLastMemberAreDifferentAlarms() throws DataException {
        assertThat(alarms()).isEmpty();
        assertThat(after(1, FAILED, 31)).containsExactly("g PROTECTION_LOST MINOR", "p1 PSEUDOWIRE_DOWN MINOR");
        assertThat(after(2, FAILED, 31))
                .containsExactly("g GROUP_DOWN MAJOR", "p1 PSEUDOWIRE_DOWN MINOR", "p2 PSEUDOWIRE_DOWN MINOR");
        after(1, SOUND, 0);
        assertThat(after(2, SOUND, 0)).isEmpty();
    }

    @Test
    void whatTheOperatorDisablesHasNotFailed() throws DataException {
        assertThat(after(1, "<enabled>false</enabled>", 31)).containsExactly("g PROTECTION_LOST WARNING");
        assertThat(after(2, "<enabled>false</enabled>", 31)).isEmpty();
        Tally day = agent.objects.history().lastDayOf(group).orElseThrow();
        assertThat(day.down()).isZero();
        assertThat(day.planned()).isPositive();
    }

    @Test
    void aShelfOnOneMemberCoversTheLossOfProtectionButNotOfTheOtherMember() throws DataException {
        shelve("p1");
        assertThat(after(1, FAILED, 31)).isEmpty();
        assertThat(after(2, FAILED, 31)).contains("g GROUP_DOWN MAJOR");
        shelve("p2");
        assertThat(alarms()).isEmpty();
    }

    @Test
    void aShelfOnTheActiveMemberDoesNotCoverTheFailureOfTheOther() throws DataException {
        shelve("p1");
        assertThat(after(2, FAILED, 31)).contains("g PROTECTION_LOST MINOR");
    }

    @Test
    void deletingTheGroupEndsItsAlarmsAndMakesItsMembersServices() throws DataException {
        after(1, FAILED, 31);
        agent.edit("<redundancy-groups xmlns='urn:vccvd:pseudowire' nc:operation='delete'/>");
        assertThat(alarms()).containsExactly("p1 PSEUDOWIRE_DOWN MAJOR");
    }
}
