package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static io.vccvd.tests.lab.Wait.until;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Frames;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Trapd;
import io.vccvd.tests.lab.Xml;
import io.vccvd.tests.lab.Yanglint;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Five agents, 127.0.0.1 to 127.0.0.5, with the LSPs "east" and "west" across them. The last link is Ethernet and the
 * others are UDP. A node expects 100 × its own number + its neighbour's as the label of east, and 1000 more of west.
 */
@SideBySide
class MplsTpIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final String TRAP = NetSnmp.VCCVD + ".0.";
    private static final String TRACE = NetSnmp.VCCVD + ".1.13.1.";
    private static final String TIMERS = Config.timers(100_000, 20).replaceAll("</?bfd>", "");
    private static final String ROUTE =
            "1 127.0.0.2 201 203 2 127.0.0.3 302 304 3 127.0.0.4 403 405 4 127.0.0.5 504 - success";

    /** Only a trace that is meant to time out is given less. */
    private static final String PATIENT = "<timeout>30000</timeout>";

    private static final List<Pe> NODES = new ArrayList<>();
    private static final Set<Integer> CHANGED = new HashSet<>();
    private static Host core;
    private static Host near;
    private static Host far;
    private static Trapd traps;

    @BeforeAll
    static void start() {
        core = LAB.namespace();
        near = LAB.namespace();
        far = LAB.namespace();
        core.ip(
                "link add e4 address 02:00:00:00:00:04 mtu 1600 type veth peer name e5 address 02:00:00:00:00:05 mtu 1600");
        Stream.of("e4", "e5").forEach(device -> core.ip("link set " + device + " up"));
        core.link("ac1", near, "eth0");
        core.link("ac5", far, "eth0");
        near.address("eth0", "198.51.100.1/24");
        far.address("eth0", "198.51.100.2/24");
        traps = new Trapd(core);
        IntStream.rangeClosed(1, 5)
                .forEach(node -> NODES.add(new Pe(
                        core, traps.target(), tunnels(node) + mplsTp(node) + pseudowire(node), "--no-udp-offload")));
        awaitUp();
    }

    @AfterEach
    void repair() {
        CHANGED.forEach(node -> node(node).edit(mplsTp(node).replaceFirst(">", " " + Config.NC + "='replace'>")));
        CHANGED.clear();
        awaitUp();
    }

    @Test
    void aCaptureShowsFiveMessagesForOnePassAndEightHopByHop() {
        assertThat(Stream.of("one-pass", "hop-by-hop").map(method -> {
                    Capture capture = new Capture(core, "any", "udp port 6635 or (ether proto 0x8847 and inbound)");
                    Host.Result trace = node(1).cli("trace", "east", "--method", method, "--timeout", 30_000);
                    assertThat(trace.status()).as(trace.all()).isZero();
                    assertThat(trace.out().replaceAll("\\s+", " ")).contains(ROUTE);
                    // CC keeps flowing, so packets after the reply show that the file has it.
                    int seen = capture.frames().size();
                    until("the capture has caught up", () -> capture.frames().size() > seen + 50);
                    return capture.stop().fields("pwach.channel_type == 0x7ff8", "data.data").stream()
                            .distinct()
                            .count();
                }))
                .containsExactly(5L, 8L);
    }

    @Test
    void eachCauseComesFromTheNodeThatFoundIt() {
        assertFailure("lsp-not-found", 3, 3, east("<lsp-number>2</lsp-number>"));
        assertFailure("authentication-failed", 4, 4, "<route-verification><key>sesame</key></route-verification>");
        assertFailure("downstream-not-set-up", 3, 3, towardZ("to4", 304, 0));
        assertFailure("downstream-not-set-up", 5, 4, towardZ("to5", 405, 999));
        assertFailure("upstream-not-set-up", 2, 2, towardZ("to3", 0, 302));
        assertFailure("neither-direction-set-up", 4, 4, east("<toward-z " + Config.NC + "='delete'/>"));
        // Requests now skip the third node, and replies do not.
        assertFailure("record-missing", 3, 2, towardZ("to4", 203, 403));
        traps.await(TRAP + 15, "\"east\"", TRACE + "8.1 = INTEGER: 8", "7F 00 00 03");
    }

    /** No agent sends these, so they are written out here, with a TTL that expires at the third node. */
    @ParameterizedTest
    @CsvSource({"02000100 0000 0034, '', 0102", "01000100 0000 003a, 0063 0002 beef, 0103"})
    void aMalformedRequestAndAnUnknownTlvAreAnswered(String header, String extra, String codes) {
        String source = "0001 0008 0001 0004 7f000001";
        String lsp = "0003 0018 00000000 7f000001 0001 0001 00000000 7f000005 0001 0000";
        Capture capture = new Capture(core, "lo", "udp port 6635 and dst 127.0.0.1 and udp[16:4] = 0x10007ff8");
        core.must(
                Host.PYTHON,
                "-c",
                "import socket, sys; s = socket.socket(type=socket.SOCK_DGRAM); s.bind(('127.0.0.1', 0)); s.sendto(bytes.fromhex(sys.argv[1]), ('127.0.0.2', 6635))",
                "000c9002 0000d101 10007ff8" + header + "cafef00d 00000001" + source + "0002 0008 0001 0004 7f000005"
                        + lsp + extra);

        eventually(() -> assertThat(capture.frames())
                .singleElement()
                .asString()
                .matches((".*01010100" + codes
                                + "....cafef00d 00000001 0001 0008 0001 0004 7f000003 0002 0008 0001 0004 7f000001"
                                + lsp + extra)
                        .replace(" ", "")));
        capture.stop();
    }

    @Test
    void aLoopIsReportedWithItsMembers() {
        change(4, towardZ("to2", 405, 201));

        Xml result = trace("<timeout>3000</timeout>");

        assertThat(result.at("//outcome")).isEqualTo("loop");
        assertThat(result.all("//loop-member")).containsExactly("127.0.0.2", "127.0.0.3", "127.0.0.4");
        assertThat(Stream.of(2, 3, 4)
                        .mapToLong(node -> Long.parseLong(state(node, "east", "counters/too-big-discards")))
                        .sum())
                .isEqualTo(1);
    }

    @Test
    void aHopThatDoesNotUnderstandCountsItAndIsNamed() {
        change(3, "<route-verification><enabled>false</enabled></route-verification>");

        Host.Result trace = node(1).cli("trace", "east", "--timeout", 2000);

        assertThat(trace.status()).isEqualTo(1);
        assertThat(trace.out()).contains("hop by hop", "silent-hop: hop 2, 127.0.0.3, ignores route verification");
        assertThat(node(3).snmp().get(NetSnmp.VCCVD + ".1.12.1.24.1")).isEqualTo("3");
    }

    @Test
    void crossedLspsRaiseMisConnectivityAndDeliverNothing() {
        Capture delivered = new Capture(far, "eth0", "ether proto 0x88b5");
        List<String> frame = List.of("ffffffffffff02000000000188b5" + "00".repeat(46));
        // Each now ends where the other should, so that the near customer's frames come out of west at the far end.
        change(
                3,
                east("<toward-z><out-label>1403</out-label></toward-z>")
                        + "<lsp><name>west</name><toward-z><out-label>403</out-label></toward-z></lsp>");
        node(5).edit(Config.change("blue", "<tunnel>west</tunnel>"));

        traps.await(TRAP + 13, "\"west\"", "LSP MEP 0::127.0.0.1::1::1");
        traps.await(TRAP + 11, "\"east\"", "INTEGER: 15");
        long before = node(5).counter("blue", "packets-in") + node(5).counter("blue", "vccv-in");
        long discarded = Long.parseLong(state(5, "west", "counters/mis-connectivity-discards"));
        Frames.send(near, "eth0", frame, 200);

        eventually(() -> assertThat(Long.parseLong(state(5, "west", "counters/mis-connectivity-discards")))
                .isGreaterThanOrEqualTo(discarded + 200));
        assertThat(node(5).counter("blue", "packets-in") + node(5).counter("blue", "vccv-in"))
                .isEqualTo(before);
        assertThat(delivered.stop().frames()).isEmpty();
        assertThat(node(5).cli("show", "lsps", "west").out())
                .contains("down (mis-connectivity)", "Receives", "LSP MEP 0::127.0.0.1::1::1");
        assertThat(state(1, "west", "bfd/remote-diagnostic")).isEqualTo("mis-connectivity-defect");
        node(5).edit(Config.change("blue", "<tunnel>east</tunnel>"));
    }

    @Test
    void framesCrossTheLspAndTsharkDecodesItsOam() {
        Needs.packages("iputils-ping");
        Capture capture = new Capture(core, "e5", "");
        assertThat(near.must("ping", "-c", "3", "-i", "0.05", "-s", "1472", "-M", "do", "198.51.100.2"))
                .contains("3 received");
        for (String encapsulation : List.of("non-ip", "ip-ach", "ip")) {
            String form = "<encapsulation>" + encapsulation + "</encapsulation>" + PATIENT;
            assertThat(trace("<method>echo</method>" + form).all("//out-label")).containsExactly("302", "403", "504");
            assertThat(trace(form).all("//downstream-label")).containsExactly("203", "304", "405");
        }
        assertThat(node(1).cli("ping", "--lsp", "east", "--ttl", 2, "-c", 1, "--json")
                        .out())
                .contains("\"return-code\": 8");
        Stream.of("<without-ip>true</without-ip>", "")
                .forEach(form -> assertThat(node(1).netconf()
                                .action("blue", "<ping><count>1</count>" + form + "</ping>")
                                .at("//received"))
                        .isEqualTo("1"));
        eventually(() -> assertThat(capture.fields(
                        "bfd.mep.type", "bfd.mep.type", "bfd.mep.node.id", "bfd.mep.tunnel.no", "bfd.mep.ac.id"))
                .contains(
                        List.of("1", "127.0.0.1", "1", ""),
                        List.of("1", "127.0.0.5", "2", ""),
                        List.of("2", "127.0.0.1", "", "1")));

        capture.stop().assertNothingMalformed(List.of());
        assertThat(capture.fields("pwach.channel_type == 0x22 && bfd.sta == 3", "mpls.label"))
                .contains(List.of("504,13"), List.of("405,13"), List.of("504,1000"));
        assertThat(capture
                        .fields(
                                "mpls_echo.msg_type == 1",
                                "mpls.label",
                                "pwach.channel_type",
                                "ip.ttl",
                                "mpls_echo.tlv.fec.type",
                                "mpls_echo.lspping.tlv.dst.nid",
                                "mpls_echo.flag_r")
                        .stream()
                        .map(fields -> String.join(" ", fields)))
                .contains(
                        "504,13 0x0025  22 127.0.0.5 1",
                        "504,13 0x0021 1 22 127.0.0.5 1",
                        "504  1 22 127.0.0.5 1",
                        "504,1000 0x0025  23 127.0.0.5 1",
                        "504,1000 0x0021 1 23 127.0.0.5 1");
        assertThat(capture.fields("mpls_echo.tlv.dd_map.addr_type == 5", "mpls_echo.subtlv.label"))
                .hasSize(3)
                .containsOnly(List.of("504"));
        assertThat(capture.fields(
                        "mpls_echo.msg_type == 2 && mpls_echo.tlv.type == 16",
                        "mpls_echo.return_code",
                        "mpls_echo.lspping.tlv.src.addr.nid"))
                .hasSize(5)
                .containsOnly(List.of("3", "127.0.0.5"));
    }

    @Test
    void anSnmpSetStartsATraceAndTheMibsShowItsResult() {
        NetSnmp snmp = node(1).snmp();
        assertThat(snmp.set(
                        TRACE + "6.2",
                        "i",
                        1,
                        TRACE + "4.2",
                        "u",
                        0x7F00_0003,
                        TRACE + "2.2",
                        "i",
                        2,
                        TRACE + "5.2",
                        "u",
                        30_000))
                .isEqualTo("ok");

        traps.await(TRAP + 14, "\"west\"", "the route to 127.0.0.3 is verified");
        assertThat(snmp.walk(NetSnmp.VCCVD + ".1.14.1.5.2"))
                .extracting(line -> line.replaceFirst(".*: ", ""))
                .containsExactly("1201", "1302");
        assertThat(snmp.get(NetSnmp.BFD + ".11." + snmp.get(NetSnmp.VCCVD + ".1.12.1.17.2")))
                .isEqualTo("4");
        assertThat(snmp.set(NetSnmp.BFD + ".28.4000000002", "u", 5)).startsWith("notWritable");
        assertThat(snmp.set(TRACE + "5.2", "u", 0)).startsWith("wrongValue");
        assertThat(node(3).snmp().set(TRACE + "6.1", "i", 1)).as("in transit").startsWith("noCreation");
        assertThat(node(3).cli("trace", "east").err()).contains("in transit");
    }

    @Test
    void aScheduleNotifiesAChangedRouteAndRaisesAnAlarm() {
        Ncclient events = node(1).login("admin").subscribe();
        change(1, east("<schedule><interval>1</interval>" + PATIENT + "</schedule>"));
        events.awaitNotification("//lsp-traced[outcome='success']");
        change(3, east("<toward-a><in-label>333</in-label></toward-a>"));

        events.awaitNotification(
                "//alarm-notification[alarm-type-id='route-verification-failed' and perceived-severity='minor']");
        change(2, east("<toward-z><out-label>333</out-label></toward-z>"));
        Xml changed = events.awaitNotification("//route-change");
        events.awaitNotification(
                "//alarm-notification[alarm-type-id='route-verification-failed' and perceived-severity='cleared']");

        assertThat(changed.all("//upstream-label")).containsExactly("201", "333", "403", "504");
        traps.await(TRAP + 16, "\"east\"");
        Yanglint yanglint = new Yanglint(node(1));
        yanglint.assertAccepts("nc-notif", changed.toString());
        yanglint.assertAccepts("get", node(1).netconf().call("m.get()").data());
    }

    private void assertFailure(String cause, int finder, int changed, String change) {
        change(changed, change);
        Xml result = trace("<operation>record-and-check</operation>" + PATIENT);
        assertThat(List.of(result.at("//outcome"), result.at("//cause"), result.at("//node")))
                .containsExactly("failure", cause, address(finder));
        node(changed).edit(mplsTp(changed).replaceFirst(">", " " + Config.NC + "='replace'>"));
    }

    private static Xml trace(String input) {
        return node(1).netconf()
                .rpc("<action xmlns='urn:ietf:params:xml:ns:yang:1'>" + within(east("<trace>" + input + "</trace>"))
                        + "</action>")
                .assertOk();
    }

    private static void change(int node, String content) {
        CHANGED.add(node);
        node(node).edit(within(content));
    }

    private static void awaitUp() {
        for (int end : List.of(1, 5)) {
            Stream.of("east", "west")
                    .forEach(lsp -> eventually(
                            () -> assertThat(state(end, lsp, "oper-status")).isEqualTo("up")));
            node(end).awaitUp(1);
        }
    }

    private static String state(int node, String lsp, String leaf) {
        return node(node)
                .netconf()
                .get(within("<lsp><name>" + lsp + "</name><state/></lsp>"))
                .at("//state/" + leaf);
    }

    private static String towardZ(String tunnel, int in, int out) {
        return east(Config.side("z", tunnel, in, out).replaceFirst(">", " " + Config.NC + "='replace'>"));
    }

    private static String east(String content) {
        return "<lsp><name>east</name>" + content + "</lsp>";
    }

    private static String within(String content) {
        return "<mpls-tp xmlns='urn:vccvd:mpls-tp'>" + content + "</mpls-tp>";
    }

    /** The second and the fourth node have a tunnel between them too, for mistakes to use. */
    private static String tunnels(int node) {
        Stream<String> links = IntStream.of(node - 1, node + 1, node % 2 == 0 ? 6 - node : 0)
                .filter(other -> other >= 1 && other <= 5)
                .mapToObj(other -> Config.tunnel(
                        "to" + other,
                        address(node),
                        address(other),
                        node + other == 9
                                ? "<mpls-ethernet><interface>e%d</interface><next-hop-mac>02:00:00:00:00:0%d</next-hop-mac></mpls-ethernet>"
                                        .formatted(node, other)
                                : "<mpls-udp/>"));
        Stream<String> lsps = Stream.of("east", "west")
                .filter(_ -> isEnd(node))
                .map(lsp -> Config.tunnel(
                        lsp, address(node), address(6 - node), "<mpls-tp><lsp>" + lsp + "</lsp></mpls-tp>"));
        return Config.tunnels(Stream.concat(links, lsps).toArray(String[]::new));
    }

    private static String mplsTp(int node) {
        return Config.mplsTp(
                address(node),
                "<route-verification><enabled>true</enabled></route-verification>" + lsp(node, "east", 1, 0)
                        + lsp(node, "west", 2, 1000));
    }

    private static String lsp(int node, String name, int tunnelNumber, int firstLabel) {
        String sides = IntStream.of(node - 1, node + 1)
                .filter(other -> other >= 1 && other <= 5)
                .mapToObj(other -> Config.side(
                        other < node ? "a" : "z",
                        "to" + other,
                        firstLabel + 100 * node + other,
                        firstLabel + 100 * other + node))
                .collect(joining());
        return Config.lsp(
                name,
                address(1),
                address(5),
                tunnelNumber,
                sides + (isEnd(node) ? "<cc-cv>" + TIMERS + "</cc-cv>" : ""));
    }

    private static String pseudowire(int node) {
        String end = "<%1$s><node-id>127.0.0.%2$d</node-id><ac-id>%2$d</ac-id></%1$s>";
        String names = "<mpls-tp>" + end.formatted("local", node) + end.formatted("remote", 6 - node)
                + "<cc-cv>true</cc-cv></mpls-tp></vccv>";
        return isEnd(node)
                ? Config.pseudowires(Config.pseudowire(
                        "blue",
                        "east",
                        100,
                        Config.labels(1000, 1000)
                                + Config.circuit("ac" + node, "")
                                + Config.bfd("lsp-ping bfd-ach", 100_000, 20).replace("</vccv>", names)))
                : "";
    }

    private static boolean isEnd(int node) {
        return node == 1 || node == 5;
    }

    private static Pe node(int number) {
        return NODES.get(number - 1);
    }

    private static String address(int node) {
        return "127.0.0." + node;
    }
}
