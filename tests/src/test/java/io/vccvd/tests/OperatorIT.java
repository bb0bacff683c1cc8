package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands that talk to a running agent. Its tunnels lead back to itself, so that sessions come up. */
@SideBySide
class OperatorIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static Pe pe;

    @BeforeAll
    static void start() {
        String self = LAB.address(1);
        pe = new Pe(
                LAB.local,
                Config.tunnels(
                                Config.tunnel("t", self, self, "<mpls-udp/>"),
                                Config.tunnel("l", self, self, "<l2tpv3-udp/>"))
                        + Config.pseudowires(
                                Config.pseudowire("blue", 1000, Config.bfd("lsp-ping bfd-ach", 100_000, 20)),
                                Config.pseudowire("green", "l", 2000, Config.sessions(2000, "") + Config.BFD),
                                Config.pseudowire(
                                        "grey",
                                        "t",
                                        3000,
                                        Config.labels(3000, 3001) + Config.BFD
                                                + "<description>a&#x9b;31mb</description>")));
        pe.awaitUp(2);
    }

    private static String run(Object... arguments) {
        Host.Result result = pe.cli(arguments);
        assertThat(result.status()).as(result.all()).isZero();
        return result.out().replaceAll(" +", " ");
    }

    private static void assertIsJson(String text) {
        LAB.local.must(Host.PYTHON, "-m", "json.tool", LAB.file("out.json", text));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            bfd      | blue pseudowire up up 100 ms 2000 ms 0 none | "local-state": "up"
            tunnels  | l2tpv3-udp port 1701 - up                   | "tunnel-index"
            lsps     | No LSPs are configured.                     | {}
            counters | unknown-label-discards                      | "pauses"
            alarms   | pseudowire-down grey bfd-not-established    | "resource": "grey"
            config   | <in-label>3000</in-label>                   | "in-label": 3000
            """)
    void eachSubjectIsShownAsTextAndAsJson(String subject, String text, String json) {
        eventually(() -> assertThat(run("show", subject)).contains(text));
        assertThat(run("show", subject, "--json")).contains(json).satisfies(OperatorIT::assertIsJson);
    }

    @Test
    void theDetailHasBothEndsAndWhatToCheck() {
        assertThat(run("show", "pseudowires", "blue"))
                .contains(
                        "Label 1000 1000",
                        "MTU 1500",
                        "CC types 0x07 control-word router-alert ttl-expiry 0x07",
                        "Selected 0x12 lsp-ping bfd-ach on 0x01 control-word")
                .containsPattern("Recent changes:\n \\S+Z up");
        assertThat(run("show", "pseudowires", "grey"))
                .contains("is down (bfd-not-established)", "Check labels, addresses", "a\\u009b31mb")
                .doesNotContain("\033");
        assertThat(run("show", "config")).contains("a&#x9b;31mb");
        assertThat(run("show", "pseudowires", "grey", "--json")).contains("a\\u009b31mb");
    }

    @Test
    void onlyATerminalGetsColour() {
        String command = Pe.COMMAND + " show pseudowires --state-dir " + pe.stateDirectory;
        List<String> terminal = List.of("env", "-u", "NO_COLOR", "TERM=xterm");
        assertThat(LAB.local.must(terminal, "script", "-qec", command, "/dev/null"))
                .contains("\033[32mup\033[0m", "\033[31mdown");
        assertThat(LAB.local.must(terminal, "script", "-qec", command + " | cat", "/dev/null"))
                .contains("blue")
                .doesNotContain("\033");
    }

    @ParameterizedTest
    @CsvSource({
        "show pseudowires bleu, 1, blue",
        "ping gren, 1, green",
        "show pseudowire, 2, pseudowires",
        "moniter, 2, monitor"
    })
    void aMistypedNameGetsASuggestion(String words, int status, String meant) {
        Host.Result result = pe.cli((Object[]) words.split(" ", -1));
        assertThat(result.status()).isEqualTo(status);
        assertThat(result.err()).containsIgnoringCase("did you mean").contains(meant);
    }

    @Test
    void aDryRunShowsTheDifferenceAndChangesNothing() {
        String before = pe.netconf().config("running").data();
        Path file = LAB.file(
                "change.xml",
                Config.credentials("").replace(Config.WRITE, "new-secret")
                        + Config.change("blue", "<description>to Oslo</description><pw-id>7</pw-id>"));

        assertThat(run("load", file, "--dry-run"))
                .contains(
                        "+ pseudowire \"blue\", description: to Oslo",
                        "~ pseudowire \"blue\", pw-id: 1000 -> 7",
                        "secret: (secret) -> (secret)",
                        "3 changes")
                .doesNotContain("new-secret");
        assertThat(run("load", file, "--dry-run", "--json"))
                .contains("\"after\" : \"7\"")
                .satisfies(OperatorIT::assertIsJson);
        assertThat(pe.netconf().config("running").data()).isEqualTo(before);
        assertThat(pe.netconf().config("candidate").data()).isEqualTo(before);

        Host.Result refused = pe.cli("load", LAB.file("bad.xml", "\n\n" + Config.change("blue", "<tunnel>u</tunnel>")));
        assertThat(refused.status()).isEqualTo(2);
        assertThat(refused.err()).contains("bad.xml:3: pseudowire \"blue\", tunnel");
    }

    @Test
    void aLoadIsRolledBackUnlessItIsConfirmed() {
        Supplier<String> contact = () -> pe.netconf().config("running").at("//contact");
        Function<String, Path> file = name -> LAB.file("contact.xml", Config.system("<contact>" + name + "</contact>"));
        run("load", file.apply("kept"), "--confirm", 600);
        run("confirm");
        run("load", file.apply("cancelled"), "--confirm", 600);
        assertThat(contact.get()).isEqualTo("cancelled");
        assertThat(pe.cli("load", file.apply("meanwhile")).err()).contains("vccvd confirm --cancel");
        run("confirm", "--cancel");
        assertThat(contact.get()).isEqualTo("kept");
        run("load", file.apply("forgotten"), "--confirm", 1);

        eventually(() -> assertThat(contact.get()).isEqualTo("kept"));
        assertThat(pe.cli("confirm").err()).contains("no load is waiting");
    }

    @Test
    void monitorFollowsEventsAndReplaysThem() {
        Daemon monitor = LAB.local
                .start(Pe.COMMAND, "monitor", "--state-dir", pe.stateDirectory)
                .awaitOutput("Following");
        pe.edit(Config.system("<location>here</location>"));
        monitor.awaitOutput("netconf-config-change username=admin");
        assertThat(run("monitor", "--replay", "--json", "--count", 3).lines())
                .hasSize(3)
                .allSatisfy(line -> assertThat(line).contains("\"eventTime\"").satisfies(OperatorIT::assertIsJson));
        monitor.stop();
    }

    @Test
    void clearResetsOnePseudowireOrEverything() {
        Function<String, String> since = name -> pe.state(name, "counters/discontinuity-time");
        String green = since.apply("green");
        String blue = since.apply("blue");
        run("clear", "blue");
        assertThat(since.apply("blue")).isNotEqualTo(blue);
        assertThat(since.apply("green")).isEqualTo(green);

        String discards = NetSnmp.VCCVD + ".1.4.1.2.26";
        until("grey's BFD has been discarded", () -> Long.parseLong(pe.snmp().get(discards)) > 0);
        pe.edit(Config.change("grey", "<vccv><enabled>false</enabled></vccv>"));
        run("clear");
        assertThat(since.apply("green")).isNotEqualTo(green);
        assertThat(pe.snmp().get(discards)).isEqualTo("0");
        pe.edit(Config.change("grey", "<vccv><enabled>true</enabled></vccv>"));
    }

    @ParameterizedTest
    @CsvSource({"blue, mpls:pwach:bfd", "green, udp:l2tp"})
    void captureWritesOnePseudowiresOamInBothDirections(String name, String protocols) throws IOException {
        Needs.packages("tshark");
        Path file = LAB.file("oam.pcap", "anyone could read this");
        assertThat(run("capture", name, "-w", file, "-c", 6, "--duration", 60)).contains("6 packets");

        List<String> packets = LAB.local
                .must("tshark", "-r", file, "-T", "fields", "-e", "eth.src", "-e", "frame.protocols")
                .lines()
                .toList();
        assertThat(packets).hasSize(6).allMatch(line -> line.contains(protocols));
        assertThat(packets.stream().map(line -> line.substring(0, 17)).distinct())
                .hasSize(2);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
        assertThat(pe.login("guest").action(name, "<capture/>").verdict()).isEqualTo("access-denied");
    }

    @Test
    void initMakesCredentialsThatWorkAndOverwritesNothing() throws IOException {
        Path file = LAB.path("first.json");
        List<String> secrets = Pattern.compile("password\": \"(\\w+)")
                .matcher(LAB.local.must(Pe.COMMAND, "init", file, "--json"))
                .results()
                .map(match -> match.group(1))
                .toList();
        Pe fresh = new Pe(LAB.local, file);

        assertThat(new Ncclient(LAB.local).connect("127.0.0.1", fresh.netconfPort(), "admin", secrets.get(0)))
                .containsOnlyDigits();
        assertThat(fresh.snmp(List.of(
                                "-v3",
                                "-l",
                                "authPriv",
                                "-u",
                                "nms",
                                "-a",
                                "SHA-256",
                                "-A",
                                secrets.get(1),
                                "-x",
                                "AES",
                                "-X",
                                secrets.get(2)))
                        .get(".1.3.6.1.2.1.1.1.0"))
                .contains("vccvd");
        assertThat(Lab.read(file)).doesNotContain(secrets.getFirst());
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
        assertThat(LAB.local.vccvd("init", file).err()).contains("in the way");
        assertThat(LAB.local.must(Pe.COMMAND, "init", LAB.path("second.xml"))).doesNotContain(secrets);
        Files.delete(file);
        fresh.killAndRestart();
        assertThat(fresh.cli("show", "config").out()).as("without its seed").contains("admin");
        assertThat(LAB.local
                        .run(
                                "sh",
                                "-c",
                                "\"$0\" show config --state-dir \"$1\" >/dev/full",
                                Pe.COMMAND,
                                fresh.stateDirectory)
                        .status())
                .as("a backup to a full disk")
                .isEqualTo(1);
        fresh.daemon().close();
    }
}
