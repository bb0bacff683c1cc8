package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Frr;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** LDP over IPv6 and over both families, with FRR's ldpd as the peer, and as the manual shows it. */
@SideBySide
class LdpIpv6IT {
    /** An IPv6 link hello with a hop limit of 254. */
    private static final String HELLO_FROM_AFAR = """
            import socket
            hellos = socket.socket(socket.AF_INET6, socket.SOCK_DGRAM)
            hellos.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_HOPS, 254)
            hellos.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_LOOP, 0)
            hello = '0001002a 09090909 0000 01000020 00000001 04000004 000f0000 04030010 20010db8' + '00' * 11 + '09'
            hellos.sendto(bytes.fromhex(hello), ('ff02::2', 646, 0, socket.if_nametoindex('core')))
            """;

    @RegisterExtension
    final Lab lab = new Lab();

    /** FRR's side of the pseudowires from 100 up, one to each address. */
    private static String vpls(Host host, String lsrId, String... addresses) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < addresses.length; i++) {
            Stream.of("ac" + i, "mpw" + i).forEach(tap -> {
                host.ip("tuntap add " + tap + " mode tap");
                host.ip("link set " + tap + " up");
            });
            text.append("""
                    l2vpn V%1$d type vpls
                     member interface ac%1$d
                     member pseudowire mpw%1$d
                      neighbor lsr-id %2$s
                      neighbor address %3$s
                      pw-id 10%1$d
                     exit
                    exit
                    """.formatted(i, lsrId, addresses[i]));
        }
        return text.toString();
    }

    private static void awaitLabels(Pe pe, Frr frr, String pseudowire) {
        frr.await(() -> {
            assertThat(pe.state(pseudowire, "signalling/control-word")).isEqualTo("true");
            assertThat(frr.vtysh("show l2vpn atom binding"))
                    .containsPattern("(?s)Local Label: +%s\\s+Cbit: 1.*Remote Label: +%s\\s+Cbit: 1"
                            .formatted(pe.state(pseudowire, "out-label"), pe.state(pseudowire, "in-label")));
        });
    }

    private static String peer(Pe pe, String leaf) {
        return pe.netconf().get("<peers/>").at("//peer/" + leaf);
    }

    @Test
    void frrIsThePeerOverIpv6AloneWithAPasswordAndWithdrawsItsMacAddresses() {
        Core core = Core.of(lab);
        core.b().link("customer", lab.namespace(), "eth0");
        String pseudowires = vpls(core.b(), "10.0.0.1", Core.A6).replace("interface ac0", "interface customer");
        Capture capture = new Capture(core.a(), "core", "port 646");
        Pe pe = new Pe(
                core.a(),
                Config.ldp("10.0.0.1", """
                                <ipv6><transport-address>%s</transport-address><mode>ipv6-only</mode>
                                <neighbor><address>%s</address><password>sesame</password></neighbor></ipv6>
                                """.formatted(Core.A6, Core.B6))
                        + Config.tunnel(Core.A6, Core.B6)
                        + Config.pseudowires(Config.pseudowire("blue", "t", 100, "<ldp/>")));
        pe.daemon();
        Frr frr = new Frr(core.b(), """
                mpls ldp
                 router-id 10.0.0.2
                 neighbor 10.0.0.1 password sesame
                 address-family ipv6
                  discovery transport-address %s
                 exit-address-family
                exit
                """.formatted(Core.B6) + pseudowires);

        awaitLabels(pe, frr, "blue");
        assertThat(frr.vtysh("show mpls ldp neighbor capabilities").replaceFirst("(?s).*Capabilities Received", ""))
                .contains("Dynamic Announcement", "Typed Wildcard");
        assertThat(peer(pe, "ldp/capabilities")).isEqualTo("dynamic-announcement typed-wildcard");
        String since = peer(pe, "last-change");

        core.b().ip("link set customer down");
        eventually(() -> assertThat(peer(pe, "ldp/mac-withdrawals")).isEqualTo("1"));
        assertThat(pe.snmp().get(NetSnmp.VCCVD + ".1.60.1.6.1.167772162")).isEqualTo("1");
        assertThat(peer(pe, "last-change")).isEqualTo(since);
        awaitLabels(pe, frr, "blue");

        List<List<String>> sent = capture.stop()
                .fields("ldp && tcp && ipv6.src == " + Core.A6, "ipv6.hlim", "tcp.option_kind", "_ws.expert.message");
        assertThat(sent).isNotEmpty().allSatisfy(segment -> {
            assertThat(segment.getFirst()).isEqualTo("255");
            assertThat(segment.get(1)).contains("19");
            assertThat(segment.getLast()).isEmpty();
        });
    }

    @Test
    void frrSharesOneSessionForBothFamiliesAndGivesTheLabelOfALinkLocalNextHop() {
        Core core = Core.of(lab).withoutOffloads();
        core.a().address("core", "fe80::a/64");
        core.b().address("core", "fe80::b/64");
        core.b().link("far", lab.namespace(), "far");
        core.b().address("far", "2001:db8:f::1/64");
        core.b().ip("route add 2001:db8:9::9/128 via 2001:db8:f::9");
        core.a().address("lo", "2001:db8:9::1/128");
        core.b().ip("route add 2001:db8:9::1/128 via fe80::a dev core");
        core.a().ip("route add 2001:db8:9::9/128 via fe80::b dev core");
        String us = "2001:db8:9::1";
        Capture capture = new Capture(core.a(), "core", "port 646");
        Pe pe = new Pe(
                core.a(),
                "",
                Config.ldp(
                                Core.A,
                                "<interface>core</interface><ipv6><transport-address>" + us
                                        + "</transport-address><interface>core</interface></ipv6>")
                        + Config.tunnels(
                                Config.tunnel("four", Core.A, Core.B, "<mpls-udp/>"),
                                Config.tunnel("six", us, Core.B6, "<mpls-udp/>"),
                                Config.tunnel("beyond", us, "2001:db8:9::9", "<mpls-ethernet/>"))
                        + Config.pseudowires(
                                Config.pseudowire("four", "four", 100, "<ldp/>"),
                                Config.pseudowire("six", "six", 101, "<ldp/>")),
                "--metrics",
                "127.0.0.1:0");
        pe.daemon();
        Frr frr = new Frr(core.b(), """
                ipv6 access-list wanted seq 5 permit any
                mpls ldp
                 router-id %1$s
                 discovery hello interval 1
                 address-family ipv4
                  discovery transport-address %1$s
                  interface core
                  exit
                 exit-address-family
                 address-family ipv6
                  discovery transport-address %2$s
                  label remote accept for wanted
                  interface core
                  exit
                  interface far
                  exit
                 exit-address-family
                exit
                """.formatted(Core.B, Core.B6) + vpls(core.b(), Core.A, Core.A, us));

        awaitLabels(pe, frr, "four");
        awaitLabels(pe, frr, "six");
        assertThat(pe.netconf().get("<peers/>").all("//peer/address")).containsExactly(Core.B6);
        assertThat(pe.metric("vccvd_ldp_sessions{transport=\"ipv6\"}")).isEqualTo(1);
        eventually(() -> assertThat(frr.vtysh("show mpls ldp binding"))
                .containsPattern("2001:db8:9::9/128\\s+\\S+ +%s "
                        .formatted(pe.netconf().get("<tunnels/>").at("//tunnel[name='beyond']/state/out-label")))
                .containsPattern(us + "/128\\s+192.0.2.1 +\\S+ +imp-null")
                .containsPattern("192.0.2.1/32\\s+192.0.2.1 +\\S+ +imp-null"));

        // FRR forgets the labels that its filter refuses, and asks for all with a typed wildcard when the filter
        // changes.
        frr.vtysh("configure", "ipv6 access-list wanted seq 1 deny " + us + "/128");
        eventually(() -> assertThat(frr.vtysh("show mpls ldp ipv6 binding")).doesNotContain(Core.A));
        frr.vtysh("configure", "no ipv6 access-list wanted seq 1 deny " + us + "/128");
        eventually(() -> assertThat(frr.vtysh("show mpls ldp ipv6 binding")).contains(Core.A));

        core.b().must(Host.PYTHON, "-c", HELLO_FROM_AFAR);
        eventually(() -> assertThat(pe.metric("vccvd_discards_total{reason=\"bad-ttl\"}"))
                .isEqualTo(1));
        assertThat(pe.netconf().get("<peers/>").all("//peer/name")).containsExactly(Core.B);

        pe.edit(Config.ldp(Core.A, "<ipv6><mode>prefer-ipv4</mode></ipv6>"));
        eventually(() -> assertThat(
                        pe.netconf().get("<alarms/>").at("//alarm[alarm-type-id='ldp-peer-mismatch']/alarm-text"))
                .contains("the peer prefers sessions over IPv6, and this end over IPv4"));

        capture.stop();
        assertThat(capture.fields("ldp.msg.type == 0x400 && ipv6.src == " + us, "ldp.msg.tlv.lbl_req_msg_id"))
                .as("an answer to the typed wildcard")
                .anyMatch(id -> !id.getFirst().isEmpty());
        // tshark remarks on every targeted hello that it cannot offer IPv4's GTSM.
        assertThat(capture.fields(
                        "ldp && (ip.src == %s || ipv6.src == %s || ipv6.dst == ff02::2)".formatted(Core.A, us),
                        "_ws.expert.message"))
                .isNotEmpty()
                .allMatch(remark -> remark.getFirst().matches("(GTSM is not supported by the source.*)?"));
    }

    @Test
    void theExampleComesUpAndItsPingNamesAnIpv6Pseudowire() {
        Core core = Core.of(lab);
        Capture capture = new Capture(core.a(), "core", "udp port 6635");
        Pe near = new Pe(core.a(), Needs.ROOT.resolve("examples/ldp-ipv6/pe1.json"));
        new Pe(core.b(), Needs.ROOT.resolve("examples/ldp-ipv6/pe2.json")).daemon();
        eventually(
                () -> assertThat(near.cli("show", "pseudowires", "blue").out()).contains("blue is up"));

        Host.Result ping = near.cli("ping", "blue", "-c", 1, "-W", 30_000);
        assertThat(ping.status()).as(ping.all()).isZero();
        String shown = near.cli("show", "ldp", Core.B).out();
        assertThat(Lab.read(Needs.ROOT.resolve("docs/signalling.md")))
                .contains(shown.substring(shown.indexOf("  Addresses")));
        assertThat(capture.stop()
                        .fields(
                                "mpls_echo.msg_type == 1",
                                "mpls_echo.tlv.fec.type",
                                "mpls_echo.tlv.fec.pw_ipv6_128_sender",
                                "mpls_echo.tlv.fec.pw_ipv6_128_remote"))
                .containsExactly(List.of("24", Core.A6, Core.B6));
    }
}
