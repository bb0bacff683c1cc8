package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.RawSession;
import io.vccvd.tests.lab.Xml;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A request, a subscription or a connection fails alone and says why, in an agent with a small heap. */
class NetconfContainmentIT {
    @RegisterExtension
    static final Lab lab = new Lab();

    private static final int PSEUDOWIRES = 1500;
    private static final String SESSIONS =
            "<netconf-state xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring'><sessions/></netconf-state>";

    private static Pe pe;
    private static LocalSession local;
    private static Ncclient guest;

    @BeforeAll
    static void start() {
        pe = new Pe(
                new Host(lab, Optional.empty(), List.of("env", "VCCVD_JAVA_OPTS=-Xmx96m")),
                Config.tunnel(lab.address(1), lab.address(2)) + Config.many(PSEUDOWIRES, ""));
        local = new LocalSession(pe);
        guest = pe.login("guest");
    }

    @AfterEach
    void theAgentServesAndNeverRanOutOfMemory() {
        assertThat(pe.daemon().output()).doesNotContain("OutOfMemoryError", "StackOverflowError");
        assertThat(guest.get(Config.change("pw00007", "<pw-id/>")).number("//pw-id"))
                .isEqualTo(1007);
    }

    private static String filter(String select) {
        return "<filter type='xpath' xmlns:p='urn:vccvd:pseudowire' select=\"" + select + "\"/>";
    }

    private static Xml get(String select) {
        return guest.rpc("<get xmlns='urn:ietf:params:xml:ns:netconf:base:1.0'>" + filter(select) + "</get>");
    }

    private static Xml subscribe(Ncclient client, String select) {
        return client.rpc("<create-subscription xmlns='urn:ietf:params:xml:ns:netconf:notification:1.0'>"
                + filter(select) + "</create-subscription>");
    }

    private static Daemon misbehave(String behaviour) {
        return lab.local
                .start(Host.PYTHON, Host.script("ssh_client.py"), pe.netconfPort(), Config.PASSWORD, behaviour)
                .awaitOutput("done");
    }

    private static List<String> sessionIds() {
        return local.get(SESSIONS).all("//session/session-id");
    }

