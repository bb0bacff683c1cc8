package io.vccvd.agent.snmp.notify;

import static io.vccvd.agent.snmp.TestAgent.pseudowires;
import static io.vccvd.agent.snmp.TestAgent.snmp;
import static io.vccvd.agent.snmp.notify.Delivery.lastWords;
import static io.vccvd.mibs.PwStdMib.PW_DELETED;
import static io.vccvd.mibs.PwStdMib.PW_DOWN;
import static io.vccvd.mibs.PwStdMib.PW_UP;
import static io.vccvd.mibs.VccvdMib.ALARM_CLEARED;
import static io.vccvd.mibs.VccvdMib.ALARM_RAISED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.snmp4j.mp.SnmpConstants.linkDown;
import static org.snmp4j.mp.SnmpConstants.linkUp;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.EventSources;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.snmp.TestAgent;
import io.vccvd.agent.time.ManualClock;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.mibs.BfdStdMib;
import io.vccvd.mibs.VccvdMib;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.smi.OID;

/** What a target hears from the MIBs, when events alone would leave it wrong. */
class LastWordTest {
    private static final String NO_BFD = "<vccv><cv-types>lsp-ping</cv-types></vccv>";
    private static final String BFD = "<vccv><cv-types>bfd-ach</cv-types></vccv>";
    private static final String LINKS = "<link-notifications>true</link-notifications>";
    private static final String OFF = "<enabled>false</enabled>";
    private static final String ON = "<enabled>true</enabled>";

    @TempDir
    Path state;

    /** Each notification of an alarm, as its sign, its resource and its type. */
    private static List<String> alarms(TestAgent agent) {
        return agent.target.notifications(ALARM_RAISED, ALARM_CLEARED).stream()
                .map(alarm -> (alarm.type().equals(ALARM_RAISED) ? "+" : "-")
                        + alarm.bindings().get(0).getVariable() + " "
                        + alarm.bindings().get(1).getVariable())
                .toList();
    }

    private static void setAlarm(TestAgent agent, String resource, Alarms.Severity severity) {
        agent.objects.alarms().set(Alarms.Type.CREDENTIAL_UNUSABLE, resource, severity, "why");
    }

    @Test
    void everyTypeOfAlarmIsToldWithTheValuesOfItsRow() throws Exception {
        try (TestAgent agent = new TestAgent(state)) {
            for (Alarms.Type type : Alarms.Type.values()) {
                agent.target.received.clear();
                agent.objects.alarms().set(type, "r", Alarms.Severity.MINOR, "why");
                agent.pass(1);
                Notification raised = agent.target.notifications(ALARM_RAISED).getFirst();
                assertThat(raised.bindings())
                        .hasSize(5)
                        .allSatisfy(
                                binding -> assertThat(binding.getVariable()).isEqualTo(agent.get(binding.getOid())));
                agent.objects.alarms().set(type, "r", Alarms.Severity.CLEARED, "over");
                agent.pass(1);
                assertThat(alarms(agent)).containsExactly("+r " + (type.ordinal() + 1), "-r " + (type.ordinal() + 1));
            }
        }
    }

