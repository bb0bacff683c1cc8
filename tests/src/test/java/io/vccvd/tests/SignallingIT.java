package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Trapd;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Two agents with different capabilities, which signal pseudowires to each other. */
@SideBySide
class SignallingIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final List<String> NAMES = List.of("fec128", "fec129", "udp", "ip");

    private static Core core;
    private static Capture capture;
    private static Trapd trapd;
    private static Pe a;
    private static Pe b;

    @BeforeAll
    static void start() {
        Needs.packages("iputils-ping");
        core = Core.of(LAB).withoutOffloads();
        capture = new Capture(core.a(), "core", "port 646 or port 1701 or proto 115");
        trapd = new Trapd(core.a());
        a = new Pe(
                core.a(),
                trapd.target(),
                config(1, 2, "control-word ttl-expiry", "icmp-ping bfd-udp bfd-ach bfd-ach-status"));
        b = new Pe(
                core.b(), config(2, 1, "router-alert ttl-expiry", "icmp-ping bfd-udp bfd-udp-status bfd-ach-status"));
    }

    private static String config(int here, int there, String ccTypes, String cvTypes) {
        String local = "192.0.2." + here;
        String remote = "192.0.2." + there;
        String fec129 = "<ldp><fec129><agi>65000:1</agi><saii>1:%s:7</saii><taii>1:%s:7</taii></fec129></ldp>"
                .formatted(local, remote);
        String vccv = Config.bfd(cvTypes, 100_000, 20);
        return Config.ldp(local, "")
                + Config.tunnels(
                        Config.tunnel("t", local, remote, "<mpls-udp/>"),
                        Config.tunnel(
                                "udp",
                                local,
                                remote,
                                "<l2tpv3-udp><control><secret>sesame</secret><digest>" + (here == 1 ? "md5" : "sha1")
                                        + "</digest><hide-avps>" + (here == 1) + "</hide-avps></control></l2tpv3-udp>"),
                        Config.tunnel("ip", "2001:db8::" + here, "2001:db8::" + there, "<l2tpv3-ip/>"))
                + Config.pseudowires(
                        Config.pseudowire(
                                "fec128",
                                "t",
                                1,
                                "<ldp/>" + tap("fec128")
                                        + vccv.replace("<vccv>", "<vccv><cc-types>" + ccTypes + "</cc-types>")),
                        Config.pseudowire(
                                "fec129",
                                "t",
                                2,
                                fec129 + tap("fec129") + Config.bfd("lsp-ping " + cvTypes, 100_000, 20)),
                        Config.pseudowire("udp", "udp", 3, "<l2tp/>" + tap("udp") + vccv),
                        Config.pseudowire("ip", "ip", 4, "<l2tp/>" + tap("ip") + vccv));
    }

    private static String tap(String name) {
        return Config.circuit("tap-" + name, "<tap>true</tap>");
    }

    @BeforeEach
    void allAreUp() {
        a.awaitUp(NAMES.size());
        b.awaitUp(NAMES.size());
    }

    @ParameterizedTest
    @CsvSource({
        "fec128, ttl-expiry, icmp-ping bfd-udp",
        "fec129, control-word, icmp-ping lsp-ping bfd-udp",
        "udp, control-word, icmp-ping bfd-udp",
        "ip, control-word, icmp-ping bfd-udp"
    })
    void bothChooseAsTheRfcsSayAndThenForwardPingAndRunBfd(String name, String ccType, String cvTypes) {
        for (Pe pe : List.of(a, b)) {
            assertThat(Stream.of("vccv/selected-cc-type", "vccv/selected-cv-types", "bfd/local-state")
                            .map(leaf -> pe.state(name, leaf)))
                    .containsExactly(ccType, cvTypes, "up");
            pe.host.address("tap-" + name, "10.0.%d.%d/24".formatted(NAMES.indexOf(name), pe.equals(a) ? 1 : 2));
        }
        core.a().must("ping", "-c", "2", "-i", "0.01", "-w", "30", "10.0." + NAMES.indexOf(name) + ".2");
        assertThat(a.netconf()
                        .action(name, "<ping><count>1</count><timeout>30000</timeout></ping>")
                        .at("//received"))
                .isEqualTo("1");

        core.b().ip("link set tap-" + name + " down");
        a.awaitState(name, "remote-faults", "circuit-receive circuit-transmit");
        core.b().ip("link set tap-" + name + " up");
        a.awaitState(name, "remote-faults", "");
    }

    @Test
    void theControlWordIsNegotiatedAfreshEachWay() {
        for (Pe pe : List.of(a, b)) {
            for (String wanted : List.of("false", "true")) {
                pe.edit(Config.change(
                        "fec129",
                        "<control-word>" + wanted
                                + "</control-word><vccv><cv-types>icmp-ping lsp-ping bfd-udp</cv-types></vccv>"));
                a.awaitState("fec129", "signalling/control-word", wanted);
                b.awaitState("fec129", "signalling/control-word", wanted);
                allAreUp();
            }
        }
    }

    @Test
    void mismatchesAreNamedAndAResetSignalsAgain() {
        for (String name : NAMES) {
            b.edit(Config.change(name, "<pw-type>ethernet-tagged</pw-type>"));
            a.awaitState(name, "down-reason", "type-mismatch");
            b.edit(Config.change(name, "<pw-type>ethernet</pw-type>"));
            allAreUp();
            String before = a.state(name, "bfd/local-discriminator");
            b.netconf().action(name, "<reset/>").assertOk();
            eventually(
                    () -> assertThat(a.state(name, "bfd/local-discriminator")).isNotIn(before, ""));
            allAreUp();
        }
    }

    @Test
    void managementSeesThePeersComeAndGo() {
        assertThat(a.cli("show", "ldp", Core.B).out())
                .containsPattern("192.0.2.2 +192.0.2.2 +up")
                .containsPattern("\\d+ +PW ID 1");
        assertThat(a.cli("show", "l2tp").out()).containsPattern("udp +192.0.2.2 +up +\\S+ +true");
        assertThat(a.snmp().walk(NetSnmp.VCCVD + ".1.10.1.6")).hasSize(3).allMatch(line -> line.endsWith(": 1"));
        Ncclient subscriber = a.login("guest").subscribe();

        b.daemon().stop();
        for (String name : List.of(Core.B, "udp", "ip")) {
            trapd.await(NetSnmp.VCCVD + ".0.9", "\"" + name + "\"", "the peer");
        }
        assertThat(subscriber
                        .awaitNotification("//peer-state-change[protocol='ldp']")
                        .at("//detail"))
                .isEqualTo("the peer said: shutdown");
        a.awaitState("udp", "down-reason", "signalling-down");
        b.start();
        allAreUp();

        assertThat(a.daemon().output()).doesNotContain("sesame");
    }

    @Test
    void whatCannotWorkIsRefused() {
        Map<String, String> edits = Map.of(
                "<ldp xmlns='urn:vccvd:ldp' " + Config.NC + "='delete'/>",
                "ldp-is-off",
                Config.ldp(Core.A, "<transport-address>127.0.0.1</transport-address>"),
                "not-the-transport-address",
                Config.tunnels(Config.tunnel("u", Core.A, Core.B, "<l2tpv3-udp/>"))
                        + Config.pseudowires(Config.pseudowire("twin", "u", 9, "<l2tp/>")),
                "data-not-unique",
                Config.pseudowires(Config.pseudowire("static", 600_000, "")),
                "label-in-ldp-range",
                Config.tunnels(Config.tunnel("u", Core.A, Core.B, "<mpls-udp/>"))
                        + Config.pseudowires(Config.pseudowire("twin", "u", 1, "<ldp/>")),
                "data-not-unique");
        edits.forEach((edit, tag) ->
                assertThat(a.netconf().edit(edit).at("//error-app-tag")).isEqualTo(tag));
    }

    @AfterAll
    static void tsharkFindsNothingMalformedAndTheDigestsRight() {
        // tshark does not know the V-bit, and takes VCCV on L2TP for a frame.
        assertThat(capture.stop()
                        .fields(
                                "(ldp || l2tp.type == 1) && (_ws.malformed || _ws.expert.severity == error)",
                                "frame.number"))
                .isEmpty();
        assertThat(capture.fields("l2tp.avp.message_digest && l2tp.avp.message_type == 1", "frame.number"))
                .isNotEmpty();
        // Only the SCCRQ needs no nonces, which tshark mixes up between connections on the same ports.
        String wrong = "l2tp.incorrect_digest && l2tp.avp.message_type == 1";
        assertThat(capture.fields(wrong, List.of("-o", "l2tp.shared_secret:sesame"), "frame.number"))
                .isEmpty();
        assertThat(capture.fields(wrong, List.of("-o", "l2tp.shared_secret:barley"), "frame.number"))
                .isNotEmpty();
    }
}
