package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.STRING;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Trapd;
import io.vccvd.tests.lab.Xml;
import io.vccvd.tests.lab.Yanglint;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Planned work, as snmptrapd, Prometheus's rules and the operator see it. */
@SideBySide
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ShelvingIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final String PW_DOWN = ".1.3.6.1.2.1.10.246.0.1";
    private static final String SESSION_DOWN = ".1.3.6.1.2.1.222.0.2";
    private static final String LINK_DOWN = ".1.3.6.1.6.3.1.1.5.3";
    private static final String BFD_DOWN = NetSnmp.VCCVD + ".0.1";
    private static final String RAISED = NetSnmp.VCCVD + ".0.18";
    private static final String CLEARED = NetSnmp.VCCVD + ".0.19";

    private static final String ALARMS = "<alarms xmlns='urn:vccvd:alarms'/>";

    /** pwUp, bfdSessUp, linkUp and vccvdBfdUp. */
    private static final List<String> UPS =
            List.of(".1.3.6.1.2.1.10.246.0.2", ".1.3.6.1.2.1.222.0.1", ".1.3.6.1.6.3.1.1.5.4", NetSnmp.VCCVD + ".0.2");

    private static Trapd trapd;
    private static Pe pe;

    @BeforeAll
    static void start() {
        Needs.packages("prometheus");
        Host host = LAB.namespace();
        trapd = new Trapd(host);
        String rest = Config.bfd("bfd-ach", 100_000, 20) + "<link-notifications>true</link-notifications>";
        pe = new Pe(
                host,
                trapd.target(),
                Config.tunnel("127.0.0.1", "127.0.0.1") + Config.pseudowires(Config.pseudowire("blue", 1000, rest)),
                "--metrics",
                "127.0.0.1:0",
                "--metrics-per-pseudowire");
        UPS.forEach(trapd::await);
    }

    /** Its tunnel leads back to this agent, so the pseudowire works while it sends the label that it expects. */
    private static void breakIt() {
        pe.edit(Config.change("blue", Config.labels(1000, 1001)));
        pe.awaitState("blue", "oper-status", "down");
    }

    @Test
    @Order(1)
    void aShelvedFaultIsQuietAndVisibleUntilItOutlastsTheShelf() {
        assertThat(pe.cli("shelve", "--tunnel", "t", "--for", "1h30m", "--reason", "fibre <work> ü")
                        .out())
                .startsWith("The faults of tunnel t are shelved until 2");
        String before = settledTraps();
        breakIt();
        eventually(() -> assertThat(pe.snmp().walk(NetSnmp.VCCVD + ".1.21.1.3"))
                .singleElement(STRING)
                .contains("blue"));
        assertThat(pe.snmp().get(NetSnmp.VCCVD + ".1.22.1.1.1")).isEqualTo("1");
        assertThat(pe.cli("show", "alarms").out())
                .startsWith("Every alarm is shelved.")
                .containsPattern("pseudowire-down +blue")
                .containsPattern("tunnel +t +2\\S+ +\\S+ +fibre <work> ü");
        assertThat(pe.state("blue", "shelved")).isEqualTo("true");
        String metrics = pe.http("/metrics");
        assertThat(metrics).contains("vccvd_pseudowire_shelved{pseudowire=\"blue\"} 1", "vccvd_shelved_alarms{");
        assertRulesFire(metrics, false);
        assertThat(trapd.output()).isEqualTo(before);

        assertThat(pe.cli("unshelve", "--tunnel", "t").out()).isEqualTo("Unshelved: tunnel t.\n");
        eventually(() -> assertThat(trapd.output().substring(before.length()))
                .contains(Stream.of(PW_DOWN, SESSION_DOWN, LINK_DOWN, BFD_DOWN, RAISED)
                        .map(type -> "OID: " + type + "\t")
                        .toList()));
        assertRulesFire(pe.http("/metrics"), true);
    }

    @Test
    void aCustomersPortIsShelvedWithItsPseudowireForSnmpAndNetconf() {
        pe.host.ip("link add ac type veth peer name customer");
        pe.host.ip("link set ac up");
        pe.host.ip("link set customer up");
        pe.edit(Config.pseudowires(Config.pseudowire(
                "green",
                2000,
                "<vccv><cv-types>lsp-ping</cv-types></vccv><link-notifications>true</link-notifications>"
                        + Config.circuit("ac", ""))));
        eventually(() -> assertThat(pe.cli("show", "alarms").out()).doesNotContain("green"));
        Ncclient guest = pe.login("guest").subscribe();
        String shelve = "<shelve><pseudowire>green</pseudowire><duration>600</duration><reason>move</reason></shelve>";
        String unshelve = "<unshelve><pseudowire>green</pseudowire></unshelve>";
        Yanglint yanglint = new Yanglint(pe);
        assertThat(guest.rpc(action(shelve)).verdict()).isEqualTo("access-denied");
        callAndJudge(yanglint, shelve);
        assertThat(guest.rpc(action(unshelve)).verdict()).isEqualTo("access-denied");

        int linkDowns = trapd.received(LINK_DOWN).size();
        for (String state : List.of("down", "up", "down")) {
            pe.host.ip("link set customer " + state);
            eventually(() -> assertThat(guest.get(ALARMS).all("//shelved-alarm[alarm-type-id='circuit-down']"))
                    .hasSize(state.equals("down") ? 1 : 0));
        }
        Xml alarms = guest.get(ALARMS);
        yanglint.assertAccepts("get", alarms.data());
        assertThat(alarms.at("//shelf[name='green']/user")).isEqualTo("admin");
        assertThat(trapd.received(LINK_DOWN)).hasSize(linkDowns);

        // The edit's notification marks the place in the stream where the shelf ends.
        pe.edit(Config.change("green", "<description>moved</description>"));
        callAndJudge(yanglint, unshelve);
        String told = "//alarm-notification[resource='green']";
        assertThat(guest.awaitNotification(told + "|//netconf-config-change").all(told))
                .isEmpty();
        assertThat(guest.awaitNotification(told + "[alarm-type-id='circuit-down']")
                        .at("//perceived-severity"))
                .isEqualTo("major");
        // The second pseudowire's circuit has the ifIndex 4.
        eventually(() -> assertThat(trapd.received(LINK_DOWN).stream().skip(linkDowns))
                .anyMatch(trap -> trap.contains(".1.3.6.1.2.1.2.2.1.1.4 = ")));
    }

    private static String action(String content) {
        return "<action xmlns='urn:ietf:params:xml:ns:yang:1'><alarms xmlns='urn:vccvd:alarms'>%s</alarms></action>"
                .formatted(content);
    }

    private static void callAndJudge(Yanglint yanglint, String content) {
        Xml reply = pe.netconf().rpc(action(content)).assertOk();
        String rpc = "<rpc xmlns='urn:ietf:params:xml:ns:netconf:base:1.0' message-id='%s'>%s</rpc>"
                .formatted(reply.root().getAttribute("message-id"), action(content));
        pe.host.must(
                "yanglint",
                "-p",
                yanglint.directory(),
                "-t",
                "nc-reply",
                "-R",
                LAB.file("rpc.xml", rpc),
                "-O",
                LAB.file(
                        "state.xml",
                        "<alarms xmlns='urn:vccvd:alarms'><number-of-alarms>0</number-of-alarms></alarms>"),
                yanglint.directory().resolve("vccvd-alarms.yang"),
                LAB.file("reply.xml", reply.toString()));
    }

    /** What has arrived, once that includes the last trap of the pseudowire's coming up. */
    private static String settledTraps() {
        eventually(() -> assertThat(trapd.output().lastIndexOf(CLEARED))
                .isGreaterThanOrEqualTo(trapd.output().lastIndexOf(RAISED)));
        return trapd.output();
    }

    /** Gives promtool the agent's own metrics, as though they had stayed so for a quarter of an hour. */
    private static void assertRulesFire(String metrics, boolean fire) {
        String series = metrics.lines()
                .filter(line -> line.startsWith("vccvd_"))
                .map(line -> "      - {series: '%s', values: %sx15}\n"
                        .formatted(line.substring(0, line.lastIndexOf(' ')), line.substring(line.lastIndexOf(' ') + 1)))
                .collect(joining());
        LAB.local.must(
                "promtool",
                "test",
                "rules",
                LAB.file(
                        "rules.yml",
                        """
                rule_files: [%s]
                tests:
                  - interval: 1m
                    promql_expr_test: [{expr: count(ALERTS) > bool 0, eval_time: 14m, exp_samples: [%s]}]
                    input_series:
                """.formatted(
                                                Needs.ROOT.resolve("monitoring/alerts.yml"),
                                                fire ? "{labels: '{}', value: 1}" : "")
                                + series));
    }

    @Test
    void theRulesThatReadCountersOrNoMetricsLeaveOutWhatIsShelved() {
        LAB.local.must("promtool", "test", "rules", Needs.ROOT.resolve("tests/src/test/resources/shelves-test.yml"));
    }
}
