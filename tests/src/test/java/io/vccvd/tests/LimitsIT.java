package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.RawSession;
import io.vccvd.tests.lab.Xml;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Input past the stated limits, for an agent with a small heap, which must refuse it and keep BFD up. */
class LimitsIT {
    @RegisterExtension
    static final Lab lab = new Lab();

    private static final Host SMALL = new Host(lab, Optional.empty(), List.of("env", "VCCVD_JAVA_OPTS=-Xmx256m"));
    private static final int MIB = 1 << 20;
    private static final String RPC = "<rpc message-id='big' xmlns='urn:ietf:params:xml:ns:netconf:base:1.0'>";
    private static final String BFD_STATE = Config.change("blue", "<state><bfd/></state>");

    private static Pe pe;
    private static LocalSession session;
    private static LocalSession peer;

    @BeforeAll
    static void start() {
        String blue = Config.pseudowire("blue", 100, Config.bfd("bfd-ach", 100_000, 100));
        String others = Config.many(1000, "<description>" + "d".repeat(255) + "</description>")
                .replace("</pseudowires>", blue + "</pseudowires>");
        pe = new Pe(SMALL, Config.tunnel(lab.address(1), lab.address(2)) + others);
        peer = new LocalSession(
                new Pe(lab.local, Config.tunnel(lab.address(2), lab.address(1)) + Config.pseudowires(blue)));
        session = new LocalSession(pe);
        eventually(() -> assertThat(Stream.of(session, peer))
                .allMatch(end -> end.get(BFD_STATE).at("//local-state").equals("up")));
    }

    @AfterEach
    void theAgentServesAndBfdNeverFell() {
        assertThat(pe.daemon().process().isAlive()).as(pe.daemon()::output).isTrue();
        assertThat(Stream.of(session, peer).map(end -> end.get(BFD_STATE))).allSatisfy(state -> {
            assertThat(state.at("//local-state")).isEqualTo("up");
            assertThat(state.number("//up-count")).isOne();
        });
    }

    /** A message with a piece repeated in it, which is never whole in this process. */
    private static Stream<String> message(String start, String piece, int times, String end) {
        int inBlock = Math.max(1, 65_536 / piece.length());
        String block = piece.repeat(inBlock);
        return Stream.of(
                        List.of(RPC + start),
                        Collections.nCopies(times / inBlock, block),
                        List.of(piece.repeat(times % inBlock) + end + "</rpc>"))
                .flatMap(List::stream);
    }

    private static Stream<String> numbered(String start, String format, int times, String end) {
        String[] parts = format.split("#", -1);
        return Stream.of(
                RPC + start,
                IntStream.range(16, 16 + times)
                        .mapToObj(i -> String.join(String.valueOf(i), parts))
                        .collect(Collectors.joining()),
                end + "</rpc>");
    }

    private static String verdict(LocalSession client, Stream<String> message) {
        String verdict = client.attempt(message).map(Xml::verdict).orElse("no reply");
        // Its memory is back by the time that the session takes another request, or ends.
        var _ = client.attempt(Stream.of(RPC + "<get><filter/></get></rpc>"));
        return verdict;
    }

