package io.vccvd.tests.released;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A program that was written against the last release still works. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@SideBySide
class ReleasedInterfacesIT {
    @RegisterExtension
    static final Lab lab = new Lab();

    /** The commands that change nothing. A name after "show" asks for the detail. */
    private static final List<String> QUERIES = List.of(
            "show alarms",
            "show bfd",
            "show bfd blue",
            "show config",
            "show counters",
            "show counters blue",
            "show l2tp",
            "show ldp",
            "show lsps",
            "show lsps east",
            "show pseudowires",
            "show pseudowires ldp-128",
            "show tunnels",
            "show tunnels udp",
            "ping blue -c 1 -W 30000",
            "ping unanswered -c 1 -W 100 --diagnose",
            "ping --lsp east -c 1 -W 30000",
            "trace east -W 30000");

    private static Pe running;

    private static Pe agent() {
        if (running == null) {
            running = new Pe(
                    Site.withPeer(lab, Baseline.FOLDER),
                    Baseline.FOLDER.resolve(Site.CONFIG),
                    "--metrics=127.0.0.1:0",
                    "--metrics-per-pseudowire",
                    "--log-format=json");
            Site.awaitUp(running.netconf());
            eventually(() -> assertThat(running.counter("unsolicited", "unsolicited-vccv-discards"))
                    .isPositive());
        }
        return running;
    }

    @Test
    @Order(1)
    void theJavaTypes() throws IOException {
        try (URLClassLoader loader = Jars.loader(Jars.FILES)) {
            Baseline.JAVA.assertKeptBy(JavaTypes.of(loader, Jars.classesIn("io.vccvd.dataplane")));
        }
    }

    @Test
    @Order(1)
    void theCommandsAndFlags() throws IOException {
        try (URLClassLoader loader = Jars.loader(Jars.FILES)) {
            Baseline.COMMANDS.assertKeptBy(Commands.of(loader, "io.vccvd.agent.cli.Main"));
        }
    }

    @Test
    @Order(1)
    void theTextOfTheMibs() {
        Baseline.MIB.assertKeptBy(MibObjects.stated(lab.local, Needs.ROOT.resolve("mibs")));
    }

    @Test
    @Order(1)
    void theYangNodes() {
        Baseline.YANG.assertKeptBy(YangNodes.of(new Pe(lab.local, "")));
    }

    @Test
    @Order(2)
    void theMetrics() {
        Baseline.METRICS.assertKeptBy(Outputs.metrics(agent().http("/metrics")));
    }

    @Test
    @Order(2)
    void theObjectsThatAreServed() {
        Baseline.SNMP.assertKeptBy(MibObjects.served(agent().snmp(), Baseline.MIB.read()));
    }

    @Test
    @Order(3)
    void theKeysOfJsonOutput() {
        Pe pe = agent();
        Daemon monitor = pe.host.start(Pe.COMMAND, "monitor", "--replay", "--json", "--state-dir", pe.stateDirectory);
        Map<String, String> printed = new HashMap<>(QUERIES.parallelStream()
                .collect(Collectors.toMap(
                        Function.identity(),
                        query -> pe.cli((Object[]) (query + " --json").split(" ", -1))
                                .out())));
        Path change = lab.file(
                "change.xml",
                Config.system("<contact>other</contact>") + Config.change("blue", "<bandwidth>1000000</bandwidth>"));
        printed.put("capture", json(pe, "capture", "blue", "-c", 1, "-w", lab.path("blue.pcap")));
        printed.put("load --dry-run", json(pe, "load", change, "--dry-run"));
        printed.put("load", json(pe, "load", change, "--confirm", 600));
        printed.put("confirm", json(pe, "confirm"));
        printed.put("clear", json(pe, "clear"));
        printed.put("init", lab.local.must(Pe.COMMAND, "init", lab.path("first.json"), "--json"));
        printed.put(
                "check --print",
                lab.local.must(
                        Pe.COMMAND, "check", lab.file("check.xml", Config.credentials("")), "--print", "--json"));
        printed.put("monitor", jsonLines(monitor.awaitOutput("\"confirm-event\":\"complete\"")));
        printed.put("run --log-format json", jsonLines(pe.daemon()));

        assertThat(Baseline.COMMANDS.read().subjectsWith("means --json"))
                .allSatisfy(flag -> assertThat(printed.keySet())
                        .anyMatch(query -> flag.contains(" " + query.split(" ", 2)[0] + " ")));
        assertThat(printed)
                .allSatisfy((query, output) -> assertThat(output).as(query).startsWith("{"));
        Baseline.JSON.assertKeptBy(Outputs.json(lab.local, printed));
    }

    private static String json(Pe pe, Object... command) {
        return pe.cli(Stream.concat(Stream.of(command), Stream.of("--json")).toArray())
                .out();
    }

    /** The last line may be half written. */
    private static String jsonLines(Daemon process) {
        return process.output()
                .lines()
                .filter(line -> line.startsWith("{") && count(line, '{') == count(line, '}'))
                .collect(Collectors.joining("\n"));
    }

    private static long count(String line, char brace) {
        return line.chars().filter(c -> c == brace).count();
    }
}
