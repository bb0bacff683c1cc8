package io.vccvd.agent.snmp.notify;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.shelf.Shelf.Selector;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.snmp.TestAgent;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.tp.Cause;
import io.vccvd.dataplane.tp.TraceRequest;
import io.vccvd.dataplane.tp.TraceResult;
import io.vccvd.mibs.PwStdMib;
import io.vccvd.mibs.VccvdMib;
import io.vccvd.yang.data.DataException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a target hears while faults are shelved or damped, and afterwards. */
class SilenceTest {
    private static final Selector P1 = Selector.pseudowire(1);
    private static final String[] P1_FAILS = {"+pw 1", "+link 1", "+pseudowire-down p1"};
    private static final String[] P1_RECOVERS = {"-pw 1", "-link 1", "-pseudowire-down p1"};

    private static final String LSP_ON_T = """
            <mpls-tp xmlns='urn:vccvd:mpls-tp'><node-id>192.0.2.1</node-id><lsp><name>east</name>
              <a-end><node-id>192.0.2.1</node-id><tunnel-number>1</tunnel-number></a-end>
              <z-end><node-id>192.0.2.2</node-id><tunnel-number>1</tunnel-number></z-end>
              <toward-z><tunnel>t</tunnel><in-label>100</in-label><out-label>100</out-label></toward-z><cc-cv/></lsp></mpls-tp>
            <tunnels xmlns='urn:vccvd:pseudowire'><tunnel><name>tp</name><local-address>192.0.2.1</local-address><remote-address>192.0.2.2</remote-address>
              <mpls-tp><lsp>east</lsp></mpls-tp></tunnel></tunnels>""";

    @TempDir
    Path state;

    @Test
    void aShelvedFaultIsSilentAndVisibleAndIsToldWhenTheShelfEnds() throws Exception {
        try (WatchedAgent watched = new WatchedAgent(state, 2)) {
            List<Alarms.Alarm> history = new CopyOnWriteArrayList<>();
            List<Boolean> marks = new CopyOnWriteArrayList<>();
            watched.agent.objects.alarms().addListener(history::add);
            watched.agent.objects.events().addListener(new EventRoute.Listener() {
                @Override
                public void shelved(ManagedPseudowire pseudowire, boolean shelved) {
                    marks.add(shelved);
                }
            });
            watched.shelve(P1, 100);
            watched.pass(1);
            watched.setUp(1, false);
            watched.agent.clock.step(Duration.ofHours(1));
            assertThat(watched.pass(50)).isEmpty();
            watched.agent.clock.step(Duration.ofHours(-2));
            assertThat(watched.pass(48)).isEmpty();
            long number = history.getFirst().number();
            assertThat(watched.agent.get(VccvdMib.SHELVED_ALARM_ENTRY, 3, number))
                    .hasToString("p1");
            assertThat(watched.agent.get(VccvdMib.ALARM_ENTRY, 3, number).isException())
                    .isTrue();
            assertThat(watched.agent.get(VccvdMib.SHELF_ENTRY, 6, 3, 1).toInt()).isEqualTo(1);

            assertThat(watched.pass(2)).containsExactlyInAnyOrder(P1_FAILS);
            assertThat(watched.agent.get(VccvdMib.ALARM_ENTRY, 3, number)).hasToString("p1");
            assertThat(marks).containsExactly(true, true, false);
        }
    }

    @Test
    void aFaultThatWasToldIsEndedUnderTheShelfAndLaterOnesAreNotTold() throws Exception {
        try (WatchedAgent watched = new WatchedAgent(state, 1)) {
            watched.setUp(1, false);
            assertThat(watched.pass(1)).containsExactlyInAnyOrder(P1_FAILS);
            watched.shelve(Selector.tunnel("t"), 100);
            assertThat(watched.pass(1)).isEmpty();
            watched.setUp(1, true);
            assertThat(watched.pass(1)).containsExactlyInAnyOrder(P1_RECOVERS);
            watched.setUp(1, false);
            watched.setUp(1, true);
            assertThat(watched.pass(120)).isEmpty();
        }
    }

    @Test
    void aFaultThatWasToldBeforeARestartIsEndedUnderTheShelf() throws Exception {
        try (WatchedAgent watched = new WatchedAgent(state, 1)) {
            watched.setUp(1, false);
            watched.pass(3);
            watched.shelve(Selector.NODE, 1000);
            watched.restart(10, Duration.ofDays(1));
            assertThat(watched.pass(130)).isEmpty();
            watched.setUp(1, true);
            assertThat(watched.pass(1)).contains(P1_RECOVERS).allMatch(word -> word.startsWith("-"));
        }
    }

