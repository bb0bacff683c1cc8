package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Frames;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Flow labels, source ports for flows, and 802.1ad circuits, between two agents that start from examples/flows. */
@SideBySide
class FlowsIT {
    /** With zeros in the destination, tshark would guess that there is no control word. */
    private static final String MACS = "02ffffffff02020000000001";

    private static final String BLUE_AT_A = "88a800648100000a";
    private static final String BLUE_AT_B = "88a800c881000014";
    private static final String BOTH_WAYS = "<flow-label><transmit>true</transmit><receive>true</receive></flow-label>";
    private static final String OURS = "ether src 02:00:00:00:00:01";
    private static final String ENET = ".1.3.6.1.2.1.180.1.1.1";
    private static final int FLOWS = 200;

    @RegisterExtension
    static final Lab LAB = new Lab();

    private static Core core;
    private static Host customerOfA;
    private static Host customerOfB;
    private static Pe a;
    private static Pe b;
    private static Capture signalling;

    @BeforeAll
    static void start() {
        core = Core.of(LAB).withoutOffloads();
        // What older kernels allow a socket's program. There a namespace has no such setting, and this does nothing.
        core.a().run("sysctl", "net.core.optmem_max=20480");
        customerOfA = customerOf(core.a());
        customerOfB = customerOf(core.b());
        signalling = new Capture(core.a(), "core", "tcp port 646");
        a = new Pe(core.a(), "", example("pe1.xml"), "--metrics", "127.0.0.1:0", "--metrics-per-pseudowire");
        b = new Pe(core.b(), example("pe2.xml"));
        String shared = Config.pseudowires(
                Config.pseudowire("plain", 1001, circuit(0, 5) + Config.BFD),
                Config.pseudowire(
                        "six",
                        "t6",
                        1002,
                        Config.labels(1002, 1002) + circuit(6, 0) + Config.BFD
                                + "<load-balancing><udp-source-port>per-flow</udp-source-port></load-balancing>"),
                Config.pseudowire("odd", 1003, circuit(7, 7) + BOTH_WAYS + Config.bfd("lsp-ping bfd-ach", 100_000, 3)));
        a.edit(Config.tunnels(Config.tunnel("t6", Core.A6, Core.B6, "<mpls-udp/>")) + shared);
        b.edit(Config.tunnels(Config.tunnel("t6", Core.B6, Core.A6, "<mpls-udp/>")) + shared);
        a.awaitUp(4);
        b.awaitUp(4);
    }

    private static Host customerOf(Host pe) {
        Host customer = LAB.namespace();
        pe.link("eth1", customer, "eth0");
        pe.ip("link set eth1 mtu 1504");
        customer.ip("link set eth0 mtu 1508");
        return customer;
    }

    private static String example(String name) {
        return Lab.read(Needs.ROOT.resolve("examples/flows/" + name))
                .replaceFirst("(?s).*<config [^>]*>(.*)</config>", "$1");
    }

    private static String circuit(int outer, int inner) {
        return Config.circuit(
                "eth1",
                (outer == 0 ? "" : "<outer-vlan-id>" + outer + "</outer-vlan-id>")
                        + (inner == 0 ? "" : "<vlan-id>" + inner + "</vlan-id>"));
    }

    /** Three numbered datagrams of each flow, in two sizes. The flow's number is in the UDP source port. */
    private static List<String> datagrams(String tags) {
        return IntStream.range(0, 3 * FLOWS)
                .mapToObj(number -> {
                    int size = number / FLOWS == 1 ? 64 : 32;
                    int sum = 0x4500 + 28 + size + 0x4011 + 2 * 0x0a00 + 3;
                    return MACS
                            + tags
                            + "08004500%04x000000004011%04x0a0000010a000002%04x0009%04x0000%08x"
                                    .formatted(28 + size, ~sum & 0xFFFF, 61_000 + number % FLOWS, 8 + size, number)
                            + "00".repeat(size - 4);
                })
                .toList();
    }