    private static List<String> atOnce(int sessions, Supplier<Stream<String>> message) {
        List<LocalSession> clients =
                Stream.generate(() -> new LocalSession(pe)).limit(sessions).toList();
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            return clients.stream()
                    .map(client -> CompletableFuture.supplyAsync(() -> verdict(client, message.get()), threads))
                    .toList()
                    .stream()
                    .map(CompletableFuture::join)
                    .toList();
        }
    }

    @Test
    void messagesPastTheSizeAreRefusedInSeveralSessionsAtOnce() {
        assertThat(atOnce(4, () -> message("<get/>", " ", 64 * MIB, ""))).containsOnly("too-big");
    }

    @Test
    void chunksPastTheSizeAreRefusedOverSsh() {
        RawSession ssh = new RawSession(pe, RawSession.authorise(pe, "ed25519")).send(RawSession.HELLO_1_1);
        String chunk = "\n#" + MIB + "\n" + "a".repeat(MIB);
        IntStream.range(0, 64).forEach(_ -> ssh.send(chunk));
        assertThat(ssh.send("\n#1\n").finish()).contains("too-big");
    }

    /** The heap is spent long before the elements are counted. */
    @Test
    void tooManyElementsAreRefusedInSeveralSessionsAtOnce() {
        assertThat(atOnce(4, () -> message("<get><filter>", "<a/>", 3_000_000, "</filter></get>")))
                .containsOnly("resource-denied");
    }

    static Stream<Arguments> messages() {
        String edit = "<edit-config><target><running/></target><config>";
        String end = "</config></edit-config>";
        return Stream.of(
                refused("depth", "too-big", message("<get>", "<a>", 1_000_000, "")),
                refused("a message of nearly 64 MiB", "resource-denied", message("<get>", "x", 63 * MIB, "</get>")),
                refused("one long name", "resource-denied", message("<a", "a", 30 * MIB, "/>")),
                refused("one long comment", "resource-denied", message("<!--", "a", 30 * MIB, "--><get/>")),
                refused("many names", "resource-denied", numbered("", "<?p#?>", 2_000_000, "<get/>")),
                refused(
                        "pseudowires",
                        "resource-denied",
                        numbered(
                                edit + "<pseudowires xmlns='urn:vccvd:pseudowire'>",
                                "<pseudowire><name>p#</name><tunnel>t</tunnel><pw-id>#</pw-id><ldp/></pseudowire>",
                                100_001,
                                "</pseudowires>" + end)),
                refused(
                        "pseudowires with nothing but a name",
                        "operation-failed",
                        numbered(
                                edit + "<pseudowires xmlns='urn:vccvd:pseudowire'>",
                                "<pseudowire><name>p#</name></pseudowire>",
                                100_001,
                                "</pseudowires>" + end)));
    }

    private static Arguments refused(String what, String tag, Stream<String> message) {
        return Arguments.of(what, tag, message);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("messages")
    void aMessageIsRefusedByItsIdAndItsSessionGoesOn(String what, String tag, Stream<String> message) {
        Xml reply = session.attempt(message).orElseThrow();
        assertThat(reply.verdict()).as(what).isEqualTo(tag);
        assertThat(reply.at("/rpc-reply/@message-id")).isEqualTo("big");
    }

    @Test
    void memoryComesBackFromRequestsThatWereRefused() {
        assertThat(verdict(session, message("<get>", "x", 33 * MIB, "</get>"))).isEqualTo("resource-denied");
        assertThat(verdict(new LocalSession(pe), message("", " ", 65 * MIB, "")))
                .isEqualTo("too-big");
        assertThat(verdict(session, message("<get><filter>", "<a/>", 300_000, "</filter></get>")))
                .isEqualTo("ok");
    }

    private static String repeated(int times, IntFunction<String> piece) {
        return IntStream.range(16, 16 + times).mapToObj(piece).collect(Collectors.joining());
    }

    static Stream<Arguments> edits() {
        IntFunction<String> labels = count -> Config.tunnels("<tunnel><name>t</name><mpls-udp>"
                + repeated(count, i -> "<out-label>" + i + "</out-label>") + "</mpls-udp></tunnel>");
        String tunnels = repeated(4096, i -> Config.tunnel("t" + i, lab.address(1), lab.address(3), "<mpls-udp/>"));
        return Stream.of(
                Arguments.of("the limit is 4096", Config.tunnels(tunnels)),
                Arguments.of(
                        "room for 21845 pseudowires",
                        Config.pseudowires(repeated(21_000, i -> Config.pseudowire("p" + i, 10_000 + i, "")))),
                Arguments.of("the limit is 8", labels.apply(9)),
                Arguments.of("it has 100000 entries", labels.apply(100_000)),
                Arguments.of("65000", Config.change("blue", "<mtu>65001</mtu>")),
                Arguments.of("3300", Config.change("blue", "<vccv>" + Config.timers(3299, 3) + "</vccv>")));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("edits")
    void anEditIsRefusedWithItsLimit(String limit, String edit) {
        assertThat(session.edit(edit).at("//error-message")).contains(limit);
    }

    @Test
    void aPingPastTheSizeIsRefused() {
        Xml reply = session.rpc("<action xmlns='urn:ietf:params:xml:ns:yang:1'>"
                + Config.change("blue", "<ping><size>65001</size></ping>") + "</action>");
        assertThat(reply.at("//error-message")).contains("65000");
    }

    static Stream<Arguments> filters() {
        return Stream.of(
                Arguments.of("length", "too-big", "/a".repeat(2049)),
                Arguments.of("brackets", "too-big", "(".repeat(2000) + "/" + ")".repeat(2000)),
                Arguments.of("steps", "resource-denied", "//*[//*[//*[false()]]]"),
                Arguments.of("text", "resource-denied", "/*[concat(" + ".,".repeat(2000) + ".)]"),
                Arguments.of(
                        "steps upwards",
                        "resource-denied",
                        "//*" + "[ancestor-or-self::*".repeat(99) + "[0]" + "]".repeat(99)),
                Arguments.of("recursion", "ok", "/*[" + "-".repeat(4001) + "1]"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("filters")
    void anXPathFilterIsRefusedOrCostsLittle(String what, String tag, String select) {
        Xml reply = session.rpc(
                "<get-config><source><running/></source><filter type='xpath' select='" + select + "'/></get-config>");
        assertThat(reply.verdict()).as(what).isEqualTo(tag);
    }

    @Test
    void filesPastTheLimitsAreRefused() {
        assertRefused("<a>" + " ".repeat(64 * MIB), "larger than the limit");
        assertRefused("<a/>".repeat(3_000_001), "too little memory");
        assertRefused("{\"a\":[" + "1,".repeat(9_000_000) + "1]}", "too little memory");
        assertRefused("<a>".repeat(1_000_000), "more than 64 deep");
        assertRefused("{\"a\":".repeat(1_000_000), "more than 64 deep");
    }

    private void assertRefused(String content, String cause) {
        Host.Result result = SMALL.vccvd(
                "run",
                "--state-dir",
                lab.path("state"),
                "--config",
                lab.file("config", content),
                "--netconf",
                "127.0.0.1:0",
                "--snmp",
                "127.0.0.1:0");
        assertThat(result.err()).contains(cause);
        assertThat(result.status()).isEqualTo(2);
    }
}
