package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Xml;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.w3c.dom.NodeList;

/** A state directory of each format as it was written, and one with each of its files damaged. */
@SideBySide
class StateDirectoryIT {
    @RegisterExtension
    static final Lab lab = new Lab();

    private static final Path FIXTURE = Needs.ROOT.resolve("tests/src/test/resources/state-format-1");
    private static final String ENGINE_ID = "80007ed9050ebfcf302dcfe5435cf53cab";

    /** The fixture, once an agent has given it host keys. */
    private static Path sound;

    private static Host host;
    private static LocalSession session;

    /** A file's new content, or its removal, and what the refusal must say. */
    private record Damage(String file, String kind, Optional<UnaryOperator<String>> change, String advice) {
        Path applyToCopy() {
            Path directory = copy(sound);
            Path path = directory.resolve(file);
            Lab.io(() -> change.isEmpty()
                    ? Files.deleteIfExists(path)
                    : Files.writeString(path, change.get().apply(Lab.read(path))));
            return directory;
        }

        @Override
        public String toString() {
            return file + " " + kind;
        }
    }

    @BeforeAll
    static void open() {
        host = namespace();
        sound = copy(FIXTURE.resolve("state"));
        session = new LocalSession(lab, host.start(Pe.COMMAND, "run", "--state-dir", sound), sound);
    }

    private static Host namespace() {
        Host namespace = lab.namespace();
        namespace.ip("link add core0 type veth peer name ac0");
        return namespace;
    }

    @Test
    void itHasTheWholeConfiguration() {
        assertThat(leaves(session.config().root().getFirstChild()))
                .containsExactlyElementsOf(leaves(new Xml(Lab.read(FIXTURE.resolve("running.xml"))).root())
                        .toList());
    }

    @Test
    void itHasTheSameIndexes() {
        Xml state = session.get(Config.pseudowires("<pseudowire><state><pw-index/><if-index/></state></pseudowire>")
                + Config.tunnels("<tunnel><state><tunnel-index/></state></tunnel>"));
        assertThat(String.join(" ", state.all("//pseudowire//text()")))
                .isEqualTo("Zürich–東京 10 19 blue 1 1 l2tp 4 7 ldp-128 6 11 ldp-129 7 13 static-l2tp 5 9 vlan 9 17");
        assertThat(String.join(" ", state.all("//tunnel//text()"))).isEqualTo("ethernet 5 l2tp-ip 4 l2tp-udp 3 udp 1");
        assertThat(snmpV3().get(".1.3.6.1.2.1.10.246.1.1.0")).as("pwIndexNext").isEqualTo("11");
    }

    @Test
    void itHasTheSameEngineAndItsCredentialsWork() {
        assertThat(snmpV3().get(".1.3.6.1.6.3.10.2.1.1.0").replaceAll("\\s", ""))
                .isEqualToIgnoringCase(ENGINE_ID);
        assertThat(snmpV3().get(".1.3.6.1.6.3.10.2.1.2.0"))
                .as("snmpEngineBoots")
                .isEqualTo("2");
        assertThat(new Ncclient(host).connect("127.0.0.1", 1830, "admin", Config.PASSWORD))
                .containsOnlyDigits();
    }

    @Test
    void aDirectoryOfTheSecondFormatHasItsWholeConfiguration() {
        Path second = FIXTURE.resolveSibling("state-format-2");
        Path directory = copy(second.resolve("state"));
        Xml config = new LocalSession(lab, run(lab.namespace(), directory), directory).config();
        assertThat(leaves(config.root().getFirstChild()))
                .containsExactlyElementsOf(leaves(new Xml(Lab.read(second.resolve("running.xml"))).root())
                        .map(leaf -> leaf.replaceFirst("^config/", "data/"))
                        .toList());
    }

    private static NetSnmp snmpV3() {
        String options = "-v3 -l authPriv -u nms -a SHA-256 -A " + Config.AUTH + " -x AES -X " + Config.PRIV;
        return new NetSnmp(host, "127.0.0.1:1161", List.of(options.split(" ", -1)));
    }

    private static Damage changed(String file, String kind, UnaryOperator<String> change) {
        return new Damage(file, kind, Optional.of(change), "To recover, ");
    }

    private static Damage truncated(String file) {
        return changed(file, "truncated", text -> text.substring(0, text.length() / 2));
    }

    private static Damage emptied(String file) {
        return changed(file, "emptied", _ -> "");
    }

    private static Damage missing(String file) {
        return new Damage(file, "missing", Optional.empty(), "To recover, ");
    }