    /** Sends the flows across, sees that each arrives whole and in order, and returns what the core carried from A. */
    private static Capture cross(String tagsAtA, String tagsAtB, String pseudowire) {
        Capture wire = new Capture(core.b(), "core", "udp port 6635 and (src " + Core.A + " or src " + Core.A6 + ")");
        Capture far = new Capture(customerOfB, "eth0", OURS);
        Frames.send(customerOfA, "eth0", datagrams(tagsAtA));
        eventually(() -> assertThat(far.frames()).hasSize(3 * FLOWS));
        assertThat(byFlow(far.stop().frames(), tagsAtB)).isEqualTo(byFlow(datagrams(tagsAtB), tagsAtB));
        String label = "%05x".formatted(Integer.parseInt(a.state(pseudowire, "out-label")));
        eventually(() -> {
            assertThat(wire.frames()).filteredOn(frame -> frame.contains(MACS)).hasSize(3 * FLOWS);
            assertThat(wire.frames()).anyMatch(frame -> frame.matches(".*" + label + "[cd]ff(.{8})?10000007.*"));
        });
        return wire.stop();
    }

    private static Map<String, List<String>> byFlow(List<String> frames, String tags) {
        int port = MACS.length() + tags.length() + 44;
        return frames.stream().collect(groupingBy(frame -> frame.substring(port, port + 4)));
    }

    /** A field's values for each of the customer's flows, as tshark reads them. */
    private static Map<String, Set<String>> ofEachFlow(List<List<String>> rows, int column) {
        return rows.stream()
                .filter(row -> row.getFirst().contains(","))
                .collect(groupingBy(
                        row -> row.getFirst().split(",", -1)[1],
                        mapping(row -> row.get(column).replaceFirst(column == 0 ? ",.*" : ".*,", ""), toSet())));
    }

    /** The source ports, the labels, their S bits, TTLs and traffic classes, and the BFD state, of one label's packets. */
    private static List<List<String>> packetsOf(Capture wire, String label) {
        return wire.fields(
                "mpls.label#1 == " + label + " && !_ws.malformed && !(_ws.expert.severity >= warning)",
                "udp.srcport",
                "mpls.label",
                "mpls.bottom",
                "mpls.ttl",
                "mpls.exp",
                "bfd.sta");
    }

    private static Set<String> portsOfBfd(List<List<String>> rows) {
        return rows.stream()
                .filter(row -> !row.getLast().isEmpty())
                .map(List::getFirst)
                .collect(toSet());
    }

    private static void assertSpreadOverSixteenPorts(List<List<String>> rows) {
        Map<String, Set<String>> ports = ofEachFlow(rows, 0);
        assertThat(ports.values()).hasSize(FLOWS).allMatch(one -> one.size() == 1);
        assertThat(ports.values().stream().flatMap(Set::stream).distinct())
                .hasSize(16)
                .containsAll(portsOfBfd(rows))
                .allMatch(port -> Integer.parseInt(port) >= 49_152);
        assertThat(portsOfBfd(rows)).hasSize(1);
    }

    @Test
    void eachFlowHasALabelAndASourcePortOfItsOwn() {
        String label = a.state("blue", "out-label");
        List<List<String>> rows = packetsOf(cross(BLUE_AT_A, BLUE_AT_B, "blue"), label);
        assertSpreadOverSixteenPorts(rows);
        assertThat(ofEachFlow(rows, 1).values())
                .allMatch(one -> one.size() == 1)
                .doesNotHaveDuplicates();
        assertThat(rows)
                .allSatisfy(row -> assertThat(row.subList(2, 5))
                        .containsExactly("0,1", "255,1", row.getLast().isEmpty() ? "0,0" : "6,0"));
    }

    @Test
    void sourcePortsNeedNoFlowLabelAndWorkOverIpv6() {
        List<List<String>> rows = packetsOf(cross("88a80006", "88a80006", "six"), "1002");
        assertSpreadOverSixteenPorts(rows);
        assertThat(rows).allMatch(row -> row.get(1).equals("1002"));
    }

    @Test
    void aPseudowireThatAsksForNothingKeepsThePortOfItsOam() {
        List<List<String>> rows = packetsOf(cross("81000005", "81000005", "plain"), "1001");
        assertThat(ofEachFlow(rows, 0).values()).hasSize(FLOWS).containsOnly(portsOfBfd(rows));
    }

    @Test
    void ldpCarriesTheTAndRBits() {
        String subTlv = "ldp.msg.tlv.fec.vc.intparam.flowlabel";
        assertThat(signalling
                        .stop()
                        .fields(subTlv + ".t", "ip.src", subTlv + ".t", subTlv + ".r", "_ws.expert.message"))
                .map(row -> String.join(" ", row).replace("True", "1").strip())
                .containsOnly(Core.A + " 1 1", Core.B + " 1 1");
    }

