package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Alone;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.io.File;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@SideBySide
class CommandLineIT {
    @RegisterExtension
    final Lab lab = new Lab();

    private static final Path EXAMPLE = Needs.ROOT.resolve("examples/pe1.json");

    @Test
    @Alone("BFD at 100 ms x 3 crosses a relay that has no priority")
    void theLauncherRunsTheDemoFromAnyDirectory() {
        Host.Result demo = new Daemon(
                        lab.local
                                .builder(Needs.ROOT.resolve("vccvd"), "demo", "--exit")
                                .directory(new File("/")),
                        lab)
                .finish();
        assertThat(demo.status()).as(demo.all()).isZero();
        assertThat(demo.out())
                .containsSubsequence("pe2", "diagnostic 1", "pe1", "diagnostic 3", "from 0 to 5", "Every step worked.");
        assertThat(demo.err()).isEmpty();
        assertThat(Lab.read(Needs.ROOT.resolve("README.md"))).contains(demo.out());
    }

    @Test
    void theMplsTpDemoCountsItsMessagesAndFindsItsFaults() {
        Daemon demo = lab.local.start(Pe.COMMAND, "demo", "--scenario", "mpls-tp");
        until("the last step", () -> !demo.process().isAlive() || demo.output().contains("5. Turning"));
        demo.awaitOutput("Ctrl-C");
        assertThat(demo.output())
                .containsSubsequence(
                        "127.0.0.3  302",
                        "5 messages",
                        "8 messages",
                        "silent-hop: hop 2, 127.0.0.3",
                        "failure: 127.0.0.4",
                        "Every step worked.");
        Needs.packages("tshark");
        assertThat(demo.output().lines().filter(line -> line.matches(".* --state-dir .*| *tshark .*")))
                .hasSize(4)
                .allSatisfy(command ->
                        assertThat(lab.local.must("sh", "-c", command)).isNotEmpty());
        demo.stop();
    }

    @Test
    @Alone("BFD at 100 ms x 3 crosses a relay that has no priority")
    void theCommandsThatTheDemoPrintsWork() {
        Needs.packages("snmp");
        Daemon demo = lab.local.start(Pe.COMMAND, "demo").awaitOutput("Ctrl-C");
        List<String> commands = demo.output()
                .lines()
                .map(String::strip)
                .filter(line -> line.matches(".* show pseudowires .*|snmpwalk .*"))
                .toList();
        assertThat(commands)
                .hasSize(3)
                .allSatisfy(command ->
                        assertThat(lab.local.must("sh", "-c", command)).contains("blue"));
        List<ProcessHandle> agents = demo.process().children().toList();
        demo.stop();
        assertThat(agents).hasSize(2).noneMatch(ProcessHandle::isAlive);
    }

    @Test
    void withoutAJdkThereIsOneClearMessage() throws IOException {
        Path tools = Files.createDirectory(lab.path("bin"));
        Files.createSymbolicLink(tools.resolve("readlink"), Path.of("/bin/readlink"));
        Host.Result result =
                lab.local.run("env", "-i", "PATH=" + tools, "VCCVD_JAVA_DIRS=" + tools, Pe.COMMAND, "--version");
        assertThat(result.status()).isEqualTo(1);
        assertThat(result.all()).hasLineCount(1).contains("needs JDK 25");
    }

