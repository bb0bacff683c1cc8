package io.vccvd.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The tarball and the Debian package, unpacked outside the checkout and run by a user who is not root. */
class PackagesIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final List<String> AS_NOBODY =
            List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups");

    /** With it the JVM does not start, rather than start slowly, if its class-data archive does not fit. */
    private static final String ARCHIVE_MUST_FIT = "VCCVD_JAVA_OPTS=-Xshare:on";

    private static Path scratch;
    private static Path installed;
    private static Path command;
    private static Path unit;

    @BeforeAll
    static void unpackThePackage() throws IOException {
        assumeTrue(System.getProperty("quick") == null, "a quick build makes no archives");
        Needs.packages("dpkg");
        scratch = LAB.temporaryDirectory();
        Files.setPosixFilePermissions(scratch, PosixFilePermissions.fromString("rwxr-xr-x"));
        installed = scratch.resolve("deb");
        LAB.local.must("dpkg-deb", "--extract", built("vccvd_*.deb"), installed);
        command = installed.resolve("usr/bin/vccvd");
        unit = installed.resolve("usr/lib/systemd/system/vccvd.service");
    }

    private static Path built(String glob) throws IOException {
        try (DirectoryStream<Path> files = Files.newDirectoryStream(Needs.ROOT.resolve("packaging/target"), glob)) {
            return files.iterator().next();
        }
    }

    private static List<String> names(Path directory) throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.map(file -> file.getFileName().toString()).toList();
        }
    }

    private static List<String> matches(String regex, String text) {
        return Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(MatchResult::group)
                .toList();
    }

    private static List<String> setting(String name) {
        return List.of(
                matches("(?m)(?<=^" + name + "=).*", Lab.read(unit)).getFirst().split(" ", -1));
    }

    @Test
    void theTarballRunsTheDemoWithNoJavaOnThePath() throws IOException {
        Path home = Files.createDirectory(scratch.resolve("a home"));
        LAB.local.must("tar", "-xpf", built("vccvd-*.tar.gz"), "-C", home, "--strip-components=1");
        Path tools = Files.createSymbolicLink(home.resolve("readlink"), Path.of("/bin/readlink"))
                .getParent();
        List<String> user = System.getProperty("user.name").equals("root") ? AS_NOBODY : List.of();
        List<String> bare = List.of("env", "-i", "-C", "/", "PATH=" + tools, "VCCVD_JAVA_DIRS=" + tools);
        Path vccvd = home.resolve("bin/vccvd");

        Host.Result demo = LAB.local.run(user, bare, ARCHIVE_MUST_FIT, vccvd, "demo", "--exit");
        assertThat(demo.out()).as(demo.all()).endsWith("Every step worked.\n");
        assertThat(demo.err()).isEmpty();

        LAB.local.must("touch", home.resolve("lib/vccvd-agent.jar"));
        assertThat(LAB.local
                        .run(user, bare, ARCHIVE_MUST_FIT, vccvd, "--version")
                        .status())
                .as("the archive is not used once a jar has changed")
                .isNotZero();
        assertThat(LAB.local.run(user, bare, vccvd, "--version").all()).matches("vccvd \\S+\n");
    }

    @Test
    void theCheckoutHasAnArchiveThatFits() {
        assertThat(Pe.COMMAND.resolveSibling("../lib/classes.jsa")).isRegularFile();
        assertThat(LAB.local.must("env", ARCHIVE_MUST_FIT, Pe.COMMAND, "--version"))
                .startsWith("vccvd ");
    }

    @Test
    void thePackageHoldsTheModelsAndEveryLicenceAndNoConfiguration() throws IOException {
        assertThat(List.of(
                        "vccvd/mibs/VCCVD-MIB.txt",
                        "vccvd/yang/vccvd-pseudowire.yang",
                        "vccvd/examples/pe1.json",
                        "doc/vccvd/docs/running.md"))
                .allSatisfy(file ->
                        assertThat(installed.resolve("usr/share").resolve(file)).isNotEmptyFile());
        assertThat(names(installed.resolve("usr/lib/vccvd/lib")))
                .filteredOn(jar -> jar.endsWith(".jar") && !jar.startsWith("vccvd-"))
                .isNotEmpty()
                .allSatisfy(
                        jar -> assertThat(installed.resolve("usr/share/doc/vccvd/licenses/" + jar.replace(".jar", "")))
                                .isDirectoryContaining("glob:**LICENSE*"));
        assertThat(Lab.read(installed.resolve("usr/lib/vccvd/runtime/release"))).contains("java.desktop");
        assertThat(names(installed)).containsOnly("etc", "usr");
        assertThat(names(installed.resolve("etc"))).containsOnly("default");
    }

    @Test
    void theManualAndTheCompletionKnowEveryCommand() {
        Needs.packages("man-db");
        List<String> commands = matches("(?m)(?<=^  )[a-z]+(?=  )", LAB.local.must(command, "--help"));
        assertThat(commands).contains("run", "show");

        Host.Result manual =
                LAB.local.run("man", "--warnings", "-l", installed.resolve("usr/share/man/man1/vccvd.1.gz"));
        assertThat(manual.err()).isEmpty();
        assertThat(manual.out()).contains("--state-dir DIR", "127.0.0.1:1830").doesNotContain("${", "%n");
        assertThat(matches("(?m)(?<=^   vccvd )[a-z]+$", manual.out())).containsAll(commands);

        assertThat(complete("")).containsAll(commands);
        assertThat(complete("run --log-to j")).containsExactly("journal");
    }

    private static List<String> complete(String typed) {
        String script = """
                . "$0"
                COMP_LINE="vccvd $1"
                read -ra COMP_WORDS <<<"$COMP_LINE"
                [ -n "$1" ] || COMP_WORDS+=("")
                COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
                _complete_vccvd
                printf '%s\\n' "${COMPREPLY[@]}"
                """;
        return LAB.local
                .must("bash", "-c", script, installed.resolve("usr/share/bash-completion/completions/vccvd"), typed)
                .lines()
                .toList();
    }

    @Test
    void systemdAcceptsTheUnit() throws IOException {
        Needs.packages("systemd");
        // It checks that the command exists.
        Path moved = Files.writeString(
                scratch.resolve("vccvd.service"), Lab.read(unit).replace("=/usr/bin/vccvd", "=" + command));
        Host.Result result = LAB.local.run("systemd-analyze", "verify", "--man=no", moved);
        assertThat(result.status()).as(result.all()).isZero();
        assertThat(result.all()).doesNotContain("vccvd");
    }

    @Test
    void theUnitsCommandForwardsWithItsCapabilitiesAloneAndTellsThePeerWhenItStops() throws IOException {
        Needs.packages("iputils-ping");
        Core core = Core.of(LAB);
        Host left = customer(core.a(), 1);
        customer(core.b(), 2);
        Pe peer = new Pe(core.b(), config(Core.B, Core.A));
        Path state = Files.createDirectory(scratch.resolve("state"));
        LAB.local.must("chown", "65534:65534", state);

        Daemon service = startAsTheUnitDoes(core.a(), state).awaitOutput("NETCONF on 0.0.0.0:830, SNMP on 0.0.0.0:161");
        assertThat(Lab.read(Path.of("/proc/" + service.process().pid() + "/status")))
                .contains("Uid:\t65534\t65534", "NoNewPrivs:\t1");
        core.a().must(command, "load", LAB.file("config.xml", config(Core.A, Core.B)), "--state-dir", state);
        peer.awaitUp(3);
        left.must("ping", "-c", "2", "-i", "0.01", "-w", "30", "10.0.0.2");
        assertThat(core.a()
                        .run(
                                "setpriv",
                                "--reuid=65533",
                                "--regid=65534",
                                "--clear-groups",
                                command,
                                List.of("show", "pseudowires", "--state-dir", state))
                        .err())
                .as("another user, even of the service's group")
                .contains("only the agent's own user, or root");

        assertThat(service.stop().status()).isZero();
        peer.awaitState("static", "down-reason", "remote-admin-down");
        peer.daemon()
                .awaitOutput("\"" + Core.A + "\" has ended: the peer said")
                .awaitOutput("\"l2tp\" has ended: the peer");
    }

    private static Daemon startAsTheUnitDoes(Host host, Path state) {
        assertThat(setting("AmbientCapabilities")).isEqualTo(setting("CapabilityBoundingSet"));
        String capabilities = "-all,"
                + String.join(",", setting("AmbientCapabilities"))
                        .replace("CAP_", "+")
                        .toLowerCase(Locale.ROOT);
        String start = String.join(" ", setting("ExecStart"))
                .replace("/usr/bin/vccvd", command.toString())
                .replace("/var/lib/vccvd", state.toString());
        return host.start(
                AS_NOBODY,
                Stream.of("--bounding-set=", "--inh-caps=", "--ambient-caps=")
                        .map(set -> set + capabilities)
                        .toList(),
                List.of("--no-new-privs", "env", "-i", "-C", "/", "PATH=/usr/bin:/bin", ARCHIVE_MUST_FIT),
                setting("Environment"),
                // Not the machine's own journal.
                List.of("sh", "-c", "exec " + start + " --log-socket " + scratch.resolve("journal")));
    }

    private static Host customer(Host edge, int end) {
        Host customer = LAB.namespace();
        edge.link("circuit", customer, "circuit");
        customer.address("circuit", "10.0.0." + end + "/24");
        return customer;
    }

    /** The circuit needs raw sockets, resolving the next hop needs CAP_NET_ADMIN, and LDP has a low port. */
    private static String config(String local, String remote) {
        return Config.ldp(local, "")
                + Config.tunnels(
                        Config.tunnel("t", local, remote, "<mpls-ethernet><interface>core</interface></mpls-ethernet>"),
                        Config.tunnel("udp", local, remote, "<mpls-udp/>"),
                        Config.tunnel("l2tp", local, remote, "<l2tpv3-ip/>"))
                + Config.pseudowires(
                        Config.pseudowire("static", 100, Config.BFD + Config.circuit("circuit", "")),
                        Config.pseudowire("ldp", "udp", 2, "<ldp/>"),
                        Config.pseudowire("l2tp", "l2tp", 3, "<l2tp/>"));
    }
}
