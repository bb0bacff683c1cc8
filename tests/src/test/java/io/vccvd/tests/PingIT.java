package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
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
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@SideBySide
class PingIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final String FEC129 =
            "<vccv><lsp-ping-fec><fec129><agi>65000:1</agi><saii>1:192.0.2.%d:7</saii><taii>1:192.0.2.%d:7</taii></fec129></lsp-ping-fec></vccv>";
    private static final String L2VPN =
            "<vccv><lsp-ping-fec><l2vpn-endpoint><route-distinguisher>65000:1</route-distinguisher><local-ve-id>%d</local-ve-id><remote-ve-id>%d</remote-ve-id></l2vpn-endpoint></lsp-ping-fec></vccv>";

    private static Core core;
    private static Trapd trapd;
    private static Pe a;
    private static Pe b;

    @BeforeAll
    static void start() {
        core = Core.of(LAB).withoutOffloads();
        trapd = new Trapd(core.a());
        a = new Pe(core.a(), trapd.target(), config(1, 2));
        b = new Pe(core.b(), config(2, 1));
        a.awaitUp(7);
        b.awaitUp(7);
    }

    private static String config(int here, int there) {
        String both = Config.bfd("icmp-ping lsp-ping bfd-ach", 1_000_000, 20);
        return Config.tunnels(
                        Config.tunnel("t", "192.0.2." + here, "192.0.2." + there, "<mpls-udp/>"),
                        Config.tunnel("t6", "2001:db8::" + here, "2001:db8::" + there, "<mpls-udp/>"),
                        Config.tunnel("l", "192.0.2." + here, "192.0.2." + there, "<l2tpv3-udp/>"))
                + Config.pseudowires(
                        Config.pseudowire("v4", 100, both),
                        Config.pseudowire("v6", "t6", 101, Config.labels(101, 101) + both),
                        Config.pseudowire("fec129", 102, FEC129.formatted(here, there)),
                        Config.pseudowire(
                                "fec129v6",
                                "t6",
                                103,
                                Config.labels(103, 103)
                                        + FEC129.formatted(here, there).replace("65000:1", "65000:2")),
                        Config.pseudowire("l2vpn", 104, L2VPN.formatted(here, there)),
                        Config.pseudowire(
                                "l2tp",
                                "l",
                                105,
                                Config.sessions(105, "") + Config.bfd("icmp-ping bfd-ach", 1_000_000, 20)),
                        Config.pseudowire("spare", 106, ""));
    }

    private static Xml ping(String name, String input) {
        return a.netconf().action(name, "<ping><count>2</count><interval>1</interval>" + input + "</ping>");
    }

    @ParameterizedTest
    @CsvSource({
        "v4, fec128, control-channel, 10", "v4, fec128-deprecated, udp, 9", "v4, fec128, udp-router-alert, 10",
        "v6, fec128, udp, 24", "v6, fec128, udp-router-alert, 24", "fec129, fec129, control-channel, 11",
        "fec129v6, fec129, control-channel, 25", "l2vpn, l2vpn-endpoint, control-channel, 8"
    })
    void tsharkDecodesAnLspPingAndItsReply(String name, String fec, String mode, String subTlv) {
        Capture capture = new Capture(core.a(), "core", "ip or ip6");
        assertThat(ping(
                                name,
                                "<fec>%s</fec><reply-mode>%s</reply-mode><size>300</size><timeout>30000</timeout>"
                                        .formatted(fec, mode))
                        .at("//received"))
                .isEqualTo("2");
        eventually(() -> assertThat(capture.fields(
                        "mpls-echo && !icmp && !icmpv6",
                        "mpls_echo.msg_type",
                        "mpls_echo.tlv.fec.type",
                        "mpls_echo.return_code"))
                .containsExactlyInAnyOrder(
                        List.of("1", subTlv, "0"),
                        List.of("1", subTlv, "0"),
                        List.of("2", "", "3"),
                        List.of("2", "", "3")));
        capture.stop().assertNothingMalformed(List.of());
    }

    @ParameterizedTest
    @CsvSource({"v4, icmp, 8, 0", "v6, icmpv6, 128, 129"})
    void tsharkDecodesAnIcmpPing(String name, String protocol, String request, String reply) {
        Capture capture = new Capture(core.a(), "core", "udp");
        assertThat(ping(name, "<type>icmp-ping</type><timeout>30000</timeout>").at("//received"))
                .isEqualTo("2");
        eventually(() -> assertThat(capture.fields(protocol, protocol + ".type", protocol + ".checksum.status"))
                .containsExactlyInAnyOrder(
                        List.of(request, "1"), List.of(request, "1"), List.of(reply, "1"), List.of(reply, "1")));
        capture.stop().assertNothingMalformed(List.of());
    }

    /** tshark does not know the V-bit: the bytes are from RFC 5085 §6.1 and §6.2.1. */
    @Test
    void anL2tpPingFollowsTheSublayer() {
        Capture capture = new Capture(core.a(), "core", "udp port 1701");
        assertThat(ping("l2tp", "<timeout>30000</timeout>").at("//received")).isEqualTo("2");
        eventually(() -> assertThat(capture.frames())
                .anyMatch(frame ->
                        frame.matches(".{84}000300000000006980000021" + "45.{14}0101.{4}c0000201c00002020800.*")));
        assertThat(ping("l2tp", "<type>lsp-ping</type>").at("//error-message")).contains("on L2TPv3 use icmp-ping");
    }

    @Test
    void theCommandSweepsSizes() {
        Host.Result result =
                a.cli("ping", "v4", "--size", 200, "--max-size", 1400, "--step", 600, "-i", 1, "-W", 30_000, "--tc", 5);
        assertThat(result.out()).matches("""
seq=1 size=200 reply time=\\S+ ms
seq=2 size=800 reply time=\\S+ ms
seq=3 size=1400 reply time=\\S+ ms
--- v4, lsp-ping ---
3 sent, 3 received, 0% loss
round-trip min/avg/max = \\S+/\\S+/\\S+ ms
A probe of 1400 bytes proves room for a customer's packet of 1386, not for the mtu of 1500. Test that with --size 1514 --type icmp-ping.
""");
        assertThat(a.cli("ping", "v4", "-c", 1, "--reply-mode", 1).out()).contains("no reply asked for");
    }

    @Test
    void aCrossConnectedLabelIsAFecMismatch() {
        a.edit(Config.change("spare", Config.labels(106, 100)));
        Host.Result result = a.cli("ping", "spare", "-c", 1, "-W", 30_000, "--reply-mode", "udp");
        assertThat(result.out()).contains("return code 10: FEC mismatch");
        assertThat(result.status()).isEqualTo(1);
        a.edit(Config.change("spare", Config.labels(106, 106)));
        // Each end pings until it has proved the pseudowire sound, and other tests count the pings on the core.
        for (Pe end : List.of(a, b)) {
            assertThat(end.cli("ping", "spare", "-c", 1, "-W", 30_000).status()).isZero();
        }
    }

    @Test
    void diagnoseNamesTheBrokenDirection() {
        for (Pe broken : List.of(a, b)) {
            broken.edit(Config.change("spare", Config.labels(106, 999)));
            assertThat(a.cli("ping", "spare", "-c", 1, "--diagnose").out())
                    .contains("Diagnosis: the " + (broken.equals(a) ? "transmit" : "receive") + " direction");
            broken.edit(Config.change("spare", Config.labels(106, 106)));
        }
    }

    @Test
    void aPeriodicPingRaisesAndClearsATrap() {
        a.edit(Config.change(
                "spare", "<vccv><periodic-ping><interval>50</interval><timeout>500</timeout></periodic-ping></vccv>"));
        b.edit(Config.change("spare", "<enabled>false</enabled>"));
        trapd.await(NetSnmp.VCCVD + ".0.6");
        a.awaitState("spare", "down-reason", "ping-loss");
        b.edit(Config.change("spare", "<enabled>true</enabled>"));
        trapd.await(NetSnmp.VCCVD + ".0.7");
        a.edit(Config.change("spare", "<vccv " + Config.NC + "='delete'/>"));
    }

    @Test
    void anNmsStartsAPingBySet() {
        String column = NetSnmp.VCCVD + ".1.9.1.%d." + a.state("v4", "pw-index");
        assertThat(a.snmp().set(column.formatted(2), "u", 3, column.formatted(4), "u", 10, column.formatted(8), "i", 4))
                .isEqualTo("ok");
        trapd.await(NetSnmp.VCCVD + ".0.8");
        assertThat(a.snmp().get(column.formatted(11))).isEqualTo("3");
        assertThat(a.snmp().set(column.formatted(8), "i", 6)).isEqualTo("ok");
        assertThat(a.snmp().get(column.formatted(11))).contains("No Such Instance");
    }
}