    @Test
    void whatIsPrintedReadsBackTheSame() {
        String printed = lab.local.must(Pe.COMMAND, "check", "--print", EXAMPLE);
        assertThat(printed).contains("\"password\": \"$6$", "\"pw-id\": 100");
        assertThat(lab.local.must(Pe.COMMAND, "check", "--print", lab.file("again.json", printed)))
                .isEqualTo(printed);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "tunnel": "to-pe2" | "tunnel": "to-pe3"                    | :15: pseudowire "blue", tunnel: there is no tunnel "to-pe3"
            "pw-id": 100,      | "pw-id": 100, "control-word": false,  | :18: pseudowire "blue", vccv/cv-types: bfd-ach needs a control word
            "mpls-udp": {}     | "mpls-udp": {"in-label": 1001}        | in-label 1001 is already used by
            "pw-id"            | "pwid"                                | :15: pseudowire "blue": unknown node "pwid"; did you mean "pw-id"?
            "pw-id": 100,      | "pw-id": 100                          | :16: not valid JSON
            """)
    void anInvalidFileGetsItsLineAndTheCause(String from, String to, String message) {
        Host.Result result =
                lab.local.vccvd("check", lab.file("bad.json", Lab.read(EXAMPLE).replace(from, to)));
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains(message).doesNotContain("Exception", "\tat ");
    }

    @Test
    void aPortInUseStopsTheStartAndSeedsNothing() throws IOException {
        Path config = lab.file("config.xml", Config.tunnel(lab.address(1), lab.address(2)));
        Path state = lab.path("state");
        List<Object> run = List.of("run", "--state-dir", state, "--config", config, "--netconf", "127.0.0.1:0");
        try (DatagramSocket taken = new DatagramSocket(6635, InetAddress.ofLiteral(lab.address(1)))) {
            Host.Result tunnel = lab.local.run(Pe.COMMAND, run, "--snmp", "127.0.0.1:0");
            assertThat(tunnel.status()).isEqualTo(2);
            assertThat(tunnel.err())
                    .contains("config.xml:1: tunnel \"t\": cannot bind to UDP port 6635", "in use")
                    .doesNotContain("\tat ");

            Host.Result snmp = lab.local.run(Pe.COMMAND, run, "--snmp", lab.address(1) + ":" + taken.getLocalPort());
            assertThat(snmp.status()).isEqualTo(1);
            assertThat(snmp.err()).contains("cannot listen for SNMP", "in use").doesNotContain("\tat ");
        }
        assertThat(state.resolve("running.journal")).doesNotExist();
    }

    @Test
    void theStateDirectoryIsPrivateLockedAndSeededOnce() throws IOException {
        Pe pe = new Pe(
                lab.local,
                Config.tunnel(lab.address(1), lab.address(2))
                        + Config.pseudowires(Config.pseudowire("blue", 1000, "")));
        assertThat(pe.cli("show", "pseudowires", "--json").out())
                .contains("\"vccvd-pseudowire:pseudowires\"", "\"pw-index\": 1", "\"oper-status\": \"up\"");
        assertThat(pe.cli("show", "pseudowires", "red").status()).isEqualTo(1);
        try (Stream<Path> files = Files.walk(pe.stateDirectory)) {
            assertThat(files)
                    .allSatisfy(file -> assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                            .endsWith("------"));
        }
        assertThat(Lab.read(pe.stateDirectory.resolve("running.journal")))
                .doesNotContain(Config.PASSWORD, Config.AUTH, Config.PRIV);

        Host.Result second = pe.cli("run", "--netconf", "127.0.0.1:0", "--snmp", "127.0.0.1:0");
        assertThat(second.status()).isEqualTo(1);
        assertThat(second.err()).contains("in use by another vccvd");

        Files.writeString(pe.config, Config.credentials(""));
        pe.killAndRestart();
        assertThat(pe.cli("show", "pseudowires").out()).contains("blue");
        assertThat(pe.cli("load", pe.config).status()).isZero();
        assertThat(pe.cli("show", "pseudowires").out()).as("after a merge").contains("blue");
        assertThat(pe.cli("load", pe.config, "--replace").status()).isZero();
        assertThat(pe.cli("show", "pseudowires").out()).doesNotContain("blue");
        pe.daemon().awaitOutput("vccvd load").stop();
        assertThat(pe.cli("show", "pseudowires").err()).contains("no agent is running");
    }

    @Test
    void wrongUsageIsStatusTwo() {
        assertThat(Stream.of(
                                List.of(),
                                List.of("run"),
                                List.of("shwo"),
                                List.of("run", "--state-dir", "x", "--snmp", "161"))
                        .map(words -> lab.local.run(Pe.COMMAND, words).status()))
                .containsOnly(2);
    }
}
