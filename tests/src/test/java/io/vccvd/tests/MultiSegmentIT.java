package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Frr;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Xml;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Pseudowires of three segments across four nodes (RFC 6073), and a switching PE toward FRR's ldpd. */
@SideBySide
class MultiSegmentIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final String SEGMENT = NetSnmp.VCCVD + ".1.45.1";
    private static final String TTL_EXPIRY =
            "<vccv><cc-types>ttl-expiry</cc-types><cv-types>lsp-ping bfd-udp</cv-types>" + Config.timers(100_000, 30)
                    + "</vccv>";

    private static final List<Chain.Service> SERVICES = List.of(
            new Chain.Service("mixed", 100, "ldp ethernet ldp", "", Config.circuit("mixed", "")),
            new Chain.Service("l2tp", 200, "ldp l2tp tp", "", Config.circuit("l2tp", "")),
            new Chain.Service("signalled", 300, "ldp ldp ldp", "", Config.bfd("lsp-ping bfd-ach", 100_000, 30)),
            new Chain.Service("type3", 400, "ldp ldp ldp", "<control-word>false</control-word>", TTL_EXPIRY),
            new Chain.Service("spare", 500, "static static static", "", ""));

    private static Chain chain;
    private static Host west;
    private static Host east;
    private static Capture middle;
    private static Pe spe;

    @BeforeAll
    static void build() {
        chain = new Chain(LAB);
        west = LAB.namespace();
        east = LAB.namespace();
        for (String circuit : List.of("mixed", "l2tp")) {
            chain.host(0).link(circuit, west, circuit);
            chain.host(Chain.LAST).link(circuit, east, circuit);
            west.address(circuit, customer(circuit, 1) + "/24");
            east.address(circuit, customer(circuit, 2) + "/24");
        }
        // Frames have a label below 300, or an explicit null.
        middle = new Capture(chain.host(1), "link1", "tcp port 646 or (udp port 6635 and udp[8:4] > 0x12c000)");
        chain.start(SERVICES);
        spe = chain.node(1);
        chain.node(0).awaitUp(SERVICES.size());
        chain.node(Chain.LAST).awaitUp(SERVICES.size());
        middle.stop();
    }

    private static String customer(String circuit, int end) {
        return "10.0." + circuit.length() + "." + end;
    }

    @ParameterizedTest
    @CsvSource({"mixed", "l2tp"})
    void tcpCrossesThreeSegmentsAndSoDoesTheCircuitsState(String name) {
        Daemon receiver = east.start(Host.PYTHON, Host.script("transfer.py"), "receive", customer(name, 2))
                .awaitOutput("listening");
        String sent = west.must(Host.PYTHON, Host.script("transfer.py"), "send", customer(name, 2));
        assertThat(receiver.finish().out()).startsWith("100000000 ").isEqualTo(sent);
        assertThat(spe.counter(name + "-a", "bytes-in")).isGreaterThan(100_000_000);
        assertThat(chain.node(2).counter(name + "-z", "bytes-out")).isGreaterThan(100_000_000);

        east.ip("link set " + name + " down");
        chain.node(0).awaitState(name, "remote-faults", "circuit-receive circuit-transmit");
        east.ip("link set " + name + " up");
        chain.node(0).awaitState(name, "remote-faults", "");
    }

    @ParameterizedTest
    @CsvSource({"signalled, control-word", "type3, ttl-expiry"})
    void bfdRunsBetweenTheFarEnds(String name, String channel) {
        assertThat(chain.node(0).state(name, "vccv/selected-cc-type")).isEqualTo(channel);
        assertThat(chain.node(0).state(name, "bfd/remote-discriminator"))
                .isNotEmpty()
                .isEqualTo(chain.node(Chain.LAST).state(name, "bfd/local-discriminator"));
        assertThat(spe.state(name + "-a", "bfd/local-state")).isEmpty();
        assertThat(spe.state(name + "-a", "vccv/selection-note")).contains("BFD runs between the far ends");
    }

    @Test
    void tsharkDecodesTheSwitchingPointsAndTheTtlThatTheyGiveToTypeThree() {
        List<List<String>> mappings = middle.fields(
                "ldp.msg.tlv.type == 0x096d && !tcp.analysis.flags", "_ws.expert.message", "ldp.msg.tlv.value");
        assertThat(mappings).as("tshark's complaints").map(List::getFirst).containsOnly("");
        assertThat(mappings.toString()).contains("01040000012c" + "03040a090902" + "04040a090901");
        String label = spe.state("type3-z", "out-label");
        assertThat(middle.fields("ip.src == 10.9.9.2 && bfd && mpls.label == " + label, "mpls.ttl"))
                .contains(List.of("2"));
    }

    @Test
    void everyViewShowsTheSwitchAndThePath() {
        assertThat(spe.cli("show", "switches").out())
                .containsPattern("signalled +signalled-a +10.9.9.1 +signalled-z +10.9.9.3 +up\n");
        assertThat(spe.cli("show", "switches", "l2tp").out()).containsPattern("OAM +status only");
        assertThat(spe.cli("show", "pseudowires", "mixed-a").out()).containsPattern("Segment of +switch mixed");
        assertThat(chain.node(0).cli("show", "pseudowires", "signalled").out())
                .containsPattern("Switching PE 1 +10.9.9.2, then PW ID 301\n")
                .containsPattern("Switching PE 2 +10.9.9.3, then PW ID 302 to 10.9.9.4\n");

        String a = spe.state("signalled-a", "pw-index");
        assertThat(spe.snmp().get(SEGMENT + ".1." + a)).contains("signalled");
        assertThat(spe.snmp().get(SEGMENT + ".3." + a)).isEqualTo(spe.state("signalled-z", "pw-index"));
        assertThat(spe.snmp().get(SEGMENT + ".4." + a)).isEqualTo("1");
        String end = chain.node(0).state("signalled", "pw-index");
        assertThat(chain.node(0).snmp().get(NetSnmp.VCCVD + ".1.46.1.6." + end + ".2"))
                .isEqualTo("302");
        assertThat(spe.metric("vccvd_switch_up{a=\"signalled-a\",switch=\"signalled\",z=\"signalled-z\"}"))
                .isOne();
    }

    @Test
    void aSegmentIsRenamedInPlaceAndASwitchIsDeletedAfterADryRun() {
        Pe node = chain.node(2);
        assertThat(node.cli("rename", "spare-a", "left").all()).contains("is now");
        assertThat(node.cli("show", "switches").out()).containsPattern("spare +left +\\S+ +spare-z +\\S+ +up");
        assertThat(node.cli("delete", "left").err()).contains("it is a segment of a switch");
        assertThat(node.cli("delete", "spare", "--dry-run").out())
                .contains("it is deleted", "it leaves the switch \"spare\"");

        assertThat(node.cli("delete", "spare").out()).contains("Switch \"spare\" is deleted");
        assertThat(node.state("left", "switch")).isEmpty();

        node.edit(Chain.switches(Chain.join("spare", "left", "spare-z"))
                + Config.change("spare-z", "<enabled>false</enabled>"));
        assertThat(node.cli("show", "switches").out()).contains("down (spare-z: admin-down)");
        chain.node(0).awaitState("spare", "remote-faults", "not-forwarding");
    }

    /** The out-label of z is the in-label of a, on a tunnel that leads back to this node. */
    @Test
    void aLoopEndsByTtlAndRaisesAnAlarm() {
        spe.edit(Config.tunnels(Config.tunnel("self", Chain.address(1), Chain.address(1), "<mpls-udp/>"))
                + Config.pseudowires(
                        Config.pseudowire("ring-a", "self", 900, Config.labels(900, 902)),
                        Config.pseudowire("ring-z", "self", 901, Config.labels(901, 900)))
                + Chain.switches(Chain.join("ring", "ring-a", "ring-z")));

        chain.host(1)
                .must(
                        Host.PYTHON,
                        "-c",
                        "import socket, sys; socket.socket(2, 2).sendto(bytes.fromhex('003841ff') + bytes(64), (sys.argv[1], 6635))",
                        Chain.address(1));

        eventually(() -> assertThat(spe.cli("show", "alarms").out())
                .containsPattern("switching-loop.*ring|ring.*switching-loop"));
        Xml state = spe.netconf().get(Chain.switches("<switch><name>ring</name></switch>"));
        assertThat(state.at("//state/loop")).isEqualTo("true");
        assertThat(state.number("//state/a/packets-in")).isEqualTo(254);
        assertThat(state.number("//state/a/ttl-expired-discards")).isOne();

        spe.cli("delete", "ring");
        eventually(() -> assertThat(spe.cli("show", "alarms").out()).doesNotContain("switching-loop"));
    }

    @Test
    void theExampleShowsWhatTheManualDoes() {
        Host host = LAB.namespace();
        List<Pe> nodes = Stream.of("spe", "west", "east")
                .map(name -> new Pe(host, Needs.ROOT.resolve("examples/multi-segment/" + name + ".json")))
                .toList();

        eventually(() -> assertThat(nodes.getLast().cli("show", "bfd").out()).containsPattern("blue .* up "));

        eventually(() -> assertThat(Lab.read(Needs.ROOT.resolve("docs/multi-segment.md")))
                .contains("/tmp/spe\n"
                        + nodes.getFirst().cli("show", "switches", "blue").out() + "```"));
        nodes.forEach(node -> node.daemon().close());
    }

    @Test
    void frrIsTheFarEnd() {
        Host router = LAB.namespace();
        chain.host(1).link("frr", router, "core");
        chain.host(1).address("frr", "10.8.0.1/24");
        router.address("core", "10.8.0.2/24");
        router.ip("route add default via 10.8.0.1");
        router.ip("tuntap add mpw0 mode tap");
        router.ip("link set mpw0 up");
        Frr frr = new Frr(router, """
                mpls ldp
                 router-id 10.8.0.2
                 address-family ipv4
                  discovery transport-address 10.8.0.2
                 exit-address-family
                exit
                l2vpn FAR type vpls
                 mtu 1600
                 member pseudowire mpw0
                  neighbor lsr-id 10.9.9.2
                  pw-id 702
                 exit
                exit
                """);
        Pe near = chain.node(0);
        near.edit(Config.pseudowires(Config.pseudowire("frr", "t0", 701, "<ldp/><mtu>1600</mtu>")));
        spe.edit(Config.tunnels(Config.tunnel("frr", Chain.address(1), "10.8.0.2", "<mpls-udp/>"))
                + Config.pseudowires(
                        Config.pseudowire("frr-a", "t0", 701, "<ldp/>"),
                        Config.pseudowire("frr-z", "frr", 702, "<ldp/>"))
                + Chain.switches(Chain.join("frr", "frr-a", "frr-z")));

        frr.await(() -> assertThat(frr.vtysh("show l2vpn atom binding"))
                .containsPattern("(?s)Local Label: +%s\\s.*Remote Label: +%s\\s+Cbit: 1.*MTU: 1600"
                        .formatted(spe.state("frr-z", "out-label"), spe.state("frr-z", "in-label"))));
        near.awaitState("frr", "signalling/remote-mtu", "1600");
        assertThat(near.state("frr", "switching-point/next-address")).isEqualTo("10.8.0.2");
        assertThat(near.state("frr", "switching-point/next-pw-id")).isEqualTo("702");
        eventually(() -> assertThat(near.state("frr", "remote-faults")).isEqualTo(spe.state("frr-z", "remote-faults")));

        frr.vtysh("configure terminal", "l2vpn FAR type vpls", "member pseudowire mpw0", "control-word exclude");
        frr.await(() -> assertThat(near.state("frr", "signalling/control-word")).isEqualTo("false"));

        frr.vtysh("configure terminal", "no l2vpn FAR type vpls");
        near.awaitState("frr", "down-reason", "not-signalled");
    }
}