    @Test
    void aLargeSegmentUnderTwoTagsIsCutIntoFullFrames() {
        Capture far = new Capture(customerOfB, "eth0", OURS);
        String headers =
                "0800 4500%04x 00014000 40060000 0a000001 0a000002 c0000009 00000001 00000001 5010ffff 00000000"
                        .formatted(40 + 3 * 1460)
                        .replace(" ", "");
        customerOfA.must(
                Host.PYTHON,
                Host.script("send_unfinished.py"),
                "eth0",
                MACS + BLUE_AT_A + headers + "5a".repeat(3 * 1460),
                42,
                1460);
        eventually(() -> assertThat(far.frames()).hasSize(3));
        assertThat(far.stop()
                        .fields(
                                "ip.checksum.status == 1 && tcp.checksum.status == 1",
                                List.of("-o", "tcp.check_checksum:TRUE"),
                                "ieee8021ad.id",
                                "vlan.id",
                                "ip.len",
                                "tcp.seq_raw"))
                .map(row -> String.join(" ", row))
                .containsExactly("200 20 1500 1", "200 20 1500 1461", "200 20 1500 2921");
    }

    @Test
    void staticEndsThatDisagreeSayWhyAndDeliverNothing() {
        String index = b.state("odd", "pw-index");
        assertThat(b.snmp().set(NetSnmp.VCCVD + ".1.65.1.2." + index, "i", 2)).isEqualTo("ok");
        long before = b.counter("odd", "flow-label-mismatch-discards");
        Frames.send(customerOfA, "eth0", datagrams("88a8000781000007"));
        eventually(() -> assertThat(Long.parseLong(b.snmp().get(NetSnmp.VCCVD + ".1.2.1.28." + index)))
                .isGreaterThanOrEqualTo(before + 3 * FLOWS));
        assertThat(b.counter("odd", "packets-in")).isZero();
        assertThat(b.cli("show", "pseudowires", "odd").out())
                .contains("odd is down", "flow-label receive here is the same as transmit at the peer");
        Host.Result verdict = b.cli("verify", "odd");
        assertThat(verdict.status()).isOne();
        assertThat(verdict.out())
                .contains("flow-label-mismatch", "the peer sends a flow label, and this end expects none");
    }

    @Test
    void everyViewShowsTheTagsAndTheFlows() {
        Frames.send(customerOfA, "eth0", List.of(MACS + "88a800648100000b88b5" + "00".repeat(46)));
        assertThat(a.cli("show", "counters").out()).containsPattern("unknown-vlan +two-vlan-ids 100.11 +port eth1");
        assertThat(a.cli("show", "pseudowires", "--outer-vlan", 100, "--vlan", 10)
                        .out())
                .containsPattern("blue .* eth1 +100.10 ")
                .hasLineCount(2);
        assertThat(a.cli("show", "pseudowires", "--vlan", 6).out())
                .containsPattern("six .* eth1 +6\\.\\* ")
                .hasLineCount(2);
        List<String> lines = a.cli("show", "pseudowires", "blue")
                .out()
                .lines()
                .filter(line -> line.matches(" +(Circuit|Flow label|UDP source port) .*"))
                .toList();
        assertThat(lines).hasSize(4);
        assertThat(Lab.read(Needs.ROOT.resolve("docs/flows.md")))
                .containsIgnoringWhitespaces(lines.toArray(String[]::new));
        assertThat(a.metric("vccvd_pseudowire_flow_label{pseudowire=\"blue\",direction=\"out\"}"))
                .isOne();

        String blue = "." + a.state("blue", "pw-index");
        String six = "." + a.state("six", "pw-index");
        int circuit = Integer.parseInt(a.state("blue", "if-index")) + 1;
        assertThat(Stream.of(
                                NetSnmp.VCCVD + ".1.66.1.1" + blue,
                                NetSnmp.VCCVD + ".1.66.1.2" + blue,
                                NetSnmp.VCCVD + ".1.66.1.3" + blue,
                                NetSnmp.VCCVD + ".1.67.1.1" + blue,
                                ".1.3.6.1.2.1.31.1.1.1.1." + circuit,
                                ".1.3.6.1.2.1.2.2.1.3." + circuit,
                                ENET + ".3" + blue + ".1",
                                ENET + ".4" + blue + ".1",
                                ENET + ".3" + six + ".1",
                                ENET + ".4" + six + ".1")
                        .map(a.snmp()::get))
                .containsExactly("C0", "C0", "16", "100", "eth1.100.10", "135", "0", "10", "5", "6");
    }
}