    @Test
    void aRestartEndsWhatNoLongerHoldsAndTellsWhatHasNotComeBack() throws Exception {
        try (TestAgent agent = new TestAgent(state)) {
            agent.edit(pseudowires(1, 3, NO_BFD + LINKS));
            agent.edit(pseudowires(4, 4, OFF));
            agent.pass(1);
            setAlarm(agent, "mended 100%\nsure", Alarms.Severity.MINOR);
            setAlarm(agent, "lasting", Alarms.Severity.MINOR);
            agent.objects
                    .engine()
                    .peers()
                    .publish(new Peers.Peer(
                            Peers.Protocol.LDP,
                            "192.0.2.7",
                            InetAddress.ofLiteral("192.0.2.7"),
                            true,
                            true,
                            false,
                            "",
                            0,
                            Map.of()));
            agent.pass(3);
            assertThat(agent.target.types(VccvdMib.PEER_UP)).hasSize(1);
            // The agent is killed before it can tell of this.
            agent.edit(pseudowires(2, 2, BFD));
        }
        try (TestAgent agent = new TestAgent(state)) {
            setAlarm(agent, "lasting", Alarms.Severity.MINOR);
            agent.pass(28);
            assertThat(agent.target.types(PW_DOWN, linkDown, ALARM_CLEARED, VccvdMib.PEER_DOWN))
                    .as("there is time to come up")
                    .isEmpty();
            agent.pass(60);
            assertThat(lastWords(agent.target, PW_DOWN)).containsOnlyKeys(2L);
            assertThat(agent.target.types(
                            PW_DOWN,
                            linkDown,
                            BfdStdMib.SESS_DOWN,
                            VccvdMib.BFD_DOWN,
                            VccvdMib.PEER_DOWN,
                            ALARM_CLEARED))
                    .containsExactlyInAnyOrder(
                            PW_DOWN,
                            linkDown,
                            BfdStdMib.SESS_DOWN,
                            VccvdMib.BFD_DOWN,
                            VccvdMib.PEER_DOWN,
                            ALARM_CLEARED);
            assertThat(alarms(agent)).contains("+lasting 9", "-mended 100%\nsure 9");
        }
    }

    @Test
    void aRestartEndsFaultsAndLostPingsAndTellsOfAnLspThatIsDown() throws Exception {
        try (TestAgent agent = new TestAgent(state)) {
            agent.edit(pseudowires(1, 1, NO_BFD));
            agent.edit("""
                    <mpls-tp xmlns='urn:vccvd:mpls-tp'><node-id>192.0.2.1</node-id><lsp><name>east</name>
                      <a-end><node-id>192.0.2.1</node-id><tunnel-number>1</tunnel-number></a-end>
                      <z-end><node-id>192.0.2.2</node-id><tunnel-number>1</tunnel-number></z-end>
                      <toward-z><tunnel>t</tunnel><in-label>900</in-label><out-label>900</out-label></toward-z>
                      <cc-cv/></lsp></mpls-tp>""");
            agent.pass(2);
        }
        Files.writeString(state.resolve("notified"), "faults 1 \nping 1 \nlink 77 \n");
        try (TestAgent agent = new TestAgent(state)) {
            agent.pass(100);
            assertThat(agent.target.received)
                    .map(copy -> copy.notification().type())
                    .filteredOn(type -> !type.equals(ALARM_RAISED))
                    .containsExactlyInAnyOrder(
                            SnmpConstants.coldStart,
                            VccvdMib.FAULT_CHANGE,
                            VccvdMib.PING_RESTORED,
                            VccvdMib.LSP_DOWN,
                            BfdStdMib.SESS_DOWN);
            assertThat(state.resolve("notified")).content().contains("lsp 1").doesNotContain("faults", "ping", "link");
        }
    }

    @Test
    void aPathThatIsStillCutAfterARestartIsMajorAfterTheGrace() throws Exception {
        try (TestAgent agent = new TestAgent(state)) {
            agent.edit(pseudowires(1, 1, BFD));
            agent.pass(40);
        }
        try (TestAgent agent = new TestAgent(state)) {
            agent.pass(25);
            assertThat(severities(agent)).containsExactly(Alarms.Severity.WARNING.number());
            agent.pass(10);
            assertThat(severities(agent))
                    .containsExactly(Alarms.Severity.WARNING.number(), Alarms.Severity.MAJOR.number());
        }
    }

    private static List<Integer> severities(TestAgent agent) {
        return agent.target.notifications(ALARM_RAISED).stream()
                .map(alarm -> alarm.bindings().get(3).getVariable().toInt())
                .toList();
    }

