package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The metrics and the files in monitoring, before Prometheus itself. */
@SideBySide
class MetricsIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final Path FOLDER = Needs.ROOT.resolve("monitoring");

    private static Pe pe;

    @BeforeAll
    static void start() {
        Needs.packages("prometheus");
        pe = new Pe(
                LAB.namespace(),
                "",
                Config.tunnel("127.0.0.1", "127.0.0.1")
                        + Config.mplsTp("192.0.2.1", Config.lsp("east", "192.0.2.1", "192.0.2.2", 1, ""))
                        + Config.pseudowires(
                                Config.pseudowire("a \"b\" \\ ü", 1000, Config.BFD),
                                Config.pseudowire("grey", "t", 2000, Config.labels(2000, 2001) + Config.BFD)),
                "--metrics",
                "127.0.0.1:9885",
                "--metrics-per-pseudowire");
        pe.awaitUp(1);
    }

    @Test
    void promtoolAcceptsTheMetricsAndTheyAgreeWithTheMib() {
        String metrics = pe.http("/metrics");
        assertThat(LAB.local.must("sh", "-c", "promtool check metrics <\"$0\" 2>&1", LAB.file("metrics", metrics)))
                .isEmpty();
        assertThat(metrics.lines())
                .contains(
                        "vccvd_pseudowires{status=\"up\"} 1",
                        "vccvd_pseudowires_down{reason=\"bfd-not-established\"} 1",
                        "vccvd_lsp_up{lsp=\"east\",role=\"a-end\"} 0",
                        "vccvd_pseudowire_up{pseudowire=\"a \\\"b\\\" \\\\ ü\",peer=\"127.0.0.1\",pw_id=\"1000\"} 1");
        String discards = "vccvd_discards_total{reason=\"unknown-label\"}";
        double before = pe.metric(discards);
        assertThat(Double.parseDouble(pe.snmp().get(NetSnmp.VCCVD + ".1.4.1.2.26")))
                .isPositive()
                .isBetween(before, pe.metric(discards));
    }

    @Test
    void healthIsTheAgentsOwnAndEachPseudowiresSeriesAreOptional() {
        assertThat(pe.http("/health")).isEqualTo("ok\n");
        assertThat(pe.http("/other")).isEqualTo("404");
        Pe plain = new Pe(
                pe.host, "", Config.tunnel("127.0.0.2", "127.0.0.3") + Config.many(1, ""), "--metrics", "127.0.0.1:0");
        assertThat(plain.http("/metrics")).contains("vccvd_pseudowires{").doesNotContain("vccvd_pseudowire_up");
        plain.daemon().close();
    }

    @Test
    void theAlertRulesFireAsTheyShouldAndNameOnlyMetricsThatExist() {
        LAB.local.must("promtool", "check", "config", FOLDER.resolve("prometheus.yml"));
        LAB.local.must("promtool", "test", "rules", Needs.ROOT.resolve("tests/src/test/resources/alerts-test.yml"));
        String metrics = pe.http("/metrics");
        assertThat(Pattern.compile("(vccvd_\\w+)(?:\\{(\\w+=\"[^\"]+\"))?")
                        .matcher(Lab.read(FOLDER.resolve("alerts.yml")))
                        .results())
                .hasSizeGreaterThan(8)
                .allSatisfy(used -> assertThat(metrics)
                        .containsPattern(
                                "(?m)^" + used.group(1) + "\\b.*" + Objects.requireNonNullElse(used.group(2), "")));
    }

    @Test
    void everyAlarmFiresSomeRuleAndNoRuleFiresWithoutOne() {
        List<String> series = pe.http("/metrics")
                .lines()
                .filter(line -> line.startsWith("vccvd_alarms{"))
                .map(line -> line.substring(0, line.lastIndexOf(' ')))
                // The rule for a failed pseudowire reads the series that has the reason.
                .map(name -> name.contains("\"pseudowire-down\",severity=\"major\"")
                        ? "vccvd_pseudowires_down{reason=\"bfd-not-established\"}"
                        : name)
                .toList();
        assertThat(series).hasSizeGreaterThan(20);
        String tests = series.stream().map("""
                  - interval: 1m
                    input_series: [{series: '%s', values: 0x5 1x10}]
                    promql_expr_test:
                      - {expr: count(ALERTS), eval_time: 5m}
                      - {expr: 'count(ALERTS{alertstate="firing"})', eval_time: 12m, exp_samples: [{labels: '{}', value: 1}]}
                """::formatted).collect(joining());
        String rules = "rule_files: [" + FOLDER.resolve("alerts.yml") + "]\ntests:\n";
        LAB.local.must("promtool", "test", "rules", LAB.file("every-alarm.yml", rules + tests));
    }

    @Test
    void everyQueryOfTheDashboardHasData() {
        Path config = LAB.file(
                "prometheus.yml",
                Lab.read(FOLDER.resolve("prometheus.yml"))
                        .replace("15s", "500ms")
                        .replace("alerts.yml", FOLDER.resolve("alerts.yml").toString()));
        Daemon prometheus = pe.host
                .start(
                        "prometheus",
                        "--config.file",
                        config,
                        "--storage.tsdb.path",
                        LAB.path("data"),
                        "--web.listen-address",
                        "127.0.0.1:9090")
                .awaitOutput("ready to receive");

        eventually(() -> assertThat(pe.host.must(
                        Host.PYTHON,
                        Host.script("check_queries.py"),
                        "http://127.0.0.1:9090",
                        FOLDER.resolve("dashboard.json")))
                .isEqualTo("15 queries\n"));
        prometheus.close();
    }
}
