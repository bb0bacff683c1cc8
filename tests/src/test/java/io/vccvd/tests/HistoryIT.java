package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.RawSession;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Xml;
import io.vccvd.tests.lab.Yanglint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** History and availability as the operator, the orchestrator and the NMS see them. */
@SideBySide
class HistoryIT {
    private static final String ODD_NAME = "=1+1,\"x\"";
    private static final String DAY = NetSnmp.VCCVD + ".1.16.1.";

    @RegisterExtension
    final Lab lab = new Lab();

    private Pe pe;
    private LocalSession session;

    private static String action(String name, String input) {
        return "<action xmlns='urn:ietf:params:xml:ns:yang:1'><history xmlns='urn:vccvd:history'><%1$s>%2$s</%1$s></history></action>"
                .formatted(name, input);
    }

    private Xml changes(String name) {
        return session.rpc(action("get-changes", "<name>" + name + "</name>"));
    }

    private Xml availability(String name) {
        return session.rpc(action("get-availability", "<name>" + name + "</name>"));
    }

    private void awaitEvent(String name, String event, int times) {
        eventually(() ->
                assertThat(changes(name).all("//event[.='" + event + "']")).hasSize(times));
    }

    private String alarms() {
        return session.get("<alarms xmlns='urn:vccvd:alarms'/>").toString();
    }

    private void killAndRestart() {
        pe.killAndRestart();
        session = new LocalSession(pe);
    }

    @Test
    void aServicesLifeIsKeptThroughAKillAFullDiskAndDamage() throws IOException {
        Host host = lab.namespace();
        host.ip("link add ac type veth peer name ce");
        host.ip("link set ac up");
        host.ip("link set ce up");
        // With no BFD, blue is up. The other has BFD that nothing answers.
        pe = new Pe(
                host,
                "",
                Config.tunnel("127.0.0.1", "127.0.0.1")
                        + Config.pseudowires(
                                Config.pseudowire("blue", 100, Config.circuit("ac", "")),
                                Config.pseudowire(ODD_NAME, "t", 200, Config.labels(200, 201) + Config.BFD)),
                "--metrics-per-pseudowire",
                "--metrics",
                "127.0.0.1:0");
        session = new LocalSession(pe);
        awaitEvent("blue", "up", 1);
        host.ip("link set ce down");
        awaitEvent("blue", "circuit-down", 1);
        host.ip("link set ce up");
        awaitEvent("blue", "circuit-up", 1);
        session.edit(Config.change("blue", "<enabled>false</enabled>")).assertOk();
        eventually(() -> assertThat(availability("blue").number("//planned-ms")).isPositive());
        session.edit(Config.change("blue", "<enabled>true</enabled>")).assertOk();
        awaitEvent("blue", "up", 2);
        long down = availability("blue").number("//down-ms");
        assertThat(down).isPositive();

        assertTheCommandsShowIt();
        assertThat(pe.snmp().walk(DAY + "8.2")).anyMatch(line -> line.endsWith("Gauge32: 1"));
        assertThat(pe.snmp().walk(NetSnmp.VCCVD + ".1.15.1.3.1"))
                .allMatch(line -> line.endsWith(" 0"))
                .isNotEmpty();
        assertThat(pe.metric("vccvd_pseudowire_recent_down_seconds{pseudowire=\"blue\"}"))
                .isEqualTo(down / 1e3);
        assertAUserIsToldOnlyOfWhatItMayRead();

        Path file = pe.stateDirectory.resolve("history/changes-1");
        assertThat(pe.cli("rename", "blue", "navy").status()).isZero();
        assertThat(pe.cli("shelve", "navy", "--for", "1h", "--reason", "new optics")
                        .status())
                .isZero();
        host.ip("link set ce down");
        awaitEvent("navy", "circuit-down", 2);
        session.edit(Config.change("navy", "<enabled>false</enabled>")).assertOk();
        eventually(() ->
                assertThat(changes("navy").all("//down-reason[.='admin-down']")).hasSize(2));
        assertThat(changes("navy").all("//event"))
                .as("disabling mends no circuit")
                .containsOnlyOnce("circuit-up");
        session.edit(Config.delete(ODD_NAME)).assertOk();
        session.edit(Config.pseudowires(Config.pseudowire("latest", 300, ""))).assertOk();
        eventually(() -> assertThat(Lab.read(file)).contains("latest"));
        killAndRestart();
        Xml after = availability("navy");
        assertThat(after.number("//down-ms")).isEqualTo(down);
        assertThat(after.number("//not-running-ms")).isPositive();
        assertThat(after.number("//unknown-ms")).isZero();
        assertThat(changes("navy").all("//event"))
                .containsSubsequence("circuit-up", "renamed", "shelved", "alarm-raised", "agent-stopped")
                .containsOnlyOnce("added", "shelved");
        assertThat(changes(ODD_NAME).all("//change[deleted='true']/event")).contains("down", "alarm-raised", "deleted");
        assertYanglintAcceptsTheReplies();

        pe.daemon().close();
        Files.writeString(file, "rubbish");
        killAndRestart();
        eventually(() -> assertThat(alarms()).contains("history-unwritable", "damaged"));
        assertThat(changes("navy").all("//event")).contains("gap").doesNotContain("circuit-up");
        assertThat(availability("navy").number("//unknown-ms")).isPositive();
        assertThat(pe.daemon().output()).contains("is damaged");

        assertAFullDiskLosesNothingWhileTheAgentRuns(file);
    }

