package io.vccvd.tests;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.net.InetAddress;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** SET, and walks over rows that SET makes. */
@SideBySide
class SnmpProvisioningIT {
    @RegisterExtension
    final Lab lab = new Lab();

    private static final String PW = NetSnmp.PW + ".%d.%s";
    private static final String TUNNEL = NetSnmp.VCCVD + ".1.7.1.%d.1";
    private static final String CONTACT = ".1.3.6.1.2.1.1.4.0";

    private static String hex(String address) {
        return HexFormat.of().formatHex(InetAddress.ofLiteral(address).getAddress());
    }

    /** A pseudowire on tunnel 1, with one number for its PW ID and labels. */
    private static List<Object> row(Object index, int number, int status) {
        return List.of(
                PW.formatted(12, index),
                "u",
                number,
                PW.formatted(30, index),
                "u",
                number,
                PW.formatted(31, index),
                "u",
                number,
                NetSnmp.VCCVD + ".1.8.1.1." + index,
                "u",
                1,
                PW.formatted(44, index),
                "i",
                status);
    }

    private static String set(Pe pe, List<Object> first, Object... more) {
        return pe.snmpV3()
                .with(List.of("-On"))
                .set(Stream.concat(first.stream(), Stream.of(more)).toArray());
    }

    private Pe withTunnel() {
        return new Pe(lab.local, Config.tunnel(lab.address(1), lab.address(2)));
    }

    @Test
    void aPseudowireMadeBySetAloneComesUpAndSurvivesARestart() {
        Pe a = new Pe(lab.local, "");
        Pe b = new Pe(lab.local, "");
        Ncclient subscriber = a.login("admin").subscribe();
        for (Pe pe : List.of(a, b)) {
            String index = pe.snmp().get(".1.3.6.1.2.1.10.246.1.1.0");
            assertThat(set(
                            pe,
                            row(index, 1000, 4),
                            PW.formatted(32, index),
                            "s",
                            "blue",
                            NetSnmp.VCCVD + ".1.8.1.3." + index,
                            "b",
                            "4",
                            NetSnmp.BFD + ".28." + index,
                            "u",
                            9,
                            TUNNEL.formatted(4),
                            "x",
                            hex(lab.address(pe.equals(a) ? 1 : 2)),
                            TUNNEL.formatted(5),
                            "x",
                            hex(lab.address(pe.equals(a) ? 2 : 1)),
                            TUNNEL.formatted(6),
                            "i",
                            1,
                            TUNNEL.formatted(15),
                            "i",
                            4,
                            CONTACT,
                            "s",
                            "noc"))
                    .isEqualTo("ok");
        }
        a.awaitState("blue", "bfd/remote-multiplier", "9");
        assertThat(subscriber.awaitNotification("//netconf-config-change").at("//username"))
                .contains("nms");
        a.killAndRestart();
        a.awaitUp(1);
        assertThat(a.netconf().config("running").all("//contact | //pseudowire/name | //cv-types"))
                .containsExactlyInAnyOrder("noc", "blue", "bfd-ach");
        assertThat(set(a, List.of(TUNNEL.formatted(15), "i", 6))).startsWith("inconsistentValue");
        assertThat(set(a, List.of(TUNNEL.formatted(15), "i", 6, PW.formatted(44, 1), "i", 6)))
                .isEqualTo("ok");
        assertThat(a.netconf().config("running").all("//tunnel | //pseudowire")).isEmpty();
    }