    @Test
    void aPeerAndATunnelAreShelvedOnlyWithAllTheirServices() throws Exception {
        try (WatchedAgent watched = new WatchedAgent(state, 2)) {
            Alarms alarms = watched.agent.objects.alarms();
            InetAddress far = watched.pseudowire(1).status().tunnel().remoteAddress();
            Consumer<Boolean> setUp = up -> {
                watched.agent
                        .objects
                        .engine()
                        .peers()
                        .publish(
                                new Peers.Peer(Peers.Protocol.LDP, "192.0.2.7", far, up, true, false, "", 0, Map.of()));
                alarms.set(Alarms.Type.TUNNEL_DOWN, "t", up ? Alarms.Severity.CLEARED : Alarms.Severity.MAJOR, "why");
            };
            setUp.accept(true);
            watched.shelve(P1, 100);
            watched.pass(1);
            setUp.accept(false);
            assertThat(watched.pass(1)).containsExactlyInAnyOrder("+peer", "+tunnel-down t");

            watched.shelve(Selector.pseudowire(2), 100);
            setUp.accept(true);
            assertThat(watched.pass(1)).containsExactlyInAnyOrder("-peer", "-tunnel-down t");
            List.of(false, true, false).forEach(setUp);
            assertThat(watched.pass(50)).isEmpty();

            // A new service on the tunnel has no shelf.
            watched.agent.edit(TestAgent.pseudowires(3, 3, ""));
            assertThat(watched.pass(3)).contains("+peer", "+tunnel-down t");
        }
    }

    @Test
    void aTunnelsShelfCoversTheLspsOnItAndTheirPseudowires() throws Exception {
        try (WatchedAgent watched = new WatchedAgent(state, 1)) {
            watched.shelve(Selector.tunnel("t"), 100);
            watched.agent.edit(LSP_ON_T + TestAgent.pseudowires(2, 2, "").replace(">t<", ">tp<"));
            assertThat(watched.pass(60)).isEmpty();
            watched.unshelve(Selector.tunnel("t"));
            assertThat(watched.pass(1)).contains("+lsp-down east", "+pseudowire-down p2");
        }
    }

    @Test
    void deletingAShelvedPseudowireEndsItsShelfAndRaisesNothing() throws Exception {
        try (WatchedAgent watched = new WatchedAgent(state, 1)) {
            watched.shelve(P1, 100);
            watched.setUp(1, false);
            watched.agent.edit("<pseudowires xmlns='urn:vccvd:pseudowire' nc:operation='delete'/>");
            assertThat(watched.pass(3)).containsExactly("!" + PwStdMib.PW_DELETED);
            assertThat(watched.agent.objects.silences().coverage().shelves()).isEmpty();
        }
    }

    @Test
    void aShelvedFaultThatACommitRemovesIsNeverTold() throws Exception {
        try (WatchedAgent watched = new WatchedAgent(state, 1)) {
            Alarms alarms = watched.agent.objects.alarms();
            watched.shelve(P1, 100);
            alarms.set(Alarms.Type.TUNNEL_DOWN, "t", Alarms.Severity.MAJOR, "no route");
            watched.agent.edit("<pseudowires xmlns='urn:vccvd:pseudowire' nc:operation='delete'/>"
                    + "<tunnels xmlns='urn:vccvd:pseudowire' nc:operation='delete'/>");
            // The host is looked at every second, so its alarms end a little after the commit.
            assertThat(watched.pass(1)).containsExactly("!" + PwStdMib.PW_DELETED);
            alarms.set(Alarms.Type.TUNNEL_DOWN, "t", Alarms.Severity.CLEARED, "gone");
            assertThat(watched.pass(20)).isEmpty();
        }
    }

    @Test
    void aTunnelThatIsMadeAgainAtOnceDoesNotKeepTheShelf() throws Exception {
        try (WatchedAgent watched = new WatchedAgent(state, 1)) {
            String tunnel =
                    "<tunnels xmlns='urn:vccvd:pseudowire'><tunnel nc:operation='%s'><name>u</name>%s</tunnel></tunnels>";
            String create = tunnel.formatted(
                    "create",
                    "<local-address>%s</local-address><remote-address>127.0.0.9</remote-address><mpls-udp/>"
                            .formatted(CanonicalForm.of(
                                    watched.pseudowire(1).status().tunnel().localAddress())));
            watched.agent.edit(create);
            watched.shelve(Selector.tunnel("u"), 100);
            watched.agent.edit(tunnel.formatted("delete", ""));
            watched.agent.edit(create);
            watched.pass(3);
            assertThat(watched.agent.objects.silences().coverage().shelves()).isEmpty();
        }
    }

    @Test
    void commitsThatNeverPauseDoNotHideWhatOneOfThemUncovered() throws Exception {
        try (WatchedAgent watched = new WatchedAgent(state, 1)) {
            watched.shelve(P1, 100);
            watched.agent.objects.alarms().set(Alarms.Type.TUNNEL_DOWN, "t", Alarms.Severity.MAJOR, "no route");
            for (int second = 0; second < 11; second++) {
                watched.agent.edit(TestAgent.pseudowires(2, 2, "<description>" + second + "</description>"));
                watched.pass(1);
            }
            assertThat(watched.raised).contains("tunnel-down t");
        }
    }

