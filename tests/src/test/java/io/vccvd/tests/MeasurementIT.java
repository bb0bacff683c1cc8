package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Trapd;
import io.vccvd.tests.lab.Wire;
import io.vccvd.tests.lab.Xml;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Loss and delay between two agents, as the operator, net-snmp and Prometheus see them. */
@SideBySide
class MeasurementIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final String MEASURE = NetSnmp.VCCVD + ".1.50.1";
    private static final String QUARTER = NetSnmp.VCCVD + ".1.51.1";
    private static final String RAISED = NetSnmp.VCCVD + ".0.18";
    private static final String CLEARED = NetSnmp.VCCVD + ".0.19";
    private static final String DELAY = "<delay><interval>50</interval></delay>";
    private static final String LOSS =
            "<loss><interval>50</interval><mode>inferred</mode><threshold>100000</threshold></loss>";

    /** The pseudowire's label, and the channel type of inferred loss. */
    private static final String LOSS_QUERY = "003e8...1000000b.*";

    private static Wire wire;
    private static Trapd trapd;
    private static Pe a;

    /** The far end answers on blue, green and east, and not on deaf. */
    @BeforeAll
    static void start() {
        Needs.packages("prometheus");
        wire = new Wire(LAB);
        trapd = new Trapd(LAB.local);
        Pe b = new Pe(LAB.local, wire.tunnelOfB() + services("192.0.2.2", "a", "", ""));
        a = new Pe(
                LAB.local,
                trapd.target(),
                wire.tunnelOfA() + services("192.0.2.1", "z", DELAY + LOSS, DELAY),
                "--metrics",
                "127.0.0.1:0",
                "--metrics-per-pseudowire");
        b.daemon();
        eventually(() ->
                assertThat(a.state("blue", "measurement/loss/recent-inbound")).isEqualTo("0"));
    }

    private static String services(String node, String toward, String ofBlue, String ofOthers) {
        return Config.pseudowires(
                        Config.pseudowire("blue", 1000, vccv(ofBlue)),
                        Config.pseudowire("green", 1001, vccv(ofOthers)),
                        Config.pseudowire("deaf", 1002, ""))
                + Config.mplsTp(
                        node,
                        Config.lsp(
                                "east",
                                "192.0.2.1",
                                "192.0.2.2",
                                1,
                                Config.side(toward, "t", 2000, 2000) + "<measurement>" + ofOthers + "</measurement>"));
    }

    private static String vccv(String measurement) {
        return "<vccv><measurement>" + measurement + "</measurement></vccv>";
    }

    private static String delayThreshold(long micros) {
        return "<delay><threshold>" + micros + "</threshold></delay>";
    }

    @Test
    void theCommandMeasuresAndItsStatusSaysWhetherItCould() {
        Host.Result both = a.cli("measure", "green", "--count", 2, "--interval", 20);
        assertThat(both.status()).as(both.all()).isZero();
        assertThat(both.out())
                .containsPattern("delay 2: [0-9.]+ ms, variation [0-9.]+ ms")
                .contains("Loss: outbound 0 of 0 lost, inbound 0 of 0 lost (direct)", "no traffic to count");

        Host.Result lsp = a.cli("measure", "east", "--delay", "--count", 3, "--interval", 20, "--json");
        assertThat(lsp.status()).as(lsp.all()).isZero();
        assertThat(lsp.out()).startsWith("{").contains("\"samples\": \"3\"").doesNotContain("loss");

        Host.Result deaf = a.cli("measure", "deaf", "--count", 1, "--interval", 20, "--timeout", 50);
        assertThat(deaf.status()).isOne();
        assertThat(deaf.out()).contains("delay 1: no response", "Delay: no result", "Loss: no result");

        Host.Result unknown = a.cli("measure", "bleu");
        assertThat(unknown.status()).isOne();
        assertThat(unknown.all()).contains("there is no pseudowire or LSP \"bleu\"", "blue");
    }

    @Test
    void netconfSnmpPrometheusAndShowHaveTheSameResults() {
        String index = a.state("blue", "pw-index");
        long before = Long.parseLong(a.state("blue", "measurement/delay/samples"));
        String metrics = a.http("/metrics");
        long inHistogram = (long) a.metric("vccvd_pseudowire_delay_seconds_count{pseudowire=\"blue\"}");
        long inQuarters = a.snmp().walk(QUARTER + ".3." + index).stream()
                .mapToLong(line -> Long.parseLong(line.replaceFirst(".* ", "")))
                .sum();
        long inMib = Long.parseLong(a.snmp().get(MEASURE + ".5." + index));
        assertThat(List.of(1L, before, inHistogram, inQuarters, inMib)).isSorted();

        assertThat(LAB.local.must("sh", "-c", "promtool check metrics <\"$0\" 2>&1", LAB.file("metrics", metrics)))
                .isEmpty();
        assertThat(metrics)
                .contains(
                        "# TYPE vccvd_delay_seconds histogram",
                        "vccvd_pseudowire_delay_variation_seconds_bucket{pseudowire=\"blue\",le=\"+Inf\"} ",
                        "vccvd_lsp_delay_seconds_count{lsp=\"east\"} ",
                        "vccvd_pseudowire_lost_packets_total{pseudowire=\"blue\",direction=\"in\",mode=\"inferred\"} 0");
        assertThat(a.snmp().get(MEASURE + ".2.4000000001")).isEqualTo("east");
        assertThat(a.cli("show", "measurements").out()).containsPattern("east +LSP +[0-9.]+ ms .* measuring");
        assertThat(a.cli("show", "measurements", "blue").out())
                .containsPattern("\\n20\\S+:(00|15|30|45):00\\S* +([0-9.]+ ms +){4}[1-9]");
    }

    @Test
    void lossOverItsThresholdIsAnAlarmThatNamesTheDirectionAndClears() {
        AtomicInteger seen = new AtomicInteger();
        wire.toB.pass(
                packet -> !HexFormat.of().formatHex(packet).matches(LOSS_QUERY) || seen.incrementAndGet() % 3 != 0);
        assertThat(trapd.await(RAISED, "blue", "the loss is over its threshold of 100000 ppm"))
                .containsPattern("[1-9][0-9]+ ppm toward the peer, and 0 from it");
        assertThat(a.snmp().get(MEASURE + ".19." + a.state("blue", "pw-index"))).isEqualTo("1");
        assertThat(a.metric("vccvd_alarms{type=\"loss-exceeded\",severity=\"minor\"}"))
                .isOne();

        wire.toB.repair();
        trapd.await(CLEARED, "blue", "it no longer holds");
        assertThat(a.state("blue", "measurement/loss/exceeded")).isEqualTo("false");
    }

    @Test
    void aTransitNodeIsRefusedMeasurement() {
        String lsp = Config.lsp("through", "192.0.2.8", "192.0.2.9", 2, "<measurement/>");
        Xml reply = a.netconf().edit(Config.mplsTp("192.0.2.1", lsp));
        assertThat(reply.at("//error-app-tag")).isEqualTo("not-an-end");
        assertThat(reply.at("//error-path")).contains("through", "measurement");
    }

    /** No path is as quick as a microsecond. */
    @Test
    void aDelayAlarmIsShelvedWithItsServiceAndEndsWithItsThreshold() {
        assertThat(a.cli("shelve", "green", "--for", "1h", "--reason", "work").status())
                .isZero();
        a.edit(Config.change("green", vccv(delayThreshold(1)))
                + Config.mplsTp(
                        "192.0.2.1",
                        "<lsp><name>east</name><measurement>" + delayThreshold(1) + "</measurement></lsp>"));
        trapd.await(RAISED, "east", "the two-way delay is over its threshold of 1 microseconds");
        eventually(() -> assertThat(a.snmp().walk(NetSnmp.VCCVD + ".1.21.1.3")).anyMatch(row -> row.contains("green")));
        assertThat(trapd.received(RAISED)).noneMatch(trap -> trap.contains("green"));

        assertThat(a.cli("unshelve", "green").status()).isZero();
        trapd.await(RAISED, "green", "the two-way delay");
        a.edit(Config.change("green", vccv(delayThreshold(60_000_000)))
                + Config.mplsTp(
                        "192.0.2.1",
                        "<lsp><name>east</name><measurement><delay><threshold " + Config.NC
                                + "='delete'/></delay></measurement></lsp>"));
        trapd.await(CLEARED, "green");
        trapd.await(CLEARED, "east");
    }

    @Test
    void aThresholdThatCannotBeWatchedIsAnAlarmUntilThePseudowireIsDeleted() {
        a.edit(Config.pseudowires(Config.pseudowire(
                "lonely", 1003, vccv("<delay><interval>20</interval><threshold>5000</threshold></delay>"))));
        trapd.await(RAISED, "lonely", "its thresholds are not being watched");
        a.edit(Config.delete("lonely"));
        trapd.await(CLEARED, "lonely");
        assertThat(a.snmp().walk(MEASURE + ".2")).hasSize(3);
    }
}