    @Test
    void aRowFollowsRfc2579AndAPduIsAtomic() {
        Pe pe = withTunnel();
        String status = PW.formatted(44, 5);
        assertThat(set(pe, List.of(status, "i", 4))).isEqualTo("inconsistentValue " + status);
        assertThat(set(pe, List.of(status, "i", 5))).isEqualTo("ok");
        assertThat(pe.snmp().get(status)).as("notReady").isEqualTo("3");
        assertThat(set(pe, row(5, 1000, 1).subList(0, 12))).isEqualTo("ok");
        assertThat(pe.snmp().get(status)).as("notInService").isEqualTo("2");
        assertThat(set(pe, List.of(status, "i", 1))).isEqualTo("ok");
        assertThat(pe.state("pw-5", "in-label")).isEqualTo("1000");

        List<Object> contact = List.of(CONTACT, "s", "changed");
        String label = PW.formatted(31, 5);
        assertThat(set(pe, contact, label, "u", 2000)).as("while active").isEqualTo("inconsistentValue " + label);
        assertThat(set(pe, contact, status, "i", 4)).isEqualTo("inconsistentValue " + status);
        assertThat(set(pe, contact, status, "i", 3)).isEqualTo("wrongValue " + status);
        assertThat(set(pe, contact, PW.formatted(33, 5), "s", "x".repeat(256)))
                .isEqualTo("wrongLength " + PW.formatted(33, 5));
        assertThat(set(pe, contact, PW.formatted(33, 6), "s", "x"))
                .isEqualTo("inconsistentName " + PW.formatted(33, 6));
        assertThat(set(pe, contact, PW.formatted(44, 0), "i", 5)).isEqualTo("noCreation " + PW.formatted(44, 0));
        assertThat(set(pe, contact, row(6, 1000, 4).toArray()))
                .as("a label twice")
                .startsWith("inconsistentValue " + NetSnmp.PW);
        pe.netconf().call("m.lock('running')").assertOk();
        assertThat(set(pe, contact)).startsWith("resourceUnavailable");
        assertThat(set(pe, List.of(NetSnmp.VCCVD + ".1.9.1.8.5", "i", 4)))
                .as("a ping is no edit")
                .isEqualTo("ok");
        pe.netconf().call("m.unlock('running')").assertOk();
        assertThat(pe.snmp().get(CONTACT)).isEmpty();
        assertThat(set(pe, row(6, 1001, 4))).isEqualTo("ok");
        assertThat(set(pe, List.of(TUNNEL.formatted(15), "i", 6, PW.formatted(44, 6), "i", 6)))
                .isEqualTo("inconsistentValue " + TUNNEL.formatted(15));

        assertThat(set(pe, List.of(status, "i", 2))).isEqualTo("ok");
        assertThat(set(pe, List.of(label, "u", 2000, status, "i", 1))).isEqualTo("ok");
        assertThat(pe.state("pw-5", "in-label")).isEqualTo("2000");
    }

    @Test
    void theDocumentedCommandWorksAndATunnelKeepsItsLabelsInAnotherEncapsulation() {
        Core core = Core.of(lab);
        Pe pe = new Pe(core.a(), "");
        String manual = Lab.read(Needs.ROOT.resolve("docs/snmp.md"));
        String bindings = manual.substring(
                manual.indexOf("vccvdTunnelLocalAddress.1"),
                manual.indexOf("```", manual.indexOf("vccvdTunnelLocalAddress.1")));
        assertThat(pe.snmp().with(NetSnmp.mibs()).set((Object[])
                        bindings.replace('\\', ' ').strip().split("\\s+", -1)))
                .isEqualTo("ok");
        assertThat(pe.state("blue", "vccv/selected-cv-types")).isEqualTo("lsp-ping bfd-ach");

        assertThat(set(pe, List.of(TUNNEL.formatted(9), "s", "77 78"))).isEqualTo("ok");
        List<Object> ethernet = List.of(
                TUNNEL.formatted(6),
                "i",
                2,
                TUNNEL.formatted(11),
                "s",
                "core",
                TUNNEL.formatted(13),
                "x",
                "020000000001");
        assertThat(set(pe, ethernet, TUNNEL.formatted(12), "x", hex(Core.B))).startsWith("inconsistentValue");
        assertThat(set(pe, ethernet)).isEqualTo("ok");
        assertThat(pe.netconf().config("running").all("//mpls-ethernet/out-label"))
                .containsExactly("77", "78");
    }

    @Test
    void identifiersIncreaseWhileRowsComeAndGoAndABulkAnswerIsTruncated() {
        Pe pe = withTunnel();
        List<Long> indexes = List.of(2L, 10L, 1L << 31);
        indexes.forEach(index ->
                assertThat(set(pe, row(index, 100 + indexes.indexOf(index), 4))).isEqualTo("ok"));
        assertThat(pe.snmp().walk(NetSnmp.PW + ".32"))
                .map(line -> Long.parseLong(line.replaceFirst(".*\\.(\\d+) = .*", "$1")))
                .isEqualTo(indexes);
        CompletableFuture<Void> churn =
                CompletableFuture.runAsync(() -> IntStream.range(0, 30).forEach(_ -> {
                    assertThat(set(pe, row(7, 200, 4))).isEqualTo("ok");
                    assertThat(set(pe, List.of(PW.formatted(44, 7), "i", 6))).isEqualTo("ok");
                }));
        // net-snmp fails a walk whose identifiers do not increase.
        do {
            assertThat(pe.snmp().walk(".1.3.6.1")).hasSizeGreaterThan(400);
        } while (!churn.isDone());
        churn.join();

        pe.edit(Config.many(200, "<description>" + "d".repeat(250) + "</description>"));
        assertThat(pe.snmp()
                        .with(List.of("-Cr1000"))
                        .must("snmpbulkget", NetSnmp.PW + ".33", NetSnmp.PW + ".33")
                        .lines()
                        .count())
                .isBetween(50L, 1999L);
    }
}