    @Test
    void fourSessionsSearchEveryCounterAtOnce() {
        String search = "<get>" + filter("//p:state/p:counters/*[.=0][self::p:vccv-in]") + "</get>";
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            assertThat(Stream.generate(() -> new LocalSession(pe))
                            .limit(4)
                            .map(session -> CompletableFuture.supplyAsync(() -> session.rpc(search), threads))
                            .toList())
                    .allSatisfy(reply ->
                            assertThat(reply.join().assertOk().all("//vccv-in")).hasSize(PSEUDOWIRES));
        }
    }

    @Test
    void aBadFilterGetsAnErrorAndItsSessionGoesOn() {
        assertThat(get("true()/a").at("//error-message")).contains("needs a node set");
        assertThat(get("a|".repeat(2039) + "a").verdict()).isEqualTo("too-big");
    }

    @ParameterizedTest
    @ValueSource(strings = {"(1)/a", "/undeclared:a"})
    void aBadSubscriptionIsRefusedWhenItIsMade(String select) {
        assertThat(subscribe(guest, select).verdict()).isEqualTo("invalid-value");
    }

    @Test
    void getDataHasYangsFunctions() {
        assertThat(guest.rpc("""
<get-data xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-nmda' xmlns:ds='urn:ietf:params:xml:ns:yang:ietf-datastores'>
<datastore>ds:running</datastore><xpath-filter xmlns:p='urn:vccvd:pseudowire'>current()/p:tunnels</xpath-filter>
</get-data>""").assertOk().all("//tunnel/name")).containsExactly("t");
    }

    @Test
    void aFilterThatFailsLaterEndsItsSubscriptionAlone() {
        Ncclient client = pe.login("guest");
        subscribe(client, "/netconf-config-change[re-match('a', concat(datastore, '('))]")
                .assertOk();
        local.edit(Config.system("<contact>first</contact>")).assertOk();
        assertThat(client.nextNotification().at("//subscription-failed/reason")).contains("not a regular expression");
        assertThat(client.nextNotification().all("//notificationComplete")).hasSize(1);
        subscribe(client, "/netconf-config-change").assertOk();
        local.edit(Config.system("<contact>second</contact>")).assertOk();
        assertThat(client.nextNotification().at("//target")).contains("contact");
        client.call("m.close_session()").assertOk();
    }

    @ParameterizedTest
    @ValueSource(strings = {"capture --duration 3600 -w -", "monitor"})
    void aCommandThatIsInterruptedLeavesNoSession(String command) {
        List<String> before = sessionIds();
        List<String> words =
                List.of(command.replace("capture", "capture pw00001").split(" ", -1));
        try (Daemon _ = lab.local.start(Pe.COMMAND, words, "--state-dir", pe.stateDirectory)) {
            eventually(() -> assertThat(local.get(SESSIONS).all("//session[in-rpcs > 0]/session-id"))
                    .anyMatch(id -> !before.contains(id)));
        }
        eventually(() -> assertThat(sessionIds()).isSubsetOf(before));
    }

    @Test
    void aClientThatHasOnlyFinishedSendingStillGetsItsActionsReply() {
        String request = RawSession.HELLO_1_0
                + RawSession.rpc(
                        "1",
                        "<action xmlns='urn:ietf:params:xml:ns:yang:1'>"
                                + Config.change("pw00001", "<capture><duration>1</duration></capture>") + "</action>")
                + "]]>]]>";
        String script = """
        import os, socket, sys
        os.chdir(sys.argv[1])
        client = socket.socket(socket.AF_UNIX)
        client.connect('vccvd.sock')
        client.sendall(sys.argv[2].encode())
        client.shutdown(socket.SHUT_WR)
        print(client.makefile().read())
        """;
        assertThat(lab.local.must(Host.PYTHON, "-c", script, pe.stateDirectory, request))
                .contains(">0</packets>");
    }

    /** The heap allows 24 sessions, and a user has 8 channels to spare. Code 4 is SSH's resource shortage. */
    @Test
    void aUsersChannelsAreLimitedAndOthersStillLogIn() {
        try (Daemon greedy = misbehave("channels")) {
            assertThat(greedy.output()).containsPattern("3[01] code 4 and 0 code 4");
            pe.login("admin").call("m.close_session()").assertOk();
        }
        eventually(() -> assertThat(guest.eval("m._session._transport.open_session().close()"))
                .isEqualTo("None"));
    }

    @Test
    void aUsersConnectionsAreLimited() {
        local.edit(Config.system("<netconf><max-sessions>2</max-sessions></netconf>"))
                .assertOk();
        try (Daemon greedy = misbehave("connections")) {
            assertThat(greedy.output()).contains("True True");
        } finally {
            local.edit(Config.system("<netconf " + Config.NC + "='delete'/>")).assertOk();
        }
    }

    /** Its 200 replies are ten times the heap. The agent must stop at the few that the kernel's buffers take. */
    @Test
    void aClientWithAHugeWindowThatStopsReadingIsNotBufferedFor() {
        List<String> before = sessionIds();
        try (Daemon _ = misbehave("huge_window")) {
            String served = "//session[session-id = %s]/in-rpcs"
                    .formatted(sessionIds().stream()
                            .filter(id -> !before.contains(id))
                            .findAny()
                            .orElseThrow());
            // Each of these takes as long as one of its replies would.
            for (int i = 0; i < 5; i++) {
                local.rpc("<get>" + filter("/p:tunnels[count(//*) = 0]") + "</get>")
                        .assertOk();
            }
            assertThat(local.get(SESSIONS).number(served)).isBetween(1L, 2L);
        }
    }

    @Test
    void aClientThatAsksAndNeverReadsIsDropped() {
        try (Daemon deaf = misbehave("unread_answers")) {
            assertThat(deaf.output()).contains("dropped");
            pe.daemon().awaitOutput("it does not read what it asks for");
        }
    }

    @Test
    void aHostThatNeverLogsInKeepsNeitherOthersNorCallHomeOut() {
        Needs.packages("python3-ncclient");
        int port = Lab.freePort();
        try (Daemon _ = misbehave("never_log_in")) {
            pe.login("admin").call("m.close_session()").assertOk();
            local.edit(Config.system("<netconf><call-home><name>m</name><address>127.0.0.1</address><port>" + port
                            + "</port><reconnect-interval>1</reconnect-interval></call-home></netconf>"))
                    .assertOk();
            Ncclient manager = new Ncclient(lab.local);
            assertThat(manager.connect("listen", port, "admin", Config.PASSWORD))
                    .containsOnlyDigits();
            manager.call("m.close_session()").assertOk();
        } finally {
            local.edit(Config.system("<netconf " + Config.NC + "='remove'/>")).assertOk();
        }
    }
}
