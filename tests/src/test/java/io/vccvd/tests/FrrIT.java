package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Frr;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** FRR's ldpd as the far PE, and as the next hop. */
@SideBySide
class FrrIT {
    @RegisterExtension
    final Lab lab = new Lab();

    private static String settings(String self, String neighbour, String family) {
        return """
mpls ldp
 router-id %1$s
 %2$s
 address-family ipv4
  discovery transport-address %1$s
  %3$s
 exit-address-family
exit
""".formatted(self, neighbour, family);
    }

    @ParameterizedTest
    @CsvSource({"true, true, true", "false, true, false", "true, false, false", "false, false, true"})
    void labelsAndStatusAreExchangedAndSurviveItsRestart(boolean weConnect, boolean md5, boolean controlWord) {
        Core core = Core.of(lab);
        Host here = weConnect ? core.b() : core.a();
        Host there = weConnect ? core.a() : core.b();
        String us = weConnect ? Core.B : Core.A;
        String them = weConnect ? Core.A : Core.B;
        Stream.of("ac0", "mpw0").forEach(tap -> {
            there.ip("tuntap add " + tap + " mode tap");
            there.ip("link set " + tap + " up");
        });
        Capture capture = new Capture(here, "core", "port 646 or port 6635");
        Pe pe = new Pe(
                here,
                Config.ldp(
                                us,
                                md5
                                        ? "<neighbor><address>" + them
                                                + "</address><password>sesame</password></neighbor>"
                                        : "")
                        + Config.tunnel(us, them)
                        + Config.pseudowires(Config.pseudowire(
                                "blue", "t", 100, "<ldp/>" + Config.bfd("lsp-ping bfd-ach", 100_000, 20))));
        pe.daemon();
        Frr frr = new Frr(
                there,
                settings(them, md5 ? "neighbor " + us + " password sesame" : "", "discovery targeted-hello accept")
                        + """
l2vpn PW type vpls
 member interface ac0
 member pseudowire mpw0
  neighbor lsr-id %s
  pw-id 100
  %s
 exit
exit
""".formatted(us, controlWord ? "" : "control-word exclude"));
        awaitAgreement(pe, frr, controlWord);
        assertThat(pe.state("blue", "vccv/selection-note")).isEqualTo("the peer advertised no VCCV");
        assertThat(pe.cli("ping", "blue").err()).contains("the peer advertised no VCCV");
        // Without MPLS in the kernel, FRR says that it is not forwarding.
        pe.awaitState("blue", "remote-faults", "not-forwarding");

        String label = pe.state("blue", "in-label");
        frr.killAndRestart();
        frr.await(() -> assertThat(pe.state("blue", "in-label")).isNotIn(label, ""));
        awaitAgreement(pe, frr, controlWord);

        pe.edit(Config.change("blue", "<mtu>9000</mtu>"));
        pe.awaitState("blue", "signalling/detail", "MTU 9000 here, 1500 at the peer");
        pe.edit(Config.change("blue", "<mtu>1500</mtu>" + Config.circuit("tap0", "<tap>true</tap>")));
        awaitAgreement(pe, frr, controlWord);
        here.ip("link set tap0 down");
        eventually(() -> assertThat(capture.fields("ip.src == " + us, "ldp.msg.tlv.pwstatus.code"))
                .contains(List.of("0x00000006")));
        assertThat(capture.stop().fields("udp.port == 6635", "frame.number"))
                .as("VCCV")
                .isEmpty();
        assertThat(capture.fields("_ws.malformed", "frame.number")).isEmpty();
        assertThat(capture.fields("tcp.len > 0", "tcp.option_kind"))
                .allMatch(kinds -> kinds.getFirst().contains("19") == md5);
    }

    private static void awaitAgreement(Pe pe, Frr frr, boolean controlWord) {
        frr.await(() -> {
            assertThat(pe.state("blue", "signalling/control-word")).isEqualTo(String.valueOf(controlWord));
            assertThat(frr.vtysh("show l2vpn atom binding"))
                    .containsPattern("(?s)Local Label: +%1$s\\s+Cbit: %3$d.*Remote Label: +%2$s\\s+Cbit: %3$d"
                            .formatted(
                                    pe.state("blue", "out-label"), pe.state("blue", "in-label"), controlWord ? 1 : 0));
        });
    }

