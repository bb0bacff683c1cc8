package io.vccvd.tests.redundancy;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Trapd;
import io.vccvd.tests.lab.Xml;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Redundancy groups between two agents, judged by numbered frames, net-snmp and tshark. The group "mixed" has a static member on
 * the first path, one of LDP on the second and one of L2TP on the third. The group "led" has a master and a slave. Each test
 * leaves both on their first members.
 */
@SideBySide
class RedundancyIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final int MIXED = 10;
    private static final int LED = 20;
    private static final int RATE = 200;
    private static final String GROUP_TABLE = NetSnmp.VCCVD + ".1.40.1";
    private static final String MEMBER_TABLE = NetSnmp.VCCVD + ".1.41.1";
    private static final String SWITCHOVER = NetSnmp.VCCVD + ".0.40";

    private static Paths paths;
    private static Trapd trapd;
    private static Pe pe;
    private static Pe peer;
    private static Groups a;
    private static Groups b;

    @BeforeAll
    static void start() {
        paths = Paths.of(LAB, 3);
        trapd = new Trapd(paths.a());
        pe = new Pe(
                paths.a(),
                trapd.target(),
                config(paths.a(), "master"),
                "--metrics",
                "127.0.0.1:0",
                "--metrics-per-pseudowire");
        peer = new Pe(paths.b(), config(paths.b(), "slave"));
        a = new Groups(pe);
        b = new Groups(peer);
    }

    private static String config(Host host, String mode) {
        String vccv = Config.bfd("lsp-ping bfd-ach", 50_000, 20);
        return Config.ldp(paths.address(host, 2), "")
                + Config.tunnels(
                        paths.tunnel(host, 1, "<mpls-udp/>"),
                        paths.tunnel(host, 2, "<mpls-udp/>"),
                        paths.tunnel(host, 3, "<l2tpv3-udp/>"))
                + Config.pseudowires(
                        Config.pseudowire("static", "p1", 1, Config.labels(101, 101) + vccv),
                        Config.pseudowire("ldp", "p2", 2, "<ldp/>" + vccv),
                        Config.pseudowire("l2tp", "p3", 3, "<l2tp/>" + Config.bfd("bfd-ach", 50_000, 20)),
                        Config.pseudowire("led1", "p2", 4, "<ldp/>" + vccv),
                        Config.pseudowire("led2", "p2", 5, Config.labels(105, 105) + vccv))
                + Groups.xml(
                        Groups.entry(
                                "mixed",
                                Groups.onVlan(MIXED) + "<revert-delay>0</revert-delay>",
                                "static",
                                "ldp",
                                "l2tp"),
                        Groups.entry("led", Groups.onVlan(LED) + "<mode>" + mode + "</mode>", "led1", "led2"));
    }

    @BeforeEach
    void allIsSound() {
        awaitActive("mixed", "static");
        awaitActive("led", "led1");
        Stream.of(a, b).forEach(end -> {
            end.awaitMembers(3, "", "standby");
            end.awaitAlarms();
        });
    }

    private static void awaitActive(String group, String member) {
        Stream.of(a, b).forEach(end -> end.await(group, "active", member));
    }

    private static String cli(Object... arguments) {
        Host.Result result = pe.cli(arguments);
        assertThat(result.status()).as(result.all()).isZero();
        return result.out();
    }

    private static List<String> groupMetrics() {
        return pe.http("/metrics")
                .lines()
                .filter(line -> line.startsWith("vccvd_group"))
                .toList();
    }

    private static Xml history(String action, String name) {
        return a.session()
                .rpc(
                        "<action xmlns='urn:ietf:params:xml:ns:yang:1'><history xmlns='urn:vccvd:history'><%1$s><name>%2$s</name></%1$s></history></action>"
                                .formatted(action, name))
                .assertOk();
    }

    @Test
    void cutsMoveFramesFromMemberToMemberAndEachLossHasItsAlarm() {
        long outages = history("get-availability", "mixed").number("//outages");
        int traps = trapd.received(SWITCHOVER).size();
        paths.during(MIXED, RATE, () -> {
                    paths.cut(1);
                    awaitActive("mixed", "ldp");
                    a.awaitAlarms("static pseudowire-down minor");
                    a.session()
                            .edit(Config.change("l2tp", "<enabled>false</enabled>"))
                            .assertOk();
                    a.awaitAlarms("static pseudowire-down minor", "mixed protection-lost minor");
                    assertThat(history("get-availability", "mixed").number("//outages"))
                            .isEqualTo(outages);
                    a.session()
                            .edit(Config.change("ldp", "<enabled>false</enabled>"))
                            .assertOk();
                    a.awaitAlarms("static pseudowire-down minor", "mixed group-down major");
                    assertThat(groupMetrics())
                            .contains(
                                    "vccvd_group_up{group=\"mixed\"} 0",
                                    "vccvd_groups{condition=\"down\"} 1",
                                    "vccvd_group_members_down{reason=\"admin-down\"} 2");
                    a.session()
                            .edit(Config.change("l2tp", "<enabled>true</enabled>"))
                            .assertOk();
                    awaitActive("mixed", "l2tp");
                    a.session()
                            .edit(Config.change("ldp", "<enabled>true</enabled>"))
                            .assertOk();
                    paths.repair(1);
                    awaitActive("mixed", "static");
                })
                .assertSound();
        eventually(() -> assertThat(trapd.received(SWITCHOVER).stream()
                        .skip(traps)
                        .findFirst()
                        .orElse(""))
                .containsPattern("\"mixed\".*\"static\".*\"ldp\".*INTEGER: [14]\\b"));
        assertThat(history("get-availability", "mixed").number("//outages")).isEqualTo(outages + 1);
        Xml changes = history("get-changes", "mixed");
        assertThat(changes.all("//change[event='switchover']/text"))
                .anyMatch(text -> text.startsWith("from \"static\" to \"ldp\""));
        assertThat(changes.all("//change[event='alarm-raised']/alarm-type-id"))
                .contains("protection-lost", "group-down");
    }

    @Test
    void aManualSwitchoverReachesEachKindOfMemberInBitsThatTsharkReads() {
        Capture capture = new Capture(paths.a(), "any", "port 646 or port 1701 or (port 6635 and udp[14:2] = 0x27)");
        Ncclient subscriber = pe.login("admin").subscribe();
        paths.during(MIXED, RATE, () -> {
                    assertThat(cli("switchover", "mixed")).isEqualTo("Redundancy group \"mixed\" now uses \"ldp\".\n");
                    awaitActive("mixed", "ldp");
                    b.switchOver("mixed", "l2tp").assertOk();
                    awaitActive("mixed", "l2tp");
                })
                .assertSound();
        assertThat(a.state("mixed", "last-cause")).isEqualTo("peer");
        assertThat(b.state("mixed", "last-cause")).isEqualTo("manual");
        paths.during(MIXED, RATE, () -> a.switchOver("mixed", "static").assertOk())
                .assertSound();
        Xml notification = Stream.generate(subscriber::nextNotification)
                .filter(one -> !one.all("//redundancy-switchover").isEmpty())
                .findFirst()
                .orElseThrow();
        assertThat(notification.all("//redundancy-switchover/*")).containsExactly("mixed", "static", "ldp", "manual");
        trapd.await(SWITCHOVER, "\"mixed\"", ".12.2 = INTEGER: 2");

        String ours = "ip.src in {" + paths.address(paths.a(), 1) + "," + paths.address(paths.a(), 2) + "}";
        List<List<String>> told = capture.stop().fields(ours, "ldp.msg.tlv.pwstatus.code", "pw_oam.code");
        assertThat(told.stream().map(List::getFirst).flatMap(codes -> Stream.of(codes.split(",", -1))))
                .as("LDP")
                .contains("0x00000000", "0x00000020")
                .containsAnyOf("0x00000040", "0x00000060");
        assertThat(told.stream().map(List::getLast))
                .as("RFC 6478")
                .contains("0x0020")
                .containsAnyOf("0x0040", "0x0060");
        // tshark has no name for RFC 5641's standby bit, 0x0040, so the AVP is matched by its bytes.
        assertThat(capture.fields(
                        "ip.src == " + paths.address(paths.a(), 3)
                                + " && l2tp.avp.type == 71 && udp.payload contains 00:00:00:47:00:41",
                        "frame.number"))
                .as("L2TP")
                .isNotEmpty();
        assertThat(capture.fields(
                        "_ws.malformed || ((ldp.msg.tlv.pwstatus.code || pw_oam || l2tp.type == 1) && _ws.expert.severity >= warning && !tcp.analysis.flags)",
                        List.of("-o", "udp.check_checksum:FALSE"),
                        "frame.number",
                        "_ws.expert.message"))
                .isEmpty();
    }

    @Test
    void onlyAMasterSwitchesOverAndItsSlaveFollowsWithoutAnAlarm() {
        Xml before = b.session()
                .rpc(
                        "<action xmlns='urn:ietf:params:xml:ns:yang:1'><history xmlns='urn:vccvd:history'><get-changes><name>led</name></get-changes></history></action>");
        assertThat(b.switchOver("led", "led2").at("//error-message")).contains("\"led\"", "slave");
        assertThat(a.switchOver("led", "static").at("//error-message")).contains("\"led\"", "static");
        for (String member : List.of("led2", "led1")) {
            paths.during(LED, RATE, () -> {
                        a.switchOver("led", member).assertOk();
                        awaitActive("led", member);
                    })
                    .assertSound();
        }
        Xml after = b.session()
                .rpc(
                        "<action xmlns='urn:ietf:params:xml:ns:yang:1'><history xmlns='urn:vccvd:history'><get-changes><name>led</name></get-changes></history></action>");
        assertThat(after.all("//event[.='alarm-raised']")).hasSameSizeAs(before.all("//event[.='alarm-raised']"));
        assertThat(after.all("//change[event='switchover']/text"))
                .endsWith("from \"led1\" to \"led2\": peer", "from \"led2\" to \"led1\": peer");
    }

    @Test
    void aMemberInStandbyIsSoundInEveryView() {
        String member = "." + a.state("mixed", "group-index") + "."
                + a.session().get(Config.change("ldp", "<state/>")).at("//pw-index");
        eventually(() -> assertThat(pe.snmp().walk(MEMBER_TABLE))
                .contains(
                        MEMBER_TABLE + ".1" + member + " = Gauge32: 2",
                        MEMBER_TABLE + ".2" + member + " = INTEGER: 2",
                        MEMBER_TABLE + ".3" + member + " = INTEGER: 1",
                        MEMBER_TABLE + ".4" + member + " = INTEGER: 1"));
        assertThat(pe.snmp().get(NetSnmp.PW + ".38" + member.substring(member.lastIndexOf('.'))))
                .as("pwOperStatus")
                .isEqualTo("1");
        assertThat(pe.snmp().walk(GROUP_TABLE))
                .as("the modes and revert delays of led and mixed")
                .contains(
                        GROUP_TABLE + ".3.1 = INTEGER: 2",
                        GROUP_TABLE + ".3.2 = INTEGER: 1",
                        GROUP_TABLE + ".4.1 = INTEGER: -1",
                        GROUP_TABLE + ".4.2 = INTEGER: 0");
        assertThat(pe.snmp().get(GROUP_TABLE + ".8." + a.state("mixed", "group-index")))
                .isEqualTo("static");
        assertThat(a.session()
                        .get(Config.change("ldp", "<state/>"))
                        .all("//forwarding | //local-faults | //remote-faults"))
                .containsExactlyInAnyOrder("false", "standby", "standby");
        assertThat(cli("show", "pseudowires", "--port", "ac", "--vlan", MIXED))
                .containsPattern("(?m)^ldp .* up, standby +ac +10 ")
                .doesNotContain("led1");
        paths.during(MIXED, RATE, () -> {}).assertSound();
        assertThat(cli("verify", "ldp"))
                .as("frames on the active member prove the group's VLAN")
                .containsPattern("(?m)^vlan +pass ")
                .containsPattern("(?m)^ping +pass ");
        assertThat(cli("show", "groups", "mixed"))
                .containsPattern("static +1 +active +active +active +up\\n +ldp +2 +standby +standby +standby +up\\n");
        assertThat(groupMetrics())
                .contains(
                        "vccvd_group_member_active{pseudowire=\"ldp\",group=\"mixed\"} 0",
                        "vccvd_group_protected{group=\"mixed\"} 1");
    }

    @Test
    void aPortThatIsDownIsOneAlarmForEachGroup() {
        paths.middle().ip("link set " + Paths.CUSTOMER_A + " down");
        try {
            a.awaitAlarms("mixed circuit-down major", "led circuit-down major");
            b.awaitAlarms("mixed remote-circuit-down minor", "led remote-circuit-down minor");
        } finally {
            paths.middle().ip("link set " + Paths.CUSTOMER_A + " up");
        }
    }

    @Test
    void renamingAndDeletingMembersAndRollingBackLoseNoFrame() {
        String switchovers = a.state("mixed", "switchovers");
        Paths.Traffic traffic = paths.during(MIXED, RATE, () -> {
            long commit = change(
                    "<rename-service xmlns='urn:vccvd:commits'><name>static</name><new-name>first</new-name></rename-service>");
            assertThat(a.state("mixed", "active")).isEqualTo("first");
            change("<delete-service xmlns='urn:vccvd:commits'><name>ldp</name></delete-service>");
            a.awaitMembers(2, "", "standby");
            change("<rollback xmlns='urn:vccvd:commits'><id>" + (commit - 1) + "</id></rollback>");
            a.awaitMembers(3, "", "standby");
        });
        assertThat(traffic.assertSound().lost()).isZero();
        assertThat(a.state("mixed", "switchovers")).isEqualTo(switchovers);
    }

    private static long change(String operation) {
        return a.session().rpc(operation).assertOk().number("//commit-id");
    }
}
