package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Trapd;
import io.vccvd.tests.lab.Xml;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Pings, traces and verify on pseudowires of three segments across four nodes (RFC 6073 §9.6). */
@SideBySide
class TraceIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final String TRACE = NetSnmp.VCCVD + ".1.70.1.";
    private static final String SEGMENT = NetSnmp.VCCVD + ".1.72.1.";

    /** Only a trace that is meant to time out is given less. */
    private static final String PATIENT = "<timeout>30000</timeout>";

    private static final List<Chain.Service> SERVICES = List.of(
            new Chain.Service("blue", 100, "ldp ethernet static", "", ""),
            new Chain.Service(
                    "type3",
                    200,
                    "static static static",
                    "<control-word>false</control-word>",
                    "<vccv><cc-types>ttl-expiry</cc-types></vccv>"));

    private static Chain chain;
    private static Pe west;
    private static Trapd traps;

    @BeforeAll
    static void start() {
        chain = new Chain(LAB).start(SERVICES);
        west = chain.node(0);
        traps = new Trapd(chain.host(0));
        for (int node = 0; node <= Chain.LAST; node++) {
            chain.node(node)
                    .edit(Config.mplsTp(
                            Chain.address(node), "<route-verification><enabled>true</enabled></route-verification>"));
        }
        west.edit(Config.snmp(traps.target()));
        west.awaitUp(SERVICES.size());
        chain.node(Chain.LAST).awaitUp(SERVICES.size());
        eventually(() -> assertThat(trace(west, "blue", "").at("//outcome")).isEqualTo("success"));
    }

    private static Xml trace(Pe from, String name, String input) {
        return from.netconf().action(name, "<trace>" + input + "</trace>");
    }

    private static String words(Host.Result result) {
        return result.all().replaceAll("\\s+", " ");
    }

    @Test
    void eachCutSegmentIsNamedFromEitherEnd() {
        for (int link = 0; link < Chain.LAST; link++) {
            chain.cut(link, true);
            try {
                assertBroken(west, "blue", link + 1, 100 + link);
                assertBroken(chain.node(Chain.LAST), "blue", Chain.LAST - link, 100 + link);
                assertBroken(west, "type3", link + 1, 200 + link);
            } finally {
                chain.cut(link, false);
            }
        }
    }

    /** A busy machine can make a sound segment miss so short a timeout. */
    private static void assertBroken(Pe from, String name, int number, int pwId) {
        eventually(() -> {
            Xml result = trace(from, name, "<method>echo</method><timeout>100</timeout>");
            assertThat(result.at("//broken-segment")).as("%s", result).isEqualTo(String.valueOf(number));
            assertThat(result.all("//segment/status"))
                    .hasSize(number)
                    .endsWith("broken")
                    .doesNotContain("unknown");
            assertThat(result.at("//detail")).startsWith("segment " + number + " (PW ID " + pwId + ", from ");
        });
    }

    @Test
    void theCommandsNameEachSegmentAndFailWithOne() {
        Host.Result sound = west.cli("trace", "blue", "-W", 30_000);
        assertThat(sound.status()).as(sound.all()).isZero();
        assertThat(words(sound))
                .containsPattern("1 10.9.9.1 10.9.9.2 PW ID 100 works 10.9.9.2 \\d+ 101 "
                        + "2 10.9.9.2 10.9.9.3 PW ID 101 works 10.9.9.3 101 102 "
                        + "3 10.9.9.3 10.9.9.4 PW ID 102 works 10.9.9.4 102 - success: all 3 segments");
        assertThat(west.cli("ping", "type3", "--ttl", 2, "-c", 1, "--json").out())
                .containsPattern("return-code\": 8");
        chain.node(2).edit(Config.change("type3-z", "<enabled>false</enabled>"));
        try {
            Host.Result broken = west.cli("trace", "type3", "-W", 30_000, "--json");
            assertThat(broken.status()).isOne();
            assertThat(broken.out()).containsPattern("broken-segment\": 3").contains("10.9.9.3 has it disabled");
        } finally {
            chain.node(2).edit(Config.change("type3-z", "<enabled>true</enabled>"));
        }
    }

    @Test
    void anLspOfTheSameNameIsTakenFirst() {
        String lsp = Config.lsp("blue", Chain.address(0), Chain.address(1), 99, "");
        west.edit(Config.mplsTp(Chain.address(0), lsp));
        try {
            assertThat(west.cli("trace", "blue").err()).contains("the LSP needs an in-label");
            assertThat(west.cli("trace", "blue", "--pseudowire", "-W", 30_000).out())
                    .contains("PW ID 102");
        } finally {
            west.edit(Config.mplsTp(Chain.address(0), "<lsp " + Config.NC + "='delete'><name>blue</name></lsp>"));
        }
    }

    @Test
    void verifyPassesEndToEndAndFindsNothingCrossed() {
        for (Chain.Service service : SERVICES) {
            west.awaitState(service.name(), "oper-status", "up");
            Xml report = west.netconf().action(service.name(), "<verify/>");
            assertThat(report.all("//check[result='pass']/name"))
                    .as("%s", report)
                    .contains("settings", "transmit", "receive", "ping", "far-end", "full-size-frame");
            assertThat(report.at("//check[name='far-end']/detail"))
                    .isEqualTo("10.9.9.4, 3 segments away, confirms PW ID %d in an LSP ping", service.number() + 2);
        }
        for (int node = 0; node <= Chain.LAST; node++) {
            assertThat(alarms(chain.node(node))).doesNotContain("cross-connected");
        }
    }

    private static List<String> alarms(Pe node) {
        return node.netconf().get("<alarms xmlns='urn:vccvd:alarms'/>").all("//alarm-type-id");
    }

    @Test
    void aDiagnosisBlamesNoDirectionForACutBeyondTheFirstSegment() {
        chain.cut(2, true);
        try {
            eventually(() -> {
                Xml result = west.netconf()
                        .action(
                                "blue",
                                "<ping><count>1</count><interval>10</interval><timeout>150</timeout><diagnose>true</diagnose></ping>");
                assertThat(result.at("//diagnosis")).isEqualTo("undecided");
                assertThat(result.all("//note")).anyMatch(note -> note.contains("vccvd trace"));
            });
        } finally {
            chain.cut(2, false);
        }
    }

    @Test
    void aScheduleRaisesAndClearsItsAlarmItsTrapAndItsMetric() {
        String metric = "vccvd_pseudowire_route_verified{pseudowire=\"type3\"}";
        Ncclient subscriber = west.login("admin").subscribe();
        chain.cut(1, true);
        west.edit(Config.change(
                "type3", "<vccv><trace-schedule><interval>1</interval><timeout>100</timeout></trace-schedule></vccv>"));
        try {
            traps.await(NetSnmp.VCCVD + ".0.71", "\"type3\"", "segment 2 (PW ID 201");
            subscriber.awaitNotification("//pseudowire-traced[broken-segment='2']");
            eventually(() -> assertThat(alarms(west)).contains("pseudowire-trace-failed"));
            assertThat(west.metric(metric)).isZero();
        } finally {
            chain.cut(1, false);
        }
        eventually(() -> {
            assertThat(alarms(west)).doesNotContain("pseudowire-trace-failed");
            assertThat(west.metric(metric)).isOne();
        });
        west.edit(Config.change("type3", "<vccv><trace-schedule " + Config.NC + "='delete'/></vccv>"));
    }

    @Test
    void snmpStartsATraceAndHoldsItsSegments() {
        NetSnmp snmp = west.snmp();
        String index = west.state("blue", "pw-index");
        assertThat(snmp.set(
                        TRACE + "1." + index, "i", 3, TRACE + "5." + index, "u", 30_000, TRACE + "6." + index, "i", 1))
                .isEqualTo("ok");
        west.awaitState("blue", "last-trace/method", "hop-by-hop");
        assertThat(snmp.get(TRACE + "7." + index)).endsWith("1");
        assertThat(snmp.get(SEGMENT + "2." + index + ".3")).contains("PW ID 102");
        assertThat(snmp.walk(SEGMENT + "7." + index)).hasSize(3).allMatch(status -> status.endsWith("1"));
        assertThat(snmp.get(NetSnmp.VCCVD + ".1.71.1.5." + index + ".2")).endsWith("101");
    }

    @Test
    void tsharkDecodesEveryMessageWithNoWarning() {
        Capture capture = new Capture(chain.host(2), "any", "udp port 6635 or ether proto 0x8847");
        for (String name : List.of("blue", "type3")) {
            for (String method : List.of("one-pass", "hop-by-hop", "echo")) {
                assertThat(trace(west, name, "<method>" + method + "</method>" + PATIENT)
                                .at("//outcome"))
                        .isEqualTo("success");
            }
        }
        for (String method : List.of("one-pass", "echo")) {
            String input = "<method>" + method + "</method><encapsulation>non-ip</encapsulation>" + PATIENT;
            assertThat(trace(west, "blue", input).at("//outcome")).isEqualTo("success");
        }
        west.netconf().action("blue", "<ping><count>1</count><size>1200</size></ping>");
        until("the capture has caught up", () -> capture.frames().stream().anyMatch(frame -> frame.length() > 2400));
        capture.stop();
        assertThat(capture.fields(
                        "mpls_echo.return_code == 8 && mpls_echo.tlv.fec.type == 10",
                        "mpls_echo.tlv.fec.l2cid_sender",
                        "mpls_echo.tlv.fec.l2cid_remote",
                        "mpls_echo.tlv.fec.l2cid_vcid"))
                .contains(List.of("10.9.9.3", "10.9.9.4", "102"), List.of("10.9.9.3", "10.9.9.4", "202"));
        assertThat(capture.fields("mpls_echo.tlv.type == 32769", "frame.number"))
                .isNotEmpty();
        // A virtual link leaves the tunnel's UDP checksum unfinished, so only the inner one is checked.
        assertThat(capture.fields("udp.checksum.status#2 == 1", "frame.number")).isNotEmpty();
        assertThat(capture.fields("udp.checksum.status#2 == 0", "frame.number")).isEmpty();
        assertThat(capture.fields(
                        "_ws.malformed || _ws.expert.severity >= warning",
                        List.of("-o", "udp.check_checksum:FALSE"),
                        "frame.protocols",
                        "_ws.expert.message"))
                .isEmpty();
    }
}