    @Test
    void aRoutedTunnelTakesTheLabelOfEachNextHopThatItMovesTo() {
        Host edge = lab.namespace();
        edge.address("lo", "198.51.100.1/32");
        List<Frr> hops = new ArrayList<>();
        List<Capture> captures = new ArrayList<>();
        for (int path = 1; path <= 2; path++) {
            Host hop = lab.namespace();
            edge.link("path" + path, hop, "core");
            edge.address("path" + path, "10.0." + path + ".1/24");
            hop.address("core", "10.0." + path + ".2/24");
            hop.link("far", lab.namespace(), "far");
            hop.address("far", "203.0.113.1/24");
            hop.ip("route add 198.51.100.1/32 via 10.0." + path + ".1");
            // The second has more routes before the far PE's, and so gives it another label.
            IntStream.rangeClosed(path == 1 ? 9 : 6, 9)
                    .forEach(last -> hop.ip("route add 198.51.100." + last + "/32 via 203.0.113.9"));
            captures.add(new Capture(hop, "core", "mpls"));
            hops.add(new Frr(
                    hop, settings("10.0." + path + ".2", "", "interface core\n  exit\n  interface far\n  exit")));
        }
        Pe pe = new Pe(
                edge,
                Config.ldp("198.51.100.1", "<interface>path1</interface><interface>path2</interface>")
                        + Config.tunnels(Config.tunnel("t", "198.51.100.1", "198.51.100.9", "<mpls-ethernet/>"))
                        + Config.pseudowires(Config.pseudowire("blue", 1000, Config.BFD)));
        Set<String> labels = new HashSet<>();
        for (int path = 1; path <= 2; path++) {
            Frr frr = hops.get(path - 1);
            Capture capture = captures.get(path - 1);
            edge.ip("route replace 198.51.100.9/32 via 10.0." + path + ".2");
            frr.await(() -> assertThat(capture.frames()).isNotEmpty());
            String label =
                    frr.vtysh("show mpls ldp binding").replaceFirst("(?s).*198.51.100.9/32 +\\S+ +([0-9]+) .*", "$1");
            assertThat(capture.stop().fields("bfd", "mpls.label")).containsOnly(List.of(label + ",1000"));
            labels.add(label);
        }
        assertThat(labels).hasSize(2);

        edge.link("management", lab.namespace(), "eth0");
        edge.address("management", "10.0.3.1/24");
        edge.ip("neigh add 10.0.3.2 lladdr 02:00:00:00:00:03 dev management");
        edge.ip("route add default via 10.0.3.2");
        edge.ip("route del 198.51.100.9/32");
        eventually(() -> assertThat(pe.netconf().get("<tunnels/>").at("//down-reason"))
                .isEqualTo("LDP has no label for 198.51.100.9 from the next hop 10.0.3.2"));
    }

    @Test
    void theTransportLabelIsLearnedFromTheNextHop() {
        Core core = Core.of(lab);
        core.a().address("lo", "198.51.100.1/32");
        core.a().ip("route add default via " + Core.B);
        core.b().link("far", lab.namespace(), "far");
        core.b().address("far", "203.0.113.1/24");
        core.b().ip("route add 198.51.100.1/32 via " + Core.A);
        core.b().ip("route add 198.51.100.9/32 via 203.0.113.9");
        Pe pe = new Pe(
                core.a(),
                Config.ldp("198.51.100.1", "<interface>core</interface>")
                        + Config.tunnels(Config.tunnel(
                                "t",
                                "198.51.100.1",
                                "198.51.100.9",
                                "<mpls-ethernet><interface>core</interface><next-hop>" + Core.B
                                        + "</next-hop></mpls-ethernet>"))
                        + Config.pseudowires(Config.pseudowire("blue", 1000, Config.BFD)));
        pe.awaitState("blue", "down-reason", "tunnel-down");
        Capture capture = new Capture(core.b(), "core", "mpls");
        Frr frr = new Frr(core.b(), settings(Core.B, "", "interface core\n  exit\n  interface far\n  exit"));
        frr.await(() -> assertThat(pe.state("blue", "down-reason")).isEqualTo("bfd-not-established"));
        String label = pe.netconf().get("<tunnels/>").at("//state/out-label");
        eventually(() -> assertThat(frr.vtysh("show mpls ldp binding"))
                .containsPattern("198.51.100.9/32 +\\S+ +" + label + " ")
                .containsPattern("198.51.100.1/32 +198.51.100.1 +\\S+ +imp-null +yes"));
        eventually(() -> assertThat(capture.fields("bfd", "mpls.label")).contains(List.of(label + ",1000")));
        core.b().ip("route del 198.51.100.9/32");
        pe.awaitState("blue", "down-reason", "tunnel-down");
    }
}
