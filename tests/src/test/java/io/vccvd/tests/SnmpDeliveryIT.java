package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Answers and notifications between a host with several addresses and net-snmp, across a link. */
@SideBySide
class SnmpDeliveryIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final String ROUTER_ID = "198.51.100.1";
    private static final String ROUTER_ID6 = "2001:db8:1::1";
    private static final String SERVICES = ".1.3.6.1.2.1.1.7.0";
    private static final String COLD_START = ".1.3.6.1.6.3.1.1.5.1\t";
    private static final String PW_DOWN = ".1.3.6.1.2.1.10.246.0.1\t";
    private static final String ALARM_TEXTS = NetSnmp.VCCVD + ".1.6.1.5";
    private static final List<String> V2C = List.of("-v2c", "-c", Config.READ);
    private static final int PSEUDOWIRES = 300;

    private static Host host;
    private static Host nms;
    private static Pe pe;
    private static LocalSession session;

    @BeforeAll
    static void start() {
        Core core = Core.of(LAB);
        host = core.a();
        nms = core.b();
        host.address("lo", ROUTER_ID + "/32");
        host.address("lo", ROUTER_ID6 + "/128");
        host.address("core", "fe80::1/64");
        nms.address("core", "fe80::2/64");
        nms.ip("route add 198.51.100.0/24 via " + Core.A);
        nms.ip("route add " + ROUTER_ID6 + " via " + Core.A6);
        pe = new Pe(
                host,
                "",
                Config.tunnel(Core.A, Core.B)
                        + Config.many(
                                PSEUDOWIRES,
                                "<link-notifications>true</link-notifications><vccv><enabled>false</enabled></vccv>"),
                "--snmp",
                "0.0.0.0:161");
        session = new LocalSession(pe);
    }

    @AfterEach
    void removeTheTargets() {
        edit(Config.snmp("<target %1$s='remove'><name>a</name></target><target %1$s='remove'><name>b</name></target>"
                .formatted(Config.NC)));
        enable(PSEUDOWIRES, true);
        eventually(() -> assertThat(alarms()).isEmpty());
    }

    private static void edit(String xml) {
        session.edit(xml).assertOk();
    }

    private static void enable(int count, boolean enabled) {
        edit(Config.pseudowires(IntStream.range(0, count)
                .mapToObj(
                        i -> "<pseudowire><name>pw%05d</name><enabled>%s</enabled></pseudowire>".formatted(i, enabled))
                .toArray(String[]::new)));
    }

    private static String target(String name, String address, int port, String rest) {
        return "<target><name>%s</name><address>%s</address><port>%d</port>%s%s</target>"
                .formatted(name, address, port, rest, rest.contains("<user>") ? "" : "<community>read</community>");
    }

    /** The texts of the targets' alarms. */
    private static String alarms() {
        return String.join(
                "\n",
                pe.snmp().walk(ALARM_TEXTS).stream()
                        .filter(line -> line.contains("cannot send") || line.contains("acknowledge"))
                        .toList());
    }

    /** An snmptrapd that prints each notification on a line, after the address that it came from. */
    private static Daemon trapd(int port, String settings, String authPhrase) {
        Needs.packages("snmptrapd");
        String config = """
                [snmp] serverRecvBuf 4000000
                %s
                authCommunity log %s
                createUser nms SHA-256 %s AES %s
                authUser log nms priv
                """.formatted(settings, Config.READ, authPhrase, Config.PRIV);
        ProcessBuilder builder = nms.builder(
                "snmptrapd",
                List.of("-f", "-n", "-Lo", "-C", "-Onet", "-F", "%b|%v\\t\\n"),
                "-c",
                LAB.file("snmptrapd.conf", config),
                "udp:%1$d,udp6:%1$d".formatted(port));
        builder.environment().put("SNMP_PERSISTENT_DIR", LAB.path("trapd").toString());
        return LAB.own(new Daemon(builder, LAB)).awaitOutput("NET-SNMP version");
    }

    private static Daemon trapd(int port) {
        return trapd(port, "", Config.AUTH);
    }

    private static void awaitFrom(Daemon trapd, String source, String text) {
        eventually(() -> assertThat(trapd.output().lines())
                .anyMatch(line -> line.contains(": [" + source + "]") && line.contains(text)));
    }

    @ParameterizedTest
    @CsvSource({
        "udp:198.51.100.1, 198.51.100.1",
        "udp6:[2001:db8:1::1], 2001:db8:1::1",
        "udp:192.0.2.1, 192.0.2.1",
        "udp6:[fe80::1%core], fe80::1"
    })
    void everyAnswerAndReportComesFromTheAddressThatWasAsked(String agent, String address) {
        String dumps = new NetSnmp(nms, agent, V2C)
                        .with(List.of("-d"))
                        .run("snmpget", SERVICES)
                        .all()
                + new NetSnmp(nms, agent, NetSnmp.V3)
                        .with(List.of("-d"))
                        .run("snmpset", ".1.3.6.1.2.1.1.4.0", "s", "somebody")
                        .all();
        assertThat(dumps).contains("INTEGER: 2", "STRING: \"somebody\"");
        assertThat(dumps.lines().filter(line -> line.startsWith("Received")))
                .hasSizeGreaterThan(2)
                .allMatch(line -> line.matches(".* from UDP\\S*: \\[" + Pattern.quote(address) + "[]%].*"));
    }

    @Test
    void version3FillsASmallMessageAndReportsAStaleEngineAndAnUnknownContext() {
        assertThat(pe.snmpV3()
                        .with(List.of("--sendMessageMaxSize=484"))
                        .must("snmpget", Collections.nCopies(21, SERVICES).toArray())
                        .lines())
                .hasSize(21);
        assertThat(pe.snmpV3()
                        .with(List.of("-e", "0x80007ed90501020304", "-d"))
                        .run("snmpget", "-t", "1", SERVICES)
                        .all()
                        .replaceAll("(?m)^\\d{4}: (.{50}).*\\n", "$1 ")
                        .replaceAll(" +", " "))
                .as("usmStatsUnknownEngineIDs")
                .contains("2B 06 01 06 03 0F 01 01 04 00");
        assertThat(pe.snmpV3()
                        .with(List.of("-n", "other"))
                        .run("snmpget", SERVICES)
                        .all())
                .contains("Bad context");
    }

    @Test
    void aSocketThatFailsIsLoggedAndOpenedAgain() {
        host.run("ss", "--kill", "-ua", "sport = :161");
        pe.daemon().awaitOutput("the SNMP socket on 0.0.0.0:161 has failed").awaitOutput("is open again");
        assertThat(pe.snmp().get(SERVICES)).isEqualTo("2");
    }

    @Test
    void trapsComeFromTheAddressOfTheAgentOrElseOfTheTarget() {
        Daemon plain = trapd(1620);
        Daemon chosen = trapd(1621);
        Daemon otherFamily = trapd(1622);
        Daemon everyone = trapd(1627);
        host.address("lo", "198.51.100.9/32");
        Pe bound = new Pe(
                host,
                target("plain", Core.B, 1620, "")
                        + target(
                                "chosen",
                                Core.B,
                                1621,
                                "<type>inform</type><source-address>198.51.100.1</source-address>")
                        + target("all", "192.0.2.255", 1627, "")
                        + target("six", Core.B6, 1622, "")
                        + target("chosen6", Core.B6, 1621, "<source-address>2001:db8:1::1</source-address>"),
                "",
                "--snmp",
                "198.51.100.9:1161");
        awaitFrom(plain, "198.51.100.9", COLD_START);
        awaitFrom(chosen, ROUTER_ID, COLD_START);
        awaitFrom(chosen, ROUTER_ID6, COLD_START);
        awaitFrom(otherFamily, Core.A6, COLD_START);
        awaitFrom(everyone, "198.51.100.9", COLD_START);

        // A trap from another address is better than none.
        host.ip("addr del 198.51.100.9/32 dev lo");
        new LocalSession(bound)
                .edit(Config.snmp(target("astray", "203.0.113.1", 162, "")))
                .assertOk();
        // Its alarm is the first notification that the new target cannot be sent.
        new LocalSession(bound)
                .edit(Config.tunnel(Core.A, Core.B)
                                .replace("<mpls-udp/>", "<mpls-udp><local-port>7000</local-port></mpls-udp>")
                        + Config.many(1, Config.BFD))
                .assertOk();
        awaitFrom(plain, Core.A, "astray");
        bound.daemon().close();
    }

    @Test
    void aTargetWithoutIpv6FailsAloneAndTrapsWaitForTheirSourceAddress() {
        Daemon trapd = trapd(1623);
        host.ip("addr del ::1/128 dev lo");
        edit(Config.snmp(target("a", "::1", 162, "")
                + target("b", Core.B, 1623, "<source-address>198.51.100.7</source-address>")));
        enable(1, false);
        eventually(() -> assertThat(alarms())
                .contains("cannot send to [::1]:162", "cannot send to 192.0.2.2:1623", "source-address 198.51.100.7"));
        host.address("lo", "198.51.100.7/32");
        awaitFrom(trapd, "198.51.100.7", PW_DOWN);
        awaitFrom(trapd, "198.51.100.7", "cannot send to [::1]:162");
        host.address("lo", "::1/128");
        eventually(() -> assertThat(alarms()).isEmpty());
    }

    @Test
    void anAgentWithoutIpv6StartsWithATargetThatNeedsIt() {
        Daemon trapd = trapd(1628);
        Host fourOnly = new Host(
                LAB,
                host.namespace(),
                Stream.concat(
                                host.prefix().stream(),
                                Stream.of("env", "VCCVD_JAVA_OPTS=-Djava.net.preferIPv4Stack=true"))
                        .toList());
        Pe small = new Pe(fourOnly, target("six", "::1", 162, "") + target("four", Core.B, 1628, ""), "");
        awaitFrom(trapd, Core.A, "cannot send to [::1]:162: IPv6 is not available");
        assertThat(small.snmp().get(SERVICES)).isEqualTo("2");
        small.daemon().close();
    }

    @Test
    void anInformFindsAReceiverThatHasANewEngineOrHasLostCountOfItsStarts() {
        long undelivered = Long.parseLong(pe.snmp().get(NetSnmp.VCCVD + ".1.5.2.0"));
        edit(Config.snmp(target(
                "a", Core.B, 1624, "<type>inform</type><timeout>30000</timeout><retries>0</retries><user>nms</user>")));
        boolean enabled = true;
        for (String engine : List.of(
                "engineID first",
                "engineID second",
                "engineID second\noldEngineID 0x80001f88047365636f6e64\nengineBoots 7",
                "engineID second")) {
            try (Daemon trapd = trapd(1624, engine, Config.AUTH)) {
                enabled = !enabled;
                enable(1, enabled);
                trapd.awaitOutput(enabled ? ".1.3.6.1.2.1.10.246.0.2\t" : PW_DOWN)
                        .awaitOutput(enabled ? ".1.3.6.1.6.3.1.1.5.4\t" : ".1.3.6.1.6.3.1.1.5.3\t");
                // It prints an inform before it acknowledges it, and takes them in order.
                new NetSnmp(nms, "127.0.0.1:1624", V2C).must("snmpinform", "0", ".1.3.9");
            }
        }
        assertThat(pe.snmp().get(NetSnmp.VCCVD + ".1.5.2.0")).isEqualTo(String.valueOf(undelivered));
    }

    @Test
    void aReceiverWithOtherKeysIsNamedInTheAlarm() {
        trapd(1625, "", "another-phrase");
        edit(Config.snmp(target(
                "a", Core.B, 1625, "<type>inform</type><timeout>300</timeout><retries>0</retries><user>nms</user>")));
        enable(1, false);
        eventually(() -> assertThat(alarms()).contains("does not acknowledge informs: it has another auth-password"));
    }

    @Test
    void aReceiverThatWasAwayLearnsTheStateOfEveryPseudowire() {
        edit(Config.snmp(target("a", Core.B, 1626, "<type>inform</type><timeout>200</timeout><retries>1</retries>")));
        enable(PSEUDOWIRES, false);
        eventually(() -> assertThat(alarms()).contains("192.0.2.2:1626 does not acknowledge informs"));
        enable(PSEUDOWIRES / 3, true);
        Daemon trapd = trapd(1626);
        Pattern range = Pattern.compile("\\.38\\.(\\d+) = INTEGER: (\\d)\t\\S+\\.38\\.(\\d+) = ");
        Pattern link = Pattern.compile("\\.2\\.2\\.1\\.8\\.(\\d+) = INTEGER: (\\d)");
        eventually(() -> {
            Map<Integer, String> pseudowires = new HashMap<>();
            Map<Integer, String> links = new HashMap<>();
            range.matcher(trapd.output())
                    .results()
                    .forEach(match -> IntStream.rangeClosed(
                                    Integer.parseInt(match.group(1)), Integer.parseInt(match.group(3)))
                            .forEach(index -> pseudowires.put(index, match.group(2))));
            link.matcher(trapd.output())
                    .results()
                    .forEach(match -> links.put((Integer.parseInt(match.group(1)) + 1) / 2, match.group(2)));
            assertThat(pseudowires)
                    .hasSize(PSEUDOWIRES)
                    .allSatisfy((index, state) -> assertThat(state).isEqualTo(index <= PSEUDOWIRES / 3 ? "1" : "2"))
                    .isEqualTo(links);
        });
        awaitFrom(trapd, Core.A, NetSnmp.VCCVD + ".0.19\t");
    }
}