    @Test
    void damageStopsTheStartSaysHowToRecoverAndIsLeftAsItIs() {
        List<Damage> damages = new ArrayList<>(List.of(
                new Damage(
                        "format", "newer", Optional.of(text -> text.replace('1', '9')), "use the release that wrote"),
                changed("running.journal", "altered", text -> text.replace("sesame", "barley")),
                truncated("running.extent"),
                truncated("ssh_host_ed25519_key"),
                emptied("ssh_host_ecdsa_key")));
        for (String file : List.of("format", "running.journal", "snmp-engine")) {
            damages.addAll(List.of(truncated(file), emptied(file), missing(file)));
        }
        assertThat(damages.parallelStream().map(StateDirectoryIT::start).toList())
                .allSatisfy(refusal -> {
                    Damage damage = refusal.damage;
                    assertThat(refusal.output).as(damage.toString()).contains(damage.file, damage.advice);
                    assertThat(refusal.agent.finish().status()).isOne();
                    assertThat(contents(refusal.directory, damage)).isEqualTo(refusal.before);
                });
    }

    @Test
    void theAdviceRecoversWhatIsLeftAndTheOtherFilesAreNotNeeded() {
        Start journal = start(changed(
                "running.journal", "without its last commit", text -> text.substring(0, text.lastIndexOf("record "))));
        Path directory = journal.directory;
        Path engine = directory.resolve("snmp-engine");
        host.must("sh", "-c", quoted(journal.output, "with: (truncate .*)\\.\n"));
        host.must("rm", engine, directory.resolve("seed.sha256"), directory.resolve("lock"));
        host.must("rm", directory.resolve("ssh_host_ecdsa_key"), directory.resolve("ssh_host_ed25519_key.pub"));
        String line = quoted(run(host, directory).output(), "write the line \"(.*)\"");
        Lab.append(engine, line);

        Xml config = new LocalSession(lab, run(namespace(), directory), directory).config();
        assertThat(config.all("//pseudowire")).hasSize(7);
        assertThat(config.all("//contact")).as("what the last commit set").isEmpty();
    }

    private record Start(Damage damage, Path directory, Map<String, String> before, Daemon agent, String output) {}

    private static Start start(Damage damage) {
        Path directory = damage.applyToCopy();
        Map<String, String> before = contents(directory, damage);
        Daemon agent = run(host, directory);
        return new Start(damage, directory, before, agent, agent.output());
    }

    /** Returns once it serves or has ended. A seed is offered, and must not take the place of what was lost. */
    private static Daemon run(Host where, Path directory) {
        Daemon agent;
        synchronized (lab) {
            agent = where.start(
                    // The optimising compiler only adds to the cost of so short a life.
                    List.of("env", "VCCVD_JAVA_OPTS=-XX:TieredStopAtLevel=1"),
                    Pe.COMMAND,
                    "run",
                    List.of("--state-dir", directory, "--config", Needs.ROOT.resolve("examples/pe1.json")),
                    List.of("--netconf", "127.0.0.1:0", "--snmp", "127.0.0.1:0"));
        }
        until(
                "its start or its end",
                () -> !agent.process().isAlive() || agent.output().contains("vccvd ready"));
        return agent;
    }

    private static String quoted(String output, String pattern) {
        Matcher found = Pattern.compile(pattern).matcher(output);
        assertThat(found.find()).as(output).isTrue();
        return found.group(1);
    }

    private static Path copy(Path directory) {
        Path copy = lab.path("state");
        Lab.io(() -> Files.createDirectory(copy));
        files(directory).forEach(file -> Lab.io(() -> Files.copy(file, copy.resolve(file.getFileName()))));
        return copy;
    }

    /** A sound engine file counts even a start that fails. */
    private static Map<String, String> contents(Path directory, Damage damage) {
        return files(directory).stream()
                .filter(file -> file.endsWith(damage.file) || !file.endsWith("snmp-engine"))
                .collect(Collectors.toMap(file -> file.getFileName().toString(), Lab::read));
    }

    private static List<Path> files(Path directory) {
        return Lab.io(() -> {
            try (Stream<Path> files = Files.list(directory)) {
                return files.filter(Files::isRegularFile).toList();
            }
        });
    }

    private static Stream<String> leaves(Node node) {
        NodeList nodes = node.getChildNodes();
        List<Node> children = IntStream.range(0, nodes.getLength())
                .mapToObj(nodes::item)
                .filter(Element.class::isInstance)
                .toList();
        return children.isEmpty()
                ? Stream.of(node.getNodeName() + "=" + node.getTextContent())
                : children.stream().flatMap(StateDirectoryIT::leaves).map(leaf -> node.getNodeName() + "/" + leaf);
    }
}