    @Test
    void aDirectoryOfTheFirstReleaseHasAnEmptyPastAndTakesALimit() {
        Host host = lab.namespace();
        Path state = lab.path("state");
        host.must("cp", "-R", Needs.ROOT.resolve("tests/src/test/resources/released/stored/0.1.0/state"), state);
        Instant start = Instant.now();
        session = new LocalSession(lab, host.start(Pe.COMMAND, "run", "--state-dir", state), state);
        Xml services = session.rpc(action("get-availability", ""));
        assertThat(services.all("//service/name"))
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(session.config().all("//pseudowires/pseudowire/name"));
        assertThat(services.all("//since"))
                .allMatch(since -> Instant.parse(since).isAfter(start));
        assertThat(services.all("//unknown-ms | //not-running-ms")).containsOnly("0");
        assertThat(session.rpc(action("get-changes", "")).all("//event"))
                .containsOnlyOnce("agent-started")
                .doesNotContain("gap", "agent-stopped");
        eventually(() -> assertThat(state.resolve("history/changes-1")).isNotEmptyFile());
        assertThat(alarms()).doesNotContain("history-unwritable");

        // Long names let a few services fill the smallest history.
        session.edit(Config.tunnel("127.0.0.1", "127.0.0.2").replace("<name>t<", "<name>own<")
                        + Config.pseudowires(IntStream.range(20_000, 21_000)
                                .mapToObj(i -> Config.pseudowire(
                                        "x".repeat(55) + i, "own", i, Config.labels(i, i) + "<enabled>false</enabled>"))
                                .toArray(String[]::new)))
                .assertOk();
        session.edit("<pseudowires xmlns='urn:vccvd:pseudowire' " + Config.NC + "='delete'/>")
                .assertOk();
        eventually(() -> assertThat(deletedServices()).isGreaterThan(1000));
        session.edit("<history xmlns='urn:vccvd:history'><max-size>1</max-size></history>")
                .assertOk();
        eventually(() -> assertThat(deletedServices()).isBetween(300, 350));
    }

    private int deletedServices() {
        return session.rpc(action("get-availability", "<deleted>true</deleted>"))
                .all("//service")
                .size();
    }

    private void assertYanglintAcceptsTheReplies() {
        Path modules = new Yanglint(pe).directory();
        for (String name : List.of("get-changes", "get-availability")) {
            String request = action(name, "<since>3600</since>");
            String reply = session.rpc(request).assertOk().toString();
            List<Object> yanglint = List.of(
                    "yanglint",
                    "-p",
                    modules,
                    "-t",
                    "nc-reply",
                    "-R",
                    lab.file("request.xml", RawSession.rpc("1", request)),
                    "-O",
                    lab.file("parent.xml", "<history xmlns='urn:vccvd:history'><max-age>92</max-age></history>"),
                    modules.resolve("vccvd-history.yang"));
            lab.local.must(yanglint, lab.file("reply.xml", reply));
            assertThat(lab.local
                            .run(yanglint, lab.file("wrong.xml", reply.replace(">true</deleted>", ">yes</deleted>")))
                            .status())
                    .as("it can refuse")
                    .isNotZero();
        }
    }