    @Test
    void aBfdFailureIsClearedWhenThePseudowireIsUpWithoutBfd() throws Exception {
        try (TestAgent agent = new TestAgent(state)) {
            agent.edit(pseudowires(1, 2, BFD));
        }
        try (TestAgent agent = new TestAgent(state)) {
            agent.pass(40);
            agent.edit(pseudowires(1, 1, NO_BFD));
            agent.pass(30);
            agent.edit(pseudowires(1, 1, "<description>edited</description>"));
            agent.pass(30);
            assertThat(agent.target.notifications(VccvdMib.BFD_DOWN, VccvdMib.BFD_UP))
                    .map(word -> word.bindings().getFirst().getVariable()
                            + (word.type().equals(VccvdMib.BFD_UP) ? " up" : " down"))
                    .containsExactly("p1 down", "p2 down", "p1 up");
            assertThat(agent.target.types(BfdStdMib.SESS_UP)).isEmpty();
        }
    }

    @Test
    void aSessionThatIsReplacedWhileUpIsToldAsDown() throws Exception {
        try (TestAgent agent = new TestAgent(state)) {
            agent.edit(pseudowires(1, 1, BFD));
            agent.pass(40);
            // The engine has no event for the end of a session that another replaces.
            agent.notifier.told().put(Subject.row("session", 1), false);
            agent.edit(pseudowires(1, 1, "<description>edited</description>"));
            agent.pass(30);
            assertThat(agent.target.types(BfdStdMib.SESS_DOWN, VccvdMib.BFD_DOWN))
                    .containsExactly(BfdStdMib.SESS_DOWN, VccvdMib.BFD_DOWN);
        }
    }

    @Test
    void aFirstStartTellsNoFailureOfWhatWasNeverUpAndADamagedFileStopsNoLaterOne() throws Exception {
        try (TestAgent agent = new TestAgent(state)) {
            agent.edit(pseudowires(1, 1, BFD));
            agent.pass(60);
            assertThat(agent.target.types(PW_DOWN, BfdStdMib.SESS_DOWN)).isEmpty();
        }
        Files.write(
                state.resolve("notified"),
                "\0\377 x\nbfd 1 %\npeer/ldp 0 junk\nalarm/lsp-down 0 east\n".getBytes(StandardCharsets.ISO_8859_1));
        try (TestAgent agent = new TestAgent(state)) {
            agent.pass(60);
            assertThat(agent.target.types(PW_DOWN)).hasSize(1);
            assertThat(alarms(agent)).contains("-east 4");
        }
    }

    @Test
    void whatChangedWhileANotificationWasSwitchedOffIsToldOnceItIsOn() throws Exception {
        try (TestAgent agent = new TestAgent(state)) {
            agent.edit(pseudowires(1, 2, NO_BFD + LINKS));
            agent.edit(pseudowires(1, 2, OFF));
            setAlarm(agent, "old", Alarms.Severity.MINOR);
            agent.pass(60);
            agent.target.received.clear();
            String switches =
                    "<notifications><pseudowire-up-down>%1$s</pseudowire-up-down><alarms>%1$s</alarms></notifications>";
            agent.edit(snmp(switches.formatted(false)));
            agent.edit(pseudowires(1, 1, ON + "<link-notifications>false</link-notifications>"));
            setAlarm(agent, "old", Alarms.Severity.CLEARED);
            setAlarm(agent, "new", Alarms.Severity.MINOR);
            agent.pass(60);
            assertThat(agent.target.received).isEmpty();

            agent.edit(snmp(switches.formatted(true)) + pseudowires(1, 1, LINKS));
            agent.pass(12);
            assertThat(lastWords(agent.target, PW_UP, PW_DOWN)).isEqualTo(Map.of(1L, PW_UP));
            assertThat(agent.target.types(linkUp, linkDown)).containsExactly(linkUp);
            assertThat(alarms(agent)).containsExactly("+new 9", "-old 9");
        }
    }

