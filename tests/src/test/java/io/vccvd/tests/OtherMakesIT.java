package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Frames;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** An agent, and scripted peers that send what routers do. Management shows it, and tshark reads the answers. */
@SideBySide
class OtherMakesIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final String FRAME = "020000000002020000000001" + "88b5" + "ab".repeat(46);
    private static final String PW_CONFIG = NetSnmp.VCCVD + ".1.8.1";

    private static Core core;
    private static Capture capture;
    private static Pe pe;

    @BeforeAll
    static void start() {
        core = Core.of(LAB).withoutOffloads();
        Host customer = LAB.namespace();
        // Without IPv6 a port sends nothing of its own.
        Stream.of(core.a(), customer)
                .forEach(host -> host.must("sysctl", "-qew", "net.ipv6.conf.default.disable_ipv6=1"));
        Stream.of("tagged", "numbered", "called").forEach(port -> core.a().link(port, customer, port));
        capture = new Capture(core.b(), "core", "port 646 or port 1701 or port 6635");
        pe = new Pe(
                core.a(),
                Config.ldp(Core.A, "")
                        + Config.tunnels(
                                Config.tunnel("t", Core.A, Core.B, "<mpls-udp/>"),
                                Config.tunnel("l", Core.A, Core.B, "<l2tpv3-udp/>"))
                        + Config.pseudowires(
                                Config.pseudowire(
                                        "tagged",
                                        "t",
                                        1,
                                        "<ldp/><pw-type>ethernet-tagged</pw-type>" + Config.circuit("tagged", "")),
                                Config.pseudowire(
                                        "status-type",
                                        "t",
                                        2,
                                        "<ldp/>" + Config.bfd("lsp-ping bfd-udp bfd-udp-status", 1_000_000, 3)),
                                Config.pseudowire("standby", "t", 3, "<ldp/>"),
                                Config.pseudowire("both-types", "t", 4, "<ldp/>"),
                                Config.pseudowire("stubborn", "t", 5, "<ldp/><control-word>false</control-word>"),
                                Config.pseudowire(
                                        "numbered",
                                        "t",
                                        6,
                                        "<ldp/><sequencing>true</sequencing>" + Config.circuit("numbered", "")),
                                Config.pseudowire(
                                        "called",
                                        "l",
                                        100,
                                        "<l2tp/><sequencing>true</sequencing>" + Config.circuit("called", "")
                                                + Config.bfd("bfd-udp", 1_000_000, 3))));
        pe.daemon();
        core.b()
                .start(
                        Host.PYTHON,
                        Host.script("ldp_peer.py"),
                        Core.B,
                        Core.A,
                        mapping(1, 4, "060400c8 0308 67652d302f31", 0),
                        mapping(2, 5, "0c04030a", 0),
                        mapping(3, 5, "", 0x20),
                        mapping(4, 5, "0c040902", 0),
                        mapping(5, 5, "", 0),
                        mapping(6, 5, "", 0));
        // A sublayer, sequencing of all frames, an MTU of 1500, and the VCCV bits of the draft.
        core.b()
                .must(
                        Host.PYTHON,
                        Host.script("l2tp_caller.py"),
                        Core.B,
                        Core.A,
                        "800800000045 0001 800800000046 0002 00080000005b 05dc 000800000060 0803");
        for (String name : List.of("tagged", "numbered", "called")) {
            pe.awaitState(name, "forwarding", "true");
            pe.awaitState(name, "circuit-status", "up");
            Frames.send(customer, name, List.of(FRAME), 3);
        }
    }

    /** With a control word, an MTU of 1500, and 100 more than the PW ID as its label. */
    private static String mapping(int pwId, int type, String parameters, int status) {
        int size = parameters.replace(" ", "").length() / 2;
        return "0100%04x 80800%d%02x 00000000 %08x 010405dc %s 02000004 %08x 896a0004 %08x"
                .formatted(16 + size, type, 8 + size, pwId, parameters, 100 + pwId, status);
    }

    private static String show(String name) {
        return pe.cli("show", "pseudowires", name).out();
    }

    private static String column(String column, String name) {
        return column + "." + pe.state(name, "pw-index");
    }

    private static List<String> frames(int label, String field) {
        return capture
                .fields("mpls.label == " + label, List.of("-d", "mpls.label==" + label + ",pwethcw"), field)
                .stream()
                .map(List::getFirst)
                .toList();
    }

    @Test
    void theRequestedVlanIsOnTheWireAndShownWithThePeersDescription() {
        eventually(() -> assertThat(frames(101, "vlan.id")).containsExactly("200", "200", "200"));
        assertThat(show("tagged")).containsPattern("Requested VLAN +200").containsPattern("Peer's circuit +ge-0/1");
        assertThat(pe.snmp().get(column(NetSnmp.PW + ".24", "tagged"))).contains("ge-0/1");
        assertThat(pe.snmp().get(column(".1.3.6.1.2.1.180.1.1.1.2", "tagged") + ".1"))
                .endsWith("200");
    }

    @Test
    void aPeerWithOnlyAStatusTypeGetsNoBfdAndAReasonUntilTheSettingIsOn() {
        assertThat(show("status-type"))
                .containsPattern("Note +no BFD: bfd-udp-status is in common.*status-types-when-signalled");
        assertThat(pe.snmp().set(column(PW_CONFIG + ".16", "status-type"), "i", 1))
                .isEqualTo("ok");
        pe.awaitState("status-type", "vccv/selected-cv-types", "lsp-ping bfd-udp-status");
        eventually(() -> assertThat(capture.fields("mpls.label == 102 && bfd", "udp.dstport"))
                .contains(List.of("6635,3784")));
    }

    @Test
    void standbyIsShownEverywhere() {
        assertThat(pe.cli("show", "pseudowires").out()).containsPattern("standby +192.* down \\(remote-standby\\)");
        assertThat(Stream.of("remote-faults", "forwarding").map(leaf -> pe.state("standby", leaf)))
                .containsExactly("standby", "false");
        assertThat(pe.snmp().get(column(NetSnmp.VCCVD + ".1.3.1.1", "standby"))).endsWith("17");
        eventually(() -> assertThat(pe.cli("show", "alarms").out()).containsPattern("warning.*remote-standby"));
    }

    @Test
    void ccTypes1And4TogetherAreReleased() {
        eventually(() -> assertThat(capture.fields("ldp.msg.type == 0x0403", "ldp.msg.tlv.status.data"))
                .contains(List.of("0x00000035")));
        assertThat(show("both-types")).contains("invalid-parameters", "VCCV type error");
    }

    @Test
    void aControlWordMismatchThatDoesNotResolveIsNamed() {
        eventually(() ->
                assertThat(show("stubborn")).contains("control-word-mismatch", "the peer insists on a control word"));
        assertThat(pe.snmp().get(column(NetSnmp.PW + ".22", "stubborn")))
                .as("waitingForNextMsg")
                .endsWith("1");
    }

    @Test
    void mplsFramesAreNumberedAndALateOneIsCounted() {
        eventually(() -> assertThat(frames(106, "pweth.cw.sequence_number")).containsExactly("1", "2", "3"));
        String label = "%05x1ff".formatted(Integer.parseInt(pe.state("numbered", "in-label")));
        core.b()
                .must(
                        Host.PYTHON,
                        "-c",
                        "import socket, sys; [socket.socket(type=socket.SOCK_DGRAM).sendto(bytes.fromhex(p), ('"
                                + Core.A + "', 6635)) for p in sys.argv[1:]]",
                        Stream.of(5, 4, 6)
                                .map(number -> "000070ff 12345000" + label + "%08x".formatted(number) + FRAME)
                                .toList());
        pe.awaitState("numbered", "counters/packets-in", "2");
        assertThat(pe.snmp().get(column(NetSnmp.VCCVD + ".1.2.1.27", "numbered")))
                .endsWith("1");
        assertThat(show("numbered"))
                .containsPattern("Sequencing +frames numbered: all; order checked: true")
                .contains("out-of-order");
    }

    @Test
    void anL2tpPeerThatOnlyCallsGetsTheMtuAndNumberedFrames() {
        eventually(() -> assertThat(capture.fields(
                        "l2tp.type == 0 && udp.dstport == 40000",
                        List.of("-o", "l2tp.cookie_size:None", "-o", "l2tp.l2_specific:Default L2-Specific"),
                        "l2tp.l2_spec_s",
                        "l2tp.l2_spec_sequence"))
                .containsExactly(List.of("1", "0"), List.of("1", "1"), List.of("1", "2")));
        assertThat(capture.fields(
                        "l2tp.avp.message_type == 11 && !_ws.malformed", "l2tp.avp.type", "l2tp.avp.data_sequencing"))
                .containsExactly(List.of("0,63,64,71,65,69,70,91,96", "2"));
        assertThat(show("called")).containsPattern("MTU +1500 +1500").contains("draft-ietf-pwe3-vccv-10");
    }
}