    @Test
    void onlyAScheduledTraceThatFailedIsToldWhenTheShelfEnds() throws Exception {
        try (WatchedAgent watched = new WatchedAgent(state, 1)) {
            watched.agent.edit(LSP_ON_T);
            for (boolean scheduled : List.of(false, true)) {
                watched.shelve(Selector.NODE, 5);
                watched.sources()
                        .traced(watched.agent.objects.lsps().byIndex().get(1L).lsp(), failedTrace(scheduled));
                assertThat(watched.pass(7).contains("!" + VccvdMib.ROUTE_FAILED))
                        .isEqualTo(scheduled);
            }
        }
    }

    private static TraceResult failedTrace(boolean scheduled) {
        InetAddress far = InetAddress.ofLiteral("192.0.2.2");
        return new TraceResult(
                TraceRequest.Method.ONE_PASS,
                far,
                scheduled,
                false,
                new TraceResult.Finding(
                        TraceResult.Outcome.SILENT_HOP, Optional.of(far), Cause.NONE, 0, List.of(), List.of()),
                List.of(),
                false,
                Duration.ZERO,
                0);
    }

    @Test
    void beingShutDownAtTheFarEndIsNoFlapping() throws Exception {
        try (WatchedAgent watched = new WatchedAgent(state, 1)) {
            watched.setDamping(true);
            for (DownReason reason : List.of(DownReason.REMOTE_ADMIN_DOWN, DownReason.RECEIVE_DEFECT)) {
                for (int i = 0; i < 3; i++) {
                    watched.sources()
                            .happened(new Event.StatusChanged(
                                    downFor(reason, watched.pseudowire(1).status()), true));
                }
                assertThat(watched.pass(1).contains("+flapping p1")).isEqualTo(reason == DownReason.RECEIVE_DEFECT);
            }
        }
    }

    private static PseudowireStatus downFor(DownReason reason, PseudowireStatus up) {
        return new PseudowireStatus(
                up.config(),
                up.tunnel(),
                up.negotiation(),
                up.selection(),
                Optional.of(reason),
                up.forwarding(),
                up.localFaults(),
                up.remoteFaults(),
                up.circuit(),
                up.pingFailing(),
                up.createdAt(),
                up.changedAt(),
                up.bfd(),
                up.bfdHistory(),
                up.bfdSourcePort());
    }

    @Test
    void anAlarmAndAShelfFollowARenameWithoutAWord() throws Exception {
        try (WatchedAgent watched = new WatchedAgent(state, 2)) {
            watched.shelve(Selector.pseudowire(2), 100);
            watched.setUp(1, false);
            watched.setUp(2, false);
            watched.pass(40);
            watched.rename("p1", "blue");
            watched.rename("p2", "p1");
            assertThat(watched.pass(20)).isEmpty();
            assertThat(watched.agent.objects.alarms().byNumber().values())
                    .map(Alarms.Alarm::resource)
                    .containsExactly("blue", "p1");

            // The manager knows the first one's fault by the name that the second now has.
            watched.setUp(2, true);
            assertThat(watched.pass(1)).isEmpty();
            watched.setUp(1, true);
            assertThat(watched.pass(1)).contains("-pseudowire-down p1", "-pseudowire-down blue");
            assertThat(watched.raised).isEmpty();
        }
    }

    @Test
    void aFlappingPseudowireHasOneAlarmAndATrueLastState() throws Exception {
        try (WatchedAgent watched = new WatchedAgent(state, 1)) {
            assertThat(flap(watched, 5)).as("it is off by default").hasSize(30);
            watched.setDamping(true);
            assertThat(flap(watched, 2)).as("the first failures are told").hasSize(12);
            assertThat(flap(watched, 20))
                    .containsExactlyInAnyOrder("+pw 1", "+link 1", "+pseudowire-down p1", "+flapping p1");
            assertThat(watched.pseudowire(1).status().isUp()).isTrue();
            ManagedObjects objects = watched.agent.objects;
            assertThat(objects.operational()
                            .addTo(objects.datastore().running().root(), "pseudowires"::equals)
                            .list(Pseudowires.LIST)
                            .get("p1")
                            .orElseThrow()
                            .flag("state/damped"))
                    .isTrue();
            assertThat(watched.agent.get(VccvdMib.PW_SILENCE_ENTRY, 2, 1).toInt())
                    .isEqualTo(1);
            assertThat(watched.pass(58)).isEmpty();
            assertThat(watched.pass(2))
                    .containsExactlyInAnyOrder("-pw 1", "-link 1", "-pseudowire-down p1", "-flapping p1");
        }
    }

    @Test
    void failuresThatAreFarApartOrShelvedAreNoFlapping() throws Exception {
        try (WatchedAgent watched = new WatchedAgent(state, 1)) {
            watched.setDamping(true);
            for (int i = 0; i < 4; i++) {
                assertThat(flap(watched, 1)).hasSize(6);
                watched.pass(29);
            }
            watched.shelve(P1, 100);
            flap(watched, 5);
            watched.unshelve(P1);
            assertThat(watched.pass(2)).isEmpty();
        }
    }

    private static List<String> flap(WatchedAgent watched, int times) throws DataException {
        List<String> heard = new ArrayList<>();
        for (int i = 0; i < 2 * times; i++) {
            watched.setUp(1, i % 2 == 1);
            heard.addAll(watched.pass(1));
        }
        return heard;
    }
}