    private void assertTheCommandsShowIt() {
        assertThat(pe.cli("show", "history", "blue", "--since", "1h").out())
                .containsSubsequence("added", "circuit-down", "circuit-up", "down (admin-down)", "up")
                .contains("major circuit-down: ac")
                .doesNotContain(ODD_NAME);
        String csv = pe.cli("show", "availability", "--csv").out();
        String read = """
        import csv, io, sys
        for row in csv.DictReader(io.StringIO(sys.argv[1])):
            print(row['name'], row['outages'], float(row['up-seconds']) > 0)
        """;
        assertThat(pe.host.must(Host.PYTHON, "-c", read, csv).lines())
                .containsExactly("'" + ODD_NAME + " 1 False", "blue 1 True");
        Host.Result latest = pe.cli("show", "history", "--json", "--limit", "1");
        assertThat(latest.out()).containsOnlyOnce("\"event\"");
        assertThat(latest.err()).contains("earlier changes are left out");
        assertThat(session.rpc(action("get-changes", "<since>2027-02-30T00:00:00Z</since>"))
                        .verdict())
                .isEqualTo("invalid-value");
        assertThat(changes("nobody").verdict()).isEqualTo("data-missing");
    }

    private void assertAUserIsToldOnlyOfWhatItMayRead() {
        session.edit("""
                <nacm xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-acm'>
                  <groups><group><name>guests</name><user-name>guest</user-name></group></groups>
                  <rule-list><name>guests</name><group>guests</group>
                    <rule><name>blue</name><action>deny</action>
                      <path xmlns:p='urn:vccvd:pseudowire'>/p:pseudowires/p:pseudowire[p:name='blue']</path></rule>
                    <rule><name>alarms</name><module-name>vccvd-alarms</module-name><action>deny</action></rule>
                  </rule-list>
                </nacm>""").assertOk();
        Ncclient guest = pe.login("guest");
        assertThat(guest.rpc(action("get-availability", "")).all("//service/name"))
                .containsExactly(ODD_NAME);
        Xml changes = guest.rpc(action("get-changes", ""));
        assertThat(changes.all("//change/name")).containsOnly(ODD_NAME);
        assertThat(changes.all("//event")).doesNotContain("alarm-raised");
        assertThat(guest.rpc(action("get-changes", "<name>blue</name>")).verdict())
                .isEqualTo("data-missing");
        // A service that a rule names cannot be renamed.
        session.edit("""
                <nacm xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-acm'>
                  <rule-list xmlns:nc='urn:ietf:params:xml:ns:netconf:base:1.0' nc:operation='delete'>
                    <name>guests</name></rule-list>
                </nacm>""").assertOk();
    }

    /** The agent has its own copy of the mounts, so the small disk is mounted among those, and goes with it. */
    private void assertAFullDiskLosesNothingWhileTheAgentRuns(Path file) {
        List<Object> inside =
                List.of("nsenter", "--mount", "--target", pe.daemon().process().pid());
        lab.local.must(inside, "mount", "-t", "tmpfs", "-o", "size=16k", "tmpfs", file.getParent());
        eventually(() -> assertThat(alarms()).contains("history-unwritable", "the disk is full"));
        session.edit(Config.pseudowires(Config.pseudowire("meanwhile", 400, "")))
                .assertOk();
        awaitEvent("meanwhile", "up", 1);
        lab.local.must(inside, "mount", "-o", "remount,size=1m", file.getParent());
        eventually(() -> assertThat(alarms()).doesNotContain("the disk is full"));
        lab.local.must(inside, "grep", "-q", "meanwhile", file);
        assertThat(pe.daemon().output()).containsOnlyOnce("cannot store the history");
    }
}
