package io.vccvd.tests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Mibs;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Xml;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The whole agent against the text of the MIBs and against our AGENT-CAPABILITIES, and the files for monitoring tools. */
@SideBySide
class MibConformanceIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final Path FOLDER = Needs.ROOT.resolve("mibs");
    private static final String CAPABILITIES = Lab.read(FOLDER.resolve("VCCVD-CAPABILITIES-MIB.txt"));
    private static final Map<String, List<String>> GROUPS = Pattern.compile("SUPPORTS (\\S+)\\s+INCLUDES \\{([^}]*)}")
            .matcher(CAPABILITIES)
            .results()
            .collect(Collectors.toMap(
                    match -> match.group(1),
                    match -> List.of(match.group(2).strip().split(",\\s*", -1))));

    private static Pe pe;
    private static Mibs mibs;
    private static List<Mibs.MibObject> objects;

    @BeforeAll
    static void start() {
        mibs = new Mibs(LAB.local);
        objects = new ArrayList<>();
        GROUPS.forEach((module, groups) -> {
            Set<String> members = groups.stream()
                    .flatMap(group -> mibs.members(module, group))
                    .collect(Collectors.toSet());
            mibs.objects(module).stream()
                    .filter(object -> members.contains(object.name()))
                    .forEach(objects::add);
        });
        String keyed =
                "<vccv><cv-types>bfd-udp-status</cv-types><bfd><authentication><key><id>1</id><secret>sesame</secret></key></authentication></bfd></vccv>";
        String seamless =
                "<sbfd><local-discriminator>7</local-discriminator><remote-discriminator>7</remote-discriminator></sbfd>";
        String measured =
                "<measurement><delay><interval>100</interval></delay><loss><interval>100</interval></loss></measurement>";
        // Its tunnels lead back to itself, so that sessions come up.
        pe = new Pe(
                LAB.namespace(),
                Config.tunnels(
                                Config.tunnel(
                                        "t", "127.0.0.1", "127.0.0.1", "<mpls-udp><out-label>0</out-label></mpls-udp>"),
                                Config.tunnel("l", "::1", "::1", "<l2tpv3-udp/>"),
                                Config.tunnel("i", "127.0.0.1", "127.0.0.2", "<l2tpv3-ip/>"))
                        + Config.ldp("127.0.0.1", "")
                        + Config.mplsTp(
                                "192.0.2.1",
                                "<route-verification><enabled>true</enabled><key>tp-key</key></route-verification>"
                                        + Config.lsp(
                                                "east",
                                                "192.0.2.1",
                                                "192.0.2.2",
                                                1,
                                                Config.side("z", "t", 100, 100) + "<cc-cv/>"))
                        + Config.pseudowires(
                                Config.pseudowire(
                                        "blue",
                                        1000,
                                        Config.bfd("lsp-ping bfd-ach sbfd-udp", 100_000, 20)
                                                        .replace("</vccv>", seamless + measured + "</vccv>")
                                                + Config.circuit("tap0", "<tap>true</tap><vlan-id>7</vlan-id>")),
                                Config.pseudowire("green", "l", 2000, Config.sessions(2000, "c00c1e04") + keyed),
                                Config.pseudowire(
                                        "red",
                                        "t",
                                        3000,
                                        Config.labels(3000, 3001)
                                                + "<pw-type>satop-e1</pw-type><enabled>false</enabled>"),
                                Config.pseudowire(
                                        "violet",
                                        "t",
                                        5000,
                                        "<ldp><fec129><agi>1:1</agi><saii>1</saii><taii>2</taii></fec129></ldp>"),
                                Config.pseudowire("indigo", "i", 6000, "<l2tp/>"),
                                Config.pseudowire("grey", "t", 4000, Config.labels(4000, 4001) + Config.BFD)));
        pe.awaitUp(2);
        pe.awaitState("blue", "measurement/loss/recent-inbound", "0");
        assertThat(pe.snmp().set(NetSnmp.VCCVD + ".1.9.1.8.1", "i", 4)).isEqualTo("ok");
        // The request comes straight back, under the name of the other direction.
        assertThat(pe.cli("trace", "east", "--method", "hop-by-hop").out()).contains("cause 1");
    }

    private static boolean varies(Mibs.MibObject object, String access) {
        return CAPABILITIES.contains("VARIATION " + object.name() + "\n        ACCESS " + access);
    }

    private static List<String> walk(NetSnmp snmp) {
        return snmp.with(List.of("-Oxe", "--hexOutputLength=0")).walk(".1");
    }

    @Test
    void everyValueHasTheTypeAndTheRangeOfItsObject() {
        for (NetSnmp snmp : List.of(pe.snmp(), pe.snmpV3())) {
            assertThat(walk(snmp)).hasSizeGreaterThan(700).allSatisfy(line -> {
                Mibs.MibObject object = objects.stream()
                        .filter(known -> line.startsWith(known.oid() + "."))
                        .findAny()
                        .orElseThrow(() -> new AssertionError("in no group"));
                String[] typeAndValue =
                        line.split(" = ", 2)[1].replace("\"\"", "Hex-STRING: ").split(": ", 2);
                assertThat(typeAndValue[0]).as(object.name()).isEqualTo(object.wireType());
                if (!object.ranges().isEmpty()) {
                    BigInteger measure = object.wireType().equals("Hex-STRING")
                            ? BigInteger.valueOf((typeAndValue[1].length() + 1) / 3)
                            : new BigInteger(typeAndValue[1].replaceFirst("\\((.*)\\).*", "$1"));
                    assertThat(object.ranges()).as(object.name()).anyMatch(range -> range.contains(measure));
                }
            });
        }
    }

    @Test
    void everyMandatoryGroupIsIncludedAndEveryObjectHasTheAccessThatWeState() {
        GROUPS.forEach((module, groups) -> assertThat(groups).containsAll(mibs.mandatoryGroups(module)));
        List<String> walk = walk(pe.snmp());
        assertThat(objects)
                .filteredOn(object -> !object.access().equals("notifyonly"))
                .allSatisfy(object -> {
                    String instance = walk.stream()
                            .filter(line -> line.startsWith(object.oid() + "."))
                            .map(line -> line.split(" ", 2)[0])
                            .findFirst()
                            .orElse(object.oid() + ".0");
                    assertThat(pe.snmp().get(instance).startsWith("No Such Object"))
                            .isEqualTo(varies(object, "not-implemented"));
                    boolean writable = object.access().equals("readwrite")
                            && !varies(object, "read-only")
                            && !varies(object, "not-implemented");
                    assertThat(pe.snmp().set(instance, "a", "192.0.2.1"))
                            .startsWith(writable ? "wrongType" : "notWritable");
                });
    }

    @Test
    void noWalkShowsASecret() {
        String all = String.join("\n", walk(pe.snmp(List.of("-v2c", "-c", Config.READ))));
        HexFormat hex = HexFormat.ofDelimiter(" ").withUpperCase();
        assertThat(all).contains(hex.formatHex("green".getBytes(UTF_8))).doesNotContain("C0 0C 1E 04");
        Stream.of("sesame", "tp-key", "c00c1e04", Config.READ, Config.WRITE, Config.AUTH)
                .forEach(secret -> assertThat(all).doesNotContain(hex.formatHex(secret.getBytes(UTF_8))));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '~',
            value = {
                "snmp_exporter.yml | name: (\\w+),?\\s+oid: ([0-9.]+)",
                "telegraf.conf | name = \"(\\w+)\"\\s+oid = \"([0-9.]+)\"",
                "zabbix-template.yaml | key: '?(\\w+)\\S*\\s+snmp_oid: '\\D*([0-9.]+[0-9])"
            })
    void aToolsFileNamesTheRightObjects(String file, String pair) {
        Map<String, String> oids =
                objects.stream().collect(Collectors.toMap(Mibs.MibObject::name, Mibs.MibObject::oid));
        assertThat(Pattern.compile(pair).matcher(Lab.read(FOLDER.resolve(file))).results())
                .hasSizeGreaterThan(10)
                .allSatisfy(match -> assertThat(oids).containsEntry(match.group(1), "." + match.group(2)));
    }

    @Test
    void openNmsHasEveryNotificationAndAnUpClearsItsDown() {
        Xml events = new Xml(Lab.read(FOLDER.resolve("opennms-events.xml")));
        mibs.notifications("VCCVD-MIB").forEach((name, oid) -> {
            List<String> mask = events.all("//event[event-label='" + name + "']//mevalue");
            assertThat(mask.getFirst() + ".0." + mask.getLast()).isEqualTo("." + oid);
        });
        Map.of("vccvdBfdDown", "vccvdBfdUp", "vccvdAlarmRaised", "vccvdAlarmCleared")
                .forEach((raised, cleared) -> {
                    String down = "//event[event-label='" + raised + "']";
                    assertThat(events.at("//event[event-label='" + cleared + "']//@clear-key"))
                            .isEqualTo(events.at(down + "//@reduction-key").replace("%uei%", events.at(down + "/uei")));
                });
    }

    @Test
    void theExporterScrapesUs() {
        Needs.packages("prometheus-snmp-exporter");
        Path module = LAB.file(
                "snmp.yml",
                Lab.read(FOLDER.resolve("snmp_exporter.yml")).replace("PUT-YOUR-COMMUNITY-HERE", Config.READ));
        pe.host
                .start("prometheus-snmp-exporter", "--config.file", module, "--web.listen-address", "127.0.0.1:9116")
                .awaitOutput("Listening on");
        String url = "http://127.0.0.1:9116/snmp?module=vccvd&target=127.0.0.1:" + pe.snmpPort();
        assertThat(pe.host.must(
                        Host.PYTHON,
                        "-c",
                        "import sys, urllib.request as u; print(u.build_opener(u.ProxyHandler({})).open(sys.argv[1]).read().decode())",
                        url))
                .contains(
                        "pwOperStatus{pwIndex=\"1\",pwName=\"blue\"} 1",
                        "bfdSessState{pwIndex=\"1\",pwName=\"blue\"} 4",
                        "ifName=\"tap0")
                .containsPattern("pwOperStatus.*\"grey\"} 2")
                .containsPattern("vccvdAlarmSeverity.*vccvdAlarmResource=\"grey\",vccvdAlarmType=\"1\"} [35]");
    }
}