    @Test
    void afterTheEventQueueOverflowsTheLastTrapAndEventAreTrue() throws Exception {
        try (TestAgent agent = new TestAgent(state, new ManualClock(), new EventRoute(10))) {
            agent.edit(pseudowires(1, 40, NO_BFD + LINKS));
            agent.pass(2);
            List<Event> heard = new CopyOnWriteArrayList<>();
            agent.objects.events().addListener(listener(heard::add));
            Semaphore stuck = new Semaphore(0);
            Semaphore reached = new Semaphore(0);
            agent.objects.events().execute(() -> {
                reached.release();
                stuck.acquireUninterruptibly();
            });
            reached.acquire();
            for (int flap = 0; flap < 5; flap++) {
                agent.edit(pseudowires(1, 40, OFF));
                agent.edit(pseudowires(1, 40, ON));
            }
            agent.edit(pseudowires(21, 40, OFF));
            stuck.release();
            agent.pass(2);

            assertThat(heard).as("of 420 changes").hasSizeBetween(40, 100);
            Map<Long, OID> words = lastWords(agent.target, PW_UP, PW_DOWN);
            agent.objects
                    .pseudowires()
                    .byIndex()
                    .forEach((index, pseudowire) -> assertThat(words.getOrDefault(index, PW_UP))
                            .isEqualTo(pseudowire.status().isUp() ? PW_UP : PW_DOWN));
            assertThat(lastWords(agent.target, linkUp, linkDown).values())
                    .filteredOn(linkDown::equals)
                    .hasSize(20);
            for (ManagedPseudowire pseudowire :
                    agent.objects.pseudowires().byIndex().values()) {
                assertThat(heard.reversed())
                        .filteredOn(event -> event.status().config().name().equals(pseudowire.name()))
                        .first()
                        .matches(event ->
                                event.status().isUp() == pseudowire.status().isUp());
            }
        }
    }

    private static EventRoute.Listener listener(Consumer<Event> each) {
        return new EventRoute.Listener() {
            @Override
            public void happened(ManagedPseudowire pseudowire, Event event) {
                each.accept(event);
            }
        };
    }

    @Test
    void aListenerThatThrowsDisturbsNoOther() throws Exception {
        EventRoute events = new EventRoute();
        events.addUrgentListener(listener(_ -> {
            throw new StackOverflowError("thrown by the test");
        }));
        events.addListener(listener(_ -> {
            throw new IllegalStateException("thrown by the test");
        }));
        try (TestAgent agent = new TestAgent(state, new ManualClock(), events)) {
            agent.objects.alarms().addListener(_ -> {
                throw new IllegalStateException("thrown by the test");
            });
            events.execute(() -> {
                throw new IllegalStateException("thrown by the test");
            });
            agent.edit(pseudowires(1, 1, NO_BFD));
            agent.edit(pseudowires(1, 1, BFD));
            agent.pass(1);
            assertThat(agent.target.types(PW_DOWN)).hasSize(1);
            assertThat(alarms(agent)).containsExactly("+p1 1");
        }
    }

    @Test
    void anEventThatComesAfterTheDeletionIsNotHeard() throws Exception {
        try (TestAgent agent = new TestAgent(state)) {
            agent.edit(pseudowires(1, 1, BFD));
            agent.pass(1);
            ManagedPseudowire deleted = agent.pseudowire("p1");
            agent.edit(
                    "<pseudowires xmlns='urn:vccvd:pseudowire'><pseudowire nc:operation='delete'><name>p1</name></pseudowire></pseudowires>");
            List<ManagedPseudowire> heard = new CopyOnWriteArrayList<>();
            agent.objects.events().addListener(new EventRoute.Listener() {
                @Override
                public void configured(ManagedPseudowire pseudowire, PseudowireStatus status) {
                    heard.add(pseudowire);
                }
            });
            new EventSources(agent.objects.events(), agent.objects.pseudowires(), agent.objects.lsps())
                    .configured(deleted);
            agent.pass(1);
            assertThat(heard).isEmpty();
            assertThat(agent.target.types(PW_DELETED)).hasSize(1);
            assertThat(alarms(agent)).containsExactly("+p1 1", "-p1 1");
        }
    }
}
