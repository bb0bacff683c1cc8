package io.vccvd.tests;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Xml;
import io.vccvd.tests.lab.Yanglint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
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
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Our modules, and what we say in their terms, before the standard validators. */
@SideBySide
class ModulesIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final String LSP_ENDS =
            "<a-end><node-id>192.0.2.1</node-id><tunnel-number>1</tunnel-number></a-end><z-end><node-id>192.0.2.2</node-id><tunnel-number>1</tunnel-number></z-end>";

    private static Pe pe;
    private static Yanglint yanglint;

    @BeforeAll
    static void start() {
        pe = new Pe(LAB.local, "");
        yanglint = new Yanglint(pe);
    }

    @Test
    void smilintFindsNothing() throws IOException {
        Needs.packages("smitools");
        String path = "SMIPATH=" + Needs.reference("mibs") + ":" + Needs.ROOT.resolve("mibs");
        try (Stream<Path> files = Files.list(Needs.ROOT.resolve("mibs"))) {
            assertThat(files.filter(file -> file.toString().endsWith(".txt")))
                    .isNotEmpty()
                    .allSatisfy(file -> assertThat(LAB.local
                                    .run("env", path, "smilint", "-l", "6", "-s", file)
                                    .all())
                            .isEmpty());
        }
    }

    @Test
    void yanglintAcceptsOurRepliesAndNotifications() {
        Pe peer = new Pe(
                LAB.local,
                Config.tunnel(LAB.address(2), LAB.address(1))
                        + Config.pseudowires(Config.pseudowire("blue", 1000, Config.BFD)));
        Ncclient subscriber = pe.login("admin").subscribe();
        pe.edit(Config.tunnel(LAB.address(1), LAB.address(2))
                + Config.pseudowires(
                        Config.pseudowire("blue", 1000, Config.BFD),
                        Config.pseudowire("lonely", 1001, Config.BFD),
                        Config.pseudowire("bare", 1002, "<vccv><enabled>false</enabled></vccv>")));
        peer.awaitUp(1);
        peer.edit(Config.pseudowires(Config.pseudowire("bare", 1002, Config.BFD)));
        Set<String> awaited = new HashSet<>(Set.of(
                "netconf-config-change",
                "bfd-state-change",
                "pseudowire-state-change",
                "unsolicited-vccv",
                "alarm-notification"));
        while (!awaited.isEmpty()) {
            Xml notification = subscriber.nextNotification();
            // yanglint would look for the target of a change in a datastore.
            if (awaited.remove(notification.at("name(/*/*[2])"))
                    && notification.all("//target").isEmpty()) {
                yanglint.assertAccepts("nc-notif", notification.toString());
            }
        }
        String everything = pe.netconf().call("m.get()").assertOk().data();
        assertThat(everything).contains("<oper-status>", "<alarm>", "<session>", "<content-id>");
        yanglint.assertAccepts("get", everything);
        yanglint.assertAccepts("config", pe.netconf().config("running").data());
        assertThat(yanglint.check("get", everything.replace("<pw-index>", "<pw-index>x"))
                        .status())
                .as("it can refuse")
                .isNotZero();
    }

    /** Each line is a verdict, the error-app-tag or else the error-tag if there is one, and a configuration. */
    static Stream<Arguments> corpus() {
        return Lab.read(Needs.ROOT.resolve("tests/src/test/resources/configurations.txt"))
                .lines()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .map(line -> Arguments.of(
                        line.substring(0, line.indexOf(' ')),
                        expand(line.substring(line.indexOf(' ')).strip())));
    }

    private static String expand(String line) {
        Map<String, String> parts = Pattern.compile("([TPSLM]): (.*?)(?= [TPSLM]: |$)")
                .matcher(line)
                .results()
                .collect(Collectors.toMap(part -> part.group(1), part -> part.group(2)));
        String tunnel = parts.getOrDefault("T", "ENDS<mpls-udp/>")
                .replace("ENDS", "<local-address>192.0.2.1</local-address><remote-address>192.0.2.2</remote-address>");
        String pseudowire = parts.getOrDefault("P", "")
                .replace("BASE", "<tunnel>t</tunnel><pw-id>1</pw-id>")
                .replace(
                        "NAMES",
                        "<local><node-id>192.0.2.1</node-id><ac-id>1</ac-id></local><remote><node-id>192.0.2.2</node-id><ac-id>1</ac-id></remote>")
                .replace("LABELS", Config.labels(16, 17))
                .replace("SESSIONS", Config.sessions(1, ""))
                .replace("NEXT", "</pseudowire><pseudowire><name>q</name>");
        return Config.tunnels("<tunnel><name>t</name>" + tunnel + "</tunnel>")
                + (pseudowire.isEmpty()
                        ? ""
                        : Config.pseudowires("<pseudowire><name>p</name>" + pseudowire + "</pseudowire>"))
                + (parts.containsKey("L") ? "<ldp xmlns='urn:vccvd:ldp'>" + parts.get("L") + "</ldp>" : "")
                + (parts.containsKey("M")
                        ? Config.mplsTp("192.0.2.1", parts.get("M").replace("ENDS", LSP_ENDS))
                        : "")
                + Config.system(parts.getOrDefault("S", ""));
    }

    @ParameterizedTest
    @MethodSource("corpus")
    void theVerdictIsYanglints(String expected, String xml) {
        assertOurVerdict(expected, xml);
        Host.Result theirs = yanglint.check("config", xml);
        assertThat(theirs.status() == 0).as(theirs.all()).isEqualTo(expected.equals("ok"));
    }

    /** yanglint cannot see these rules, which depend on what this node is or join two modules in a circle. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        side-beyond-the-end | M: <lsp><name>l</name>ENDS<toward-a><tunnel>t</tunnel></toward-a></lsp>
        not-an-end          | M: <global-id>7</global-id><lsp><name>l</name>ENDS<cc-cv/></lsp>
        not-an-end          | T: ENDS<mpls-tp><lsp>l</lsp></mpls-tp> M: <global-id>7</global-id><lsp><name>l</name>ENDS</lsp>
        verification-is-off | M: <lsp><name>l</name>ENDS<schedule/></lsp>
        instance-required   | T: ENDS<mpls-tp><lsp>l</lsp></mpls-tp>
        data-not-unique     | P: BASELABELS M: <lsp><name>l</name>ENDS<toward-z><tunnel>t</tunnel><in-label>16</in-label></toward-z></lsp>
        data-not-unique     | M: <lsp><name>l</name>ENDS</lsp><lsp><name>m</name><z-end><node-id>192.0.2.1</node-id><tunnel-number>1</tunnel-number></z-end><a-end><node-id>192.0.2.3</node-id><tunnel-number>1</tunnel-number></a-end></lsp>
        label-in-ldp-range  | L: <lsr-id>192.0.2.1</lsr-id> M: <lsp><name>l</name>ENDS<toward-z><tunnel>t</tunnel><in-label>600000</in-label></toward-z></lsp>
        """)
    void theRulesThatAreStatedInWordsHold(String expected, String line) {
        assertOurVerdict(expected, expand(line));
    }

    @Test
    void theCorpusBreaksEveryMust() throws IOException {
        Set<Object> provoked = corpus().map(arguments -> arguments.get()[0]).collect(Collectors.toSet());
        try (Stream<Path> files = Files.list(Needs.ROOT.resolve("yang"))) {
            String modules = files.filter(file -> file.toString().endsWith(".yang"))
                    .map(Lab::read)
                    .collect(joining());
            List<String> tags = Pattern.compile("error-app-tag \"(.*?)\"")
                    .matcher(modules)
                    .results()
                    .map(match -> match.group(1))
                    .toList();
            assertThat(tags).hasSize((int) Pattern.compile("(?m)^ *must [\"']")
                    .matcher(modules)
                    .results()
                    .count());
            assertThat(provoked).containsAll(tags);
        }
    }

    private static void assertOurVerdict(String expected, String xml) {
        Xml reply = pe.netconf()
                .rpc("<validate xmlns='urn:ietf:params:xml:ns:netconf:base:1.0'><source><config>" + xml
                        + "</config></source></validate>");
        assertThat(reply.all("//error-app-tag").stream().findFirst().orElse(reply.verdict()))
                .as(reply.toString())
                .isEqualTo(expected);
    }
}
