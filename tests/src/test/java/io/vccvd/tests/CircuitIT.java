package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.OpenVswitch;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Trapd;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Interfaces that come and go, TAPs, privileges, and other people's equipment at the far end. */
@SideBySide
class CircuitIT {
    @RegisterExtension
    final Lab lab = new Lab();

    private static String blue(String rest) {
        return Config.pseudowires(Config.pseudowire("blue", 1000, rest));
    }

    private static String ethernet(String local, String remote, String rest) {
        return Config.tunnels(Config.tunnel(
                "t", local, remote, "<mpls-ethernet><interface>core</interface>" + rest + "</mpls-ethernet>"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"<vccv><cv-types>bfd-ach-status</cv-types></vccv>", "<status-messages/>"})
    void aTapFollowsTheFarCircuitAsItGoesDownVanishesAndReturns(String signalling) {
        Needs.packages("iputils-ping");
        Core core = Core.of(lab).withoutOffloads();
        Host customer = lab.namespace();
        core.a().link("ac", customer, "eth0");
        Trapd trapd = new Trapd(core.a());
        Capture capture = new Capture(core.a(), "core", "udp port 6635");
        Pe a = new Pe(
                core.a(), trapd.target(), Config.tunnel(Core.A, Core.B) + blue(Config.circuit("ac", "") + signalling));
        Pe b = new Pe(
                core.b(), Config.tunnel(Core.B, Core.A) + blue(Config.circuit("tap0", "<tap>true</tap>") + signalling));
        a.awaitUp(1);
        awaitCarrier(core.b(), "1");

        customer.ip("link set eth0 down");
        awaitCarrier(core.b(), "0");
        assertThat(b.state("blue", "remote-faults")).contains("circuit-receive");
        assertThat(a.snmp().with(List.of("-Ox")).get(NetSnmp.PW + ".39.1")).isEqualTo("60");
        assertThat(b.snmp().with(List.of("-Ox")).get(NetSnmp.PW + ".41.1")).isIn("40", "60");
        trapd.await(".1.3.6.1.6.3.1.1.5.3");
        customer.ip("link set eth0 up");
        awaitCarrier(core.b(), "1");

        core.a().ip("link del ac");
        awaitCarrier(core.b(), "0");
        core.a().link("ac", customer, "eth0");
        awaitCarrier(core.b(), "1");
        customer.address("eth0", "10.0.0.1/24");
        core.b().address("tap0", "10.0.0.2/24");
        customer.must("ping", "-c", "2", "-i", "0.01", "-w", "30", "10.0.0.2");
        if (signalling.contains("messages")) {
            assertThat(capture.stop().fields("pw_oam", "pw_oam.code")).contains(List.of("0x0006"), List.of("0x0000"));
        }

        b.edit(Config.delete("blue"));
        eventually(() -> assertThat(core.b().ip("link show")).doesNotContain("tap0"));
    }

    private static void awaitCarrier(Host host, String value) {
        eventually(() -> assertThat(
                        host.run("cat", "/sys/class/net/tap0/carrier").out().strip())
                .isEqualTo(value));
    }

    @Test
    void mplsCrossesOpenVswitchAndFollowsTheNextHop() {
        Needs.packages("iputils-ping");
        Host hop = lab.namespace();
        List<Host> hosts = List.of(lab.namespace(), lab.namespace());
        List<Pe> pes = new ArrayList<>();
        for (int end = 1; end <= 2; end++) {
            Host host = hosts.get(end - 1);
            host.link("core", hop, "p" + end);
            host.address("core", "192.0.2." + end + "/24");
            pes.add(new Pe(
                    host,
                    ethernet(
                                    "192.0.2." + end,
                                    "192.0.2." + (3 - end),
                                    "<out-label>%d00</out-label><in-label>%d01</in-label>".formatted(end, end))
                            + blue(Config.circuit("tap0", "<tap>true</tap>") + Config.BFD)));
        }
        OpenVswitch ovs = new OpenVswitch(hop);
        ovs.flow("in_port=1,mpls,mpls_label=100,actions=set_field:201->mpls_label,dec_mpls_ttl,output:2");
        ovs.flow("in_port=2,mpls,mpls_label=200,actions=set_field:101->mpls_label,dec_mpls_ttl,output:1");
        pes.getFirst().awaitState("blue", "down-reason", "tunnel-down");
        ovs.flow("arp,actions=flood");
        pes.forEach(pe -> pe.awaitUp(1));
        hosts.getFirst().address("tap0", "10.0.0.1/24");
        hosts.getLast().address("tap0", "10.0.0.2/24");
        hosts.getFirst().must("ping", "-c", "2", "-i", "0.01", "-w", "30", "10.0.0.2");

        hosts.getLast().ip("link set core address 02:00:00:00:00:99");
        hosts.getFirst().ip("neigh flush dev core");
        eventually(() -> assertThat(hosts.getFirst().ip("neigh show dev core")).contains("02:00:00:00:00:99"));
        hosts.getFirst().must("ping", "-c", "2", "-i", "0.01", "-w", "30", "10.0.0.2");
    }

    @Test
    void aMissingPrivilegeFailsTheCommitByName() {
        Core core = Core.of(lab);
        Pe pe = new Pe(core.a().withoutPrivileges(), Config.tunnel(Core.A, Core.B) + blue(""));
        Map<String, String> edits = Map.of(
                Config.change("blue", Config.circuit("core", "")), "CAP_NET_RAW",
                Config.change("blue", Config.circuit("tap0", "<tap>true</tap>")), "CAP_NET_ADMIN",
                Config.tunnels(Config.tunnel("u", Core.A, Core.B, "<l2tpv3-ip/>")), "CAP_NET_RAW",
                ethernet(Core.A, Core.B, ""), "CAP_NET_RAW");
        edits.forEach((edit, capability) ->
                assertThat(pe.netconf().edit(edit).at("//error-message")).contains(capability));
        pe.edit(Config.tunnels(Config.tunnel("u", Core.A, Core.B, "<l2tpv3-udp/>")));
        pe.awaitUp(1);
    }
}
