package io.vccvd.tests.released;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Xml;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.w3c.dom.NodeList;

/** The state directory and the configuration files that each release wrote open whole. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@SideBySide
class ReleasedFilesIT {
    /** Each SNMPv3 user, and its protocols as net-snmp names them. */
    private static final Map<String, String> SNMP_USERS = Map.of(
            "nms", "SHA-256 -x AES",
            "sha-1", "SHA -x AES",
            "sha-224", "SHA-224 -x AES",
            "sha-384", "SHA-384 -x AES-256",
            "sha-512", "SHA-512 -x AES-256");

    /** Writes the private key of the user robot, which is the bytes 0 to 31. */
    private static final String ROBOT_KEY = """
            from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
            from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
            key = Ed25519PrivateKey.from_private_bytes(bytes(range(32)))
            print(key.private_bytes(Encoding.PEM, PrivateFormat.OpenSSH, NoEncryption()).decode())
            """;

    private static final String SYS_NAME = ".1.3.6.1.2.1.1.5.0";

    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    @Order(1)
    void everyReleasedConfigurationNodeIsStored() {
        List<String> released = Baseline.YANG.read().subjectsWith("config").stream()
                .map(path -> path.replaceAll("/[\\w-]+:", "/"))
                .toList();
        assertThat(released).hasSizeGreaterThan(200);
        assertThat(paths(Baseline.FOLDER.resolve(Site.CONFIG))).containsAll(released);
        Baseline.RECORDING.ifPresent(name -> StoredRelease.record(lab, name));
        assertThat(StoredRelease.all().stream().flatMap(release -> paths(release.file("config.xml")).stream()))
                .containsAll(released);
    }

    @ParameterizedTest
    @MethodSource("io.vccvd.tests.released.StoredRelease#all")
    @Order(2)
    void itOpensWholeWithItsIndexesAndCredentials(StoredRelease release) {
        Needs.packages("openssh-client");
        Host host = Site.withPeer(lab, release.folder());
        Path state = lab.path("state");
        Path hostKey = state.resolve("ssh_host_ed25519_key");
        host.must("cp", "-R", release.file("state"), state);
        host.must("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-C", "", "-f", hostKey);
        host.start(Pe.COMMAND, "run", "--state-dir", state).awaitOutput("vccvd ready");

        assertThat(leaves(host.must(Pe.COMMAND, "show", "config", "--state-dir", state)))
                .containsExactlyElementsOf(leaves(Lab.read(release.file("config.xml"))));
        for (String file : List.of("config.xml", "config.json")) {
            assertThat(host.must(
                            Pe.COMMAND, "load", release.file(file), "--replace", "--dry-run", "--state-dir", state))
                    .contains("would make 0 changes");
        }

        Ncclient admin = new Ncclient(host);
        assertThat(admin.connect("127.0.0.1", 1830, "admin", Config.PASSWORD)).containsOnlyDigits();
        Site.awaitUp(admin);
        NetSnmp snmp = snmp(host, "-v2c -c " + Config.WRITE);
        assertThat(StoredRelease.indexes(snmp))
                .containsExactlyElementsOf(
                        Lab.read(release.file("indexes.txt")).lines().toList());
        assertThat(snmp.get(".1.3.6.1.6.3.10.2.1.2.0")).isEqualTo(String.valueOf(StoredRelease.BOOTS + 1));

        assertSnmpCredentialsWork(host);
        assertLoginsWork(host);
        assertThat(host.must("ssh-keyscan", "-t", "ed25519", "-p", 1830, "127.0.0.1"))
                .contains(Lab.read(Path.of(hostKey + ".pub")).strip());
    }

    private static void assertSnmpCredentialsWork(Host host) {
        SNMP_USERS.forEach((user, protocols) -> assertThat(snmp(
                                host,
                                "-v3 -l authPriv -u %s -a %s -A %s -X %s"
                                        .formatted(user, protocols, Config.AUTH, Config.PRIV))
                        .get(SYS_NAME))
                .isEqualTo("pe1"));
        NetSnmp reader = snmp(host, "-v2c -c " + Config.READ);
        assertThat(reader.get(SYS_NAME)).isEqualTo("pe1");
        assertThat(reader.walk(NetSnmp.VCCVD)).as("outside its view").noneMatch(line -> line.contains("STRING"));
    }

    private void assertLoginsWork(Host host) {
        Ncclient client = new Ncclient(host);
        Path key = lab.file("robot", host.must(Host.PYTHON, "-c", ROBOT_KEY));
        assertThat(client.connect("127.0.0.1", 1830, "robot", "", key)).containsOnlyDigits();
        assertThat(client.connect("127.0.0.1", 1830, "guest", Config.PASSWORD)).containsOnlyDigits();
        assertThat(client.config("running").all("//pseudowire/name"))
                .as("under the stored access rules")
                .contains("vlan")
                .doesNotContain("blue");
    }

    private static NetSnmp snmp(Host host, String options) {
        return new NetSnmp(host, "127.0.0.1:1161", List.of(options.split(" ", -1)));
    }

    private static List<String> paths(Path config) {
        return nodes(new Xml(Lab.read(config)).root(), "")
                .map(Map.Entry::getKey)
                .toList();
    }

    private static List<String> leaves(String config) {
        return nodes(new Xml(config).root(), "")
                .filter(node -> node.getValue().getElementsByTagName("*").getLength() == 0)
                .map(node -> node.getKey() + "=" + node.getValue().getTextContent())
                .toList();
    }

    private static Stream<Map.Entry<String, Element>> nodes(Node parent, String path) {
        NodeList children = parent.getChildNodes();
        return IntStream.range(0, children.getLength())
                .mapToObj(children::item)
                .filter(Element.class::isInstance)
                .map(child -> Map.entry(path + "/" + child.getNodeName(), (Element) child))
                .flatMap(child -> Stream.concat(Stream.of(child), nodes(child.getValue(), child.getKey())));
    }
}
