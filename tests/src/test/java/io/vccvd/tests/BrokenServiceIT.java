package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Trapd;
import io.vccvd.tests.lab.Xml;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Services that are broken in ways that could be overlooked, as an operator and an alarm system see them. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@SideBySide
class BrokenServiceIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final String WATCHED = Config.bfd("icmp-ping lsp-ping bfd-ach-status", 100_000, 20);
    private static final String PING_ONLY = "<vccv><cv-types>icmp-ping lsp-ping</cv-types></vccv>";
    private static final String ICMP_ONLY = "<vccv><cv-types>icmp-ping</cv-types></vccv>";

    private static final String ALARM_RAISED = NetSnmp.VCCVD + ".0.18";
    private static final String MAJOR = "INTEGER: 5\t";

    private static Core core;
    private static Trapd trapd;
    private static Pe a;
    private static Pe b;

    @BeforeAll
    static void start() {
        core = Core.of(LAB);
        for (Host host : List.of(core.a(), core.b())) {
            host.ip("link add ac type veth peer name ce");
            host.ip("link set ac up");
            host.ip("link set ce up");
        }
        trapd = new Trapd(core.a());
        // The peer has neither this pseudowire nor this LSP, so their grace runs while the other tests do.
        String cut = Config.pseudowire("cut", "u", 900, Config.labels(900, 900) + WATCHED);
        a = new Pe(
                core.a(),
                trapd.target(),
                config(Core.A, Core.B, cut) + lsp("lost", 901, "<cc-cv/>"),
                "--metrics",
                "127.0.0.1:0");
        b = new Pe(core.b(), config(Core.B, Core.A, ""));
        a.awaitUp(6);
        b.awaitUp(6);
    }

    private static String lsp(String name, int number, String rest) {
        return Config.mplsTp(
                Core.A, Config.lsp(name, Core.A, Core.B, number, Config.side("z", "u", number, number) + rest));
    }

    private static String config(String here, String there, String more) {
        return Config.tunnels(
                        Config.tunnel("t", here, there, "<mpls-ethernet><interface>core</interface></mpls-ethernet>"),
                        Config.tunnel("u", here, there, "<mpls-udp/>"),
                        Config.tunnel("l", here, there, "<l2tpv3-udp/>"))
                + Config.pseudowires(
                        Config.pseudowire("blue", 100, WATCHED + Config.circuit("ac", "")),
                        Config.pseudowire("red", 200, WATCHED),
                        Config.pseudowire("bare1", 301, PING_ONLY),
                        Config.pseudowire("bare2", 302, PING_ONLY),
                        Config.pseudowire("l1", "l", 401, Config.sessions(401, "") + ICMP_ONLY),
                        Config.pseudowire("l2", "l", 402, Config.sessions(402, "") + ICMP_ONLY),
                        more);
    }

    private static String show(Pe pe, String... words) {
        return pe.cli(Stream.concat(Stream.of("show"), Stream.of(words)).toArray())
                .out()
                .replaceAll(" +", " ");
    }

    /** The alarms of a type, each as its resource and its severity. */
    private static List<String> alarms(Pe pe, String type) {
        Xml data = pe.netconf().get("<alarms xmlns='urn:vccvd:alarms'/>");
        return data.all("//alarm[alarm-type-id='" + type + "']/resource").stream()
                .map(name -> name + " "
                        + data.at(
                                "//alarm[alarm-type-id='%s'][resource='%s']/perceived-severity".formatted(type, name)))
                .toList();
    }

    private static void awaitAlarms(Pe pe, String type, String... expected) {
        eventually(() -> assertThat(alarms(pe, type)).containsExactlyInAnyOrder(expected));
    }

    private static String remoteSession(int id) {
        return "<static-l2tp><remote-session-id>" + id + "</remote-session-id></static-l2tp>";
    }

    @Test
    void aReplyOnAnotherPseudowireFailsThePingAndBothHaveAnAlarmUntilItIsPutRight() {
        Host.Result load = b.cli(
                "load",
                LAB.file(
                        "wrong.xml",
                        Config.pseudowires(
                                "<pseudowire><name>bare1</name>" + Config.labels(301, 302) + "</pseudowire>",
                                "<pseudowire><name>l1</name>" + remoteSession(402) + "</pseudowire>")));
        assertThat(load.status()).isZero();
        String warning = "pseudowire \"bare1\" and pseudowire \"bare2\" both have the out-label 302 toward 192.0.2.1";
        assertThat(load.err()).contains("warning: " + warning, "both have the remote-session-id 402");
        b.daemon().awaitOutput(warning);

        for (String name : List.of("bare1", "l1")) {
            Host.Result ping = a.cli("ping", name, "-c", 1, "-W", 30_000, "--diagnose");
            assertThat(ping.out())
                    .contains("the reply came on another pseudowire", "0 received", "its packets arrive on pseudowire")
                    .contains("Diagnosis: requests or their replies arrive at another pseudowire");
            assertThat(ping.status()).isOne();
        }
        awaitAlarms(a, "cross-connected", "bare1 major", "bare2 major", "l1 major", "l2 major");
        assertThat(show(a, "pseudowires")).containsPattern("bare2 .* up \\(cross-connected, unverified\\)");

        b.edit(Config.change("bare1", Config.labels(301, 301)));
        b.edit(Config.change("l1", remoteSession(401)));
        awaitAlarms(a, "cross-connected");
        assertThat(b.netconf().get("<warnings xmlns='urn:vccvd:pseudowire'/>").all("//warning"))
                .isEmpty();
    }

    @Test
    void bfdFindsACrossConnectionByItself() {
        b.edit(Config.change("red", Config.labels(200, 100)));
        a.netconf().action("red", "<reset/>").assertOk();
        awaitAlarms(a, "cross-connected", "red major", "blue major");
        b.edit(Config.change("red", Config.labels(200, 200)));
        awaitAlarms(a, "cross-connected");
        a.awaitUp(6);
    }

    @Test
    void checkWarnsOfEqualOutLabelsOnlyTowardOnePeer() {
        String tunnels = Config.tunnels(
                Config.tunnel("t", Core.A, Core.B, "<mpls-udp/>"),
                Config.tunnel("u", Core.A, Core.B, "<mpls-ethernet><interface>core</interface></mpls-ethernet>"),
                Config.tunnel("other", Core.A, "192.0.2.3", "<mpls-udp/>"));
        String pseudowires = Config.pseudowires(
                Config.pseudowire("one", "t", 1, Config.labels(101, 500)),
                Config.pseudowire("two", "other", 2, Config.labels(102, 500)));
        Host.Result result =
                LAB.local.vccvd("check", LAB.file("shared.xml", tunnels + pseudowires + lsp("east", 500, "")));
        assertThat(result.status()).as(result.all()).isZero();
        assertThat(result.err().lines())
                .singleElement()
                .asString()
                .startsWith("warning: pseudowire \"one\" and ")
                .contains("\"east\" both have the out-label 500 toward 192.0.2.2");
    }

    @Test
    void aCoreThatIsTooSmallIsAlarmedAndPingSaysWhatItsSizeProves() {
        core.a().ip("link set core mtu 1512");
        awaitAlarms(a, "core-mtu-too-small", "blue major");
        assertThat(a.cli("load", LAB.file("edit.xml", Config.change("blue", "<description>x</description>")))
                        .err())
                .contains("warning: pseudowire \"blue\": tunnel \"t\" has room for packets of 1490 bytes", "by 10");

        Host.Result sweep = a.cli("ping", "blue", "--size", 1500, "--max-size", 1516, "--step", 16, "-W", 30_000);
        assertThat(sweep.out())
                .contains(
                        "size=1516 too big",
                        "The largest probe that was answered had 1500 bytes",
                        "packet of 1486, not for the mtu of 1500. Test that with --size 1514",
                        "The core is too small");
        assertThat(sweep.status()).isOne();

        core.a().ip("link set core mtu 1522");
        awaitAlarms(a, "core-mtu-too-small");
        Host.Result full = a.cli("ping", "blue", "-c", 1, "--size", 1514, "--type", "icmp-ping", "-W", 30_000);
        assertThat(full.out()).contains("which covers the mtu of 1500");
        assertThat(full.status()).isZero();
        core.a().ip("link set core mtu 1700");
        assertThat(a.cli("load", LAB.file("jumbo.xml", Config.change("blue", "<mtu>1600</mtu>")))
                        .err())
                .contains("interface ac has an MTU of 1500, and mtu is 1600");
        a.edit(Config.change("blue", "<mtu>1500</mtu>"));
    }

    @Test
    void aDiagnosisFindsASmallMtuBeyondTheFirstLink() {
        core.b().ip("link set core mtu 1400");
        for (int size : List.of(0, 1500)) {
            Xml reply = a.netconf()
                    .action(
                            "blue",
                            "<ping><count>2</count><size>%d</size><interval>1</interval><timeout>1000</timeout><diagnose>true</diagnose></ping>"
                                    .formatted(size));
            assertThat(List.of(reply.at("//diagnosis"), reply.at("//passed"))).containsExactly("too-big", "false");
        }
        core.b().ip("link set core mtu 1700");
    }

    @Test
    void aCustomersPortThatIsDownShowsAtBothEnds() {
        core.b().ip("link set ce down");
        awaitAlarms(a, "remote-circuit-down", "blue minor");
        assertThat(show(a, "pseudowires")).containsPattern("blue .* up remote-down up \\(remote-circuit-down\\)");
        assertThat(show(b, "pseudowires", "blue"))
                .contains("is up (circuit-down)", "Check the customer's port at this end");
        core.b().ip("link set ce up");
        awaitAlarms(a, "remote-circuit-down");
    }

    @Test
    void theAdviceNamesWhatIsRefusedAfterAnAdminDown() {
        b.edit(Config.change("red", "<vccv><cv-types>bfd-udp</cv-types></vccv><control-word>false</control-word>"));
        a.awaitState("red", "refusal", "unsolicited-vccv");
        a.awaitState("red", "down-reason", "bfd-not-established");
        assertThat(show(a, "pseudowires", "red"))
                .contains("Check control-word, cc-types and cv-types", "are discarded as unsolicited-vccv");
        b.edit(Config.change("red", "<control-word>true</control-word>" + WATCHED));
        a.awaitUp(6);
    }

    @Test
    void clearResetsBfdsCountsEverywhereAndSnmpSeesADiscontinuity() {
        b.edit(Config.change("red", "<vccv>" + Config.timers(100_000, 10) + "</vccv>"));
        a.awaitState("red", "bfd/detection-time", "1000000");
        String key = "<authentication><key><id>1</id><secret>sesame</secret></key></authentication>";
        b.edit(Config.change("red", "<vccv><bfd>" + key + "</bfd></vccv>"));
        a.awaitState("red", "down-reason", "receive-defect");
        assertThat(show(a, "pseudowires", "red")).contains("Check BFD's authentication type and keys");

        String index = a.state("red", "pw-index");
        String failures = NetSnmp.VCCVD + ".1.3.1.5." + index;
        String ups = ".1.3.6.1.2.1.222.1.3.1.12." + index;
        String discontinuity = ".1.3.6.1.2.1.222.1.3.1.13." + index;
        Supplier<List<String>> counts = () -> List.of(
                a.state("red", "bfd/failure-count"),
                a.state("red", "bfd/up-count"),
                a.snmp().get(failures),
                a.snmp().get(ups),
                String.valueOf((long) a.metric("vccvd_bfd_failures_total")));
        eventually(() -> assertThat(counts.get()).allMatch(count -> Long.parseLong(count) > 0));
        String before = a.snmp().get(discontinuity);
        assertThat(a.cli("clear").status()).isZero();
        assertThat(counts.get()).containsOnly("0");
        assertThat(a.snmp().get(discontinuity)).isNotEqualTo(before);

        b.edit(Config.change("red", "<vccv><bfd><authentication " + Config.NC + "='delete'/></bfd></vccv>"));
        a.awaitState("red", "bfd/up-count", "1");
    }

    @Test
    @Order(Integer.MAX_VALUE)
    void whatNeverComesUpIsMajorAfterTheGraceAndTheAlarmSystemHears() {
        eventually(() -> assertThat(alarms(a, "pseudowire-down")).contains("cut major"));
        awaitAlarms(a, "lsp-down", "lost major");
        trapd.await(ALARM_RAISED, "\"cut\"", "bfd-not-established", MAJOR);
        trapd.await(ALARM_RAISED, "\"lost\"", "bfd-not-established", MAJOR);
        assertThat(show(a, "tunnels")).containsPattern("u .* up \\(no pseudowire on it is up\\)");
        assertThat(show(a, "bfd")).contains("cut pseudowire down silent");
    }
}
