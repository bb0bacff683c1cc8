package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Frames;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Xml;
import io.vccvd.tests.lab.Yanglint;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BinaryOperator;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The hand-over test, on services that each have one planted fault. Two agents carry them all, so that each fault must also
 * be told from the others. A service's name is its kind and its fault.
 */
@SideBySide
class VerifyIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final List<String> KINDS = List.of("static", "ldp", "l2static", "l2tp");
    private static final List<String> FAULTS =
            List.of("sound", "label", "cross1", "cross2", "vlan", "mtu", "loss", "cw", "cv", "port");

    /** Signalling agrees on the numbers, so these cannot occur. On LDP a transport label can still be wrong. */
    private static final Set<String> ABSENT =
            Set.of("ldp-cross1", "ldp-cross2", "l2tp-label", "l2tp-cross1", "l2tp-cross2");

    /**
     * Those called bare have no BFD, and their far ends lose the control word. static-noping has only BFD. The far end of
     * static-nobfd loses BFD, that of static-gone is deleted, and that of static-off is disabled. Only frames show
     * that the ends of l2static-type differ in pw-type, and those of static-size in mtu. Those called tp ride MPLS-TP LSPs.
     */
    private static final List<String> OTHERS = List.of(
            "static-bare",
            "ldp-bare",
            "static-noping",
            "static-nobfd",
            "static-gone",
            "static-off",
            "static-alone",
            "l2static-type",
            "static-size",
            "tp-sound",
            "tp-label",
            "tp-mtu",
            "tp-cv");

    /** The ends of these differ from the start. The others are sound until the fault is planted. */
    private static final Set<String> BORN_BROKEN = Set.of("ldp-label", "ldp-cw", "ldp-cv", "l2tp-cw", "l2tp-cv");

    private static final List<String> SERVICES = Stream.concat(
                    KINDS.stream()
                            .flatMap(kind -> FAULTS.stream().map(fault -> kind + "-" + fault))
                            .filter(name -> !ABSENT.contains(name)),
                    OTHERS.stream())
            .toList();

    private static final List<String> PORTS =
            List.of("idle", "sound", "port", "vlan-static", "vlan-ldp", "vlan-l2static", "vlan-l2tp");

    private static final String ROUTER = "192.0.2.3";
    private static final List<String> HABITS = List.of("plain", "out-of-band", "lossy", "stranger", "small");

    /** By the end, a or b, and the service's name. */
    private static final Map<String, Xml> REPORTS = new ConcurrentHashMap<>();

    private static Core core;
    private static Pe a;
    private static Pe b;

    @BeforeAll
    static void plantAndVerify() {
        core = Core.of(LAB);
        Host middle = buildNetwork();
        a = new Pe(core.a(), config(1, 2));
        b = new Pe(core.b(), config(2, 1));
        for (Pe pe : List.of(a, b)) {
            LocalSession session = new LocalSession(pe);
            eventually(() -> {
                Xml all = session.get(Config.pseudowires(
                        "<pseudowire><name/><state><oper-status/><forwarding/></state></pseudowire>"));
                assertThat(all.all("//pseudowire[state/forwarding='true']/name"))
                        .containsAll(SERVICES);
                assertThat(all.all("//pseudowire[state/oper-status!='up']/name"))
                        .isSubsetOf("ldp-label");
            });
        }
        sendAsCustomer(core.a(), "sound", "sound");
        sendAsCustomer(core.b(), "sound", "sound");
        KINDS.forEach(kind -> sendAsCustomer(core.a(), "vlan-" + kind, "vlan"));
        KINDS.forEach(kind -> a.awaitState(kind + "-vlan", "counters/packets-out", "1"));
        Frames.send(core.b(), "csound", List.of(frame("tp-sound", 46)));
        a.awaitState("tp-sound", "counters/packets-in", "1");
        awaitAll(verify(
                "before",
                a,
                SERVICES.stream().filter(name -> !BORN_BROKEN.contains(name)).toList()));

        plant(middle);
        // A discarded frame counts for only 10 s, so these two are tested at once.
        Frames.send(core.b(), "cidle", List.of(frame("l2static-type", 46), frame("static-size", 1500)));
        a.awaitState("static-size", "counters/too-big-discards", "1");
        awaitAll(verify("a", a, List.of("l2static-type", "static-size")));
        List<String> most = SERVICES.stream()
                .filter(name -> !name.matches("static-gone|l2static-type|static-size"))
                .toList();
        awaitAll(
                verify("a", a, most),
                verify("a", a, HABITS),
                verify(
                        "b",
                        b,
                        most.stream()
                                .filter(name -> !name.equals("static-bare"))
                                .toList()));
        // static-gone has only the BFD of static-label to mistake for its own, and static-bare the first test to go by.
        awaitAll(verify("a", a, List.of("static-gone")), verify("b", b, List.of("static-bare")));
    }

    /** Beside the core there is a link that will be too thin, and one through a bridge that will lose one direction. */
    private static Host buildNetwork() {
        Host middle = LAB.namespace();
        middle.ip("link add bridge mtu 1700 up type bridge");
        core.a().link("thin", core.b(), "thin");
        for (int end = 1; end <= 2; end++) {
            Host host = end == 1 ? core.a() : core.b();
            // Without IPv6 a port sends nothing of its own.
            host.must("sysctl", "-qew", "net.ipv6.conf.default.disable_ipv6=1");
            host.link("cut", middle, "to" + end);
            middle.ip("link set to" + end + " mtu 1700 master bridge");
            String commands = """
                    link set thin mtu 1700
                    link set cut mtu 1700 address 02:00:00:00:00:0%1$d
                    address add 198.51.100.%1$d/24 dev thin
                    address add 203.0.113.%1$d/24 dev cut
                    neighbour add 203.0.113.%2$d lladdr 02:00:00:00:00:0%2$d dev cut
                    """.formatted(end, 3 - end)
                    + PORTS.stream()
                            .map("link add %1$s up type veth peer name c%1$s\nlink set c%1$s up\n"::formatted)
                            .collect(joining());
            host.must("ip", "-batch", LAB.file("commands", commands));
        }
        core.b().address("core", ROUTER + "/24");
        core.b()
                .start(
                        Host.PYTHON,
                        Host.script("vccv_peer.py"),
                        ROUTER,
                        HABITS.stream()
                                .map(habit -> 900 + HABITS.indexOf(habit) + "=" + habit)
                                .toList())
                .awaitOutput("ready");
        return middle;
    }

    private static String config(int here, int there) {
        BinaryOperator<String> mpls = (name, rest) -> Config.tunnel(name, "192.0.2." + here, "192.0.2." + there, rest);
        BinaryOperator<String> l2tp = (name, net) -> Config.tunnel(name, net + here, net + there, "<l2tpv3-udp/>");
        String ethernet = "<mpls-ethernet><interface>%s</interface>%s</mpls-ethernet>";
        Stream<String> toRouter = HABITS.stream().filter(_ -> here == 1).map(habit -> {
            int number = 900 + HABITS.indexOf(habit);
            String types = habit.equals("out-of-band") || habit.equals("small") ? "lsp-ping" : "icmp-ping lsp-ping";
            return Config.pseudowire(habit, "router", number, Config.labels(number, number) + vccv(types));
        });
        BinaryOperator<String> lsp = (name, leg) -> Config.lsp(
                name,
                Core.A,
                "192.0.2.2",
                id(name),
                Config.side(here == 1 ? "z" : "a", leg, 6000 + id(name), 6000 + id(name)));
        return Config.ldp("192.0.2." + here, "")
                + Config.mplsTp(
                        "192.0.2." + here,
                        lsp.apply("tp-sound", "mpls") + lsp.apply("tp-label", "mpls") + lsp.apply("tp-mtu", "mpls-mtu"))
                + Config.tunnels(
                        Stream.of("tp-sound", "tp-label", "tp-mtu")
                                .map(name -> mpls.apply(name, "<mpls-tp><lsp>" + name + "</lsp></mpls-tp>"))
                                .collect(joining()),
                        mpls.apply("mpls", "<mpls-udp/>"),
                        mpls.apply(
                                "mpls-mtu",
                                ethernet.formatted("thin", "<next-hop>198.51.100." + there + "</next-hop>")),
                        mpls.apply(
                                "mpls-loss", ethernet.formatted("cut", "<next-hop>203.0.113." + there + "</next-hop>")),
                        mpls.apply(
                                "mpls-transport",
                                ethernet.formatted("core", here == 2 ? "<out-label>5000</out-label>" : "")),
                        Config.tunnel("mpls-label", "2001:db8::" + here, "2001:db8::" + there, "<mpls-udp/>"),
                        l2tp.apply("l2-label", "2001:db8::"),
                        l2tp.apply("l2", "192.0.2."),
                        l2tp.apply("l2-mtu", "198.51.100."),
                        l2tp.apply("l2-loss", "203.0.113."),
                        here == 1 ? Config.tunnel("router", Core.A, ROUTER, "<mpls-udp/>") : "")
                + Config.pseudowires(Stream.concat(SERVICES.stream().map(name -> service(name, here == 2)), toRouter)
                        .toArray(String[]::new));
    }

    private static String service(String name, boolean far) {
        String kind = name.substring(0, name.indexOf('-'));
        String fault = name.substring(kind.length() + 1);
        int id = id(name);
        boolean l2tp = kind.startsWith("l2");
        String tunnel = (l2tp ? "l2" : "mpls")
                + switch (fault) {
                    case "mtu", "loss" -> "-" + fault;
                    case "label", "gone" -> kind.equals("ldp") ? "-transport" : "-label";
                    default -> "";
                };
        if (kind.equals("tp")) {
            tunnel = fault.equals("cv") ? "tp-sound" : name;
        }
        String setup = switch (kind) {
            case "static", "tp" -> Config.labels(id, id);
            case "l2static" -> Config.sessions(id, fault.equals("sound") ? "0123456789abcdef" : "");
            default -> "<" + kind + "/>";
        };
        String pings = l2tp ? "icmp-ping " : "icmp-ping lsp-ping ";
        String settings = switch (name + (far ? " far" : "")) {
            case "static-bare", "static-bare far", "ldp-bare" -> vccv(pings);
            case "static-noping", "static-noping far" -> Config.bfd("bfd-ach-status", 100_000, 15);
            case "ldp-bare far", "ldp-cw far" -> "<control-word>false</control-word>" + vccv(pings);
            case "ldp-cw" -> vccv(pings).replace("<vccv>", "<vccv><cc-types>control-word</cc-types>");
            case "l2tp-cw far" -> "<control-word>false</control-word>";
            case "ldp-cv far", "l2tp-cv far" -> vccv(pings + "bfd-udp");
            case "tp-cv", "tp-cv far" ->
                vccv(pings + "bfd-ach").replace("<vccv>", """
                    <vccv><mpls-tp><local><node-id>192.0.2.%d</node-id><ac-id>1</ac-id></local>
                    <remote><node-id>192.0.2.%d</node-id><ac-id>1</ac-id></remote><cc-cv>true</cc-cv></mpls-tp>""".formatted(far ? 2 : 1, far ? 1 : 2));
            default -> vccv(pings + (kind.endsWith("static") || kind.equals("tp") ? "bfd-ach-status" : "bfd-ach"));
        };
        // Each of these needs 1522 bytes of the link, as an MPLS pseudowire with an mtu of 1500 does.
        String sizes = switch (name) {
            case "l2static-mtu" -> "<mtu>1468</mtu>";
            case "l2tp-mtu" -> "<mtu>1460</mtu>";
            case "tp-mtu" -> "<mtu>1496</mtu>";
            default -> "";
        };
        String port = fault.equals("vlan") ? "vlan-" + kind : PORTS.contains(fault) ? fault : "idle";
        String circuit =
                name.equals("static-alone") && far ? "" : Config.circuit(port, "<vlan-id>" + id + "</vlan-id>");
        return Config.pseudowire(name, tunnel, id, setup + settings + sizes + circuit);
    }

    private static String vccv(String types) {
        return Config.bfd(types.strip(), 200_000, 15);
    }

    /** The PW ID, the VLAN, and the labels or session IDs if they are static. */
    private static int id(String name) {
        return 100 + SERVICES.indexOf(name);
    }

    private static void sendAsCustomer(Host host, String port, String fault) {
        Frames.send(
                host,
                "c" + port,
                KINDS.stream()
                        .filter(kind -> port.equals(fault) || port.endsWith("-" + kind))
                        .map(kind -> frame(kind + "-" + fault, 46))
                        .toList());
    }

    private static String frame(String service, int payload) {
        return "020000000002020000000001" + "8100%04x88b5".formatted(id(service)) + "ab".repeat(payload);
    }

    private static void plant(Host middle) {
        int one = id("static-cross1");
        int two = id("static-cross2");
        IntFunction<String> session = "<static-l2tp><remote-session-id>%d</remote-session-id></static-l2tp>"::formatted;
        String noControlWord = "<control-word>false</control-word>";
        b.edit(Config.mplsTp(
                "192.0.2.2", "<lsp><name>tp-label</name><toward-a><out-label>6999</out-label></toward-a></lsp>"));
        b.edit(Config.pseudowires(
                entry("tp-cv", "<vccv><mpls-tp><cc-cv>false</cc-cv></mpls-tp></vccv>"),
                entry("static-label", Config.labels(id("static-label"), 777)),
                entry("l2static-label", session.apply(888)),
                entry("static-cross1", Config.labels(two, two)),
                entry("static-cross2", Config.labels(one, one)),
                entry("l2static-cross1", session.apply(id("l2static-cross2"))),
                entry("l2static-cross2", session.apply(id("l2static-cross1"))),
                entry("static-cw", noControlWord + vccv("icmp-ping lsp-ping bfd-udp-status")),
                entry("static-bare", noControlWord),
                entry("static-off", "<enabled>false</enabled>"),
                entry("l2static-cw", noControlWord + "<vccv " + Config.NC + "='delete'/>"),
                entry("static-cv", vccv("icmp-ping lsp-ping bfd-udp")),
                entry("l2static-cv", vccv("icmp-ping bfd-udp")),
                entry("static-nobfd", vccv("icmp-ping lsp-ping")),
                "<pseudowire " + Config.NC + "='delete'><name>static-gone</name></pseudowire>"));
        a.edit(Config.pseudowires(
                entry("l2static-type", "<pw-type>ethernet-tagged</pw-type>"), entry("static-size", "<mtu>1400</mtu>")));
        a.edit(Config.pseudowires(KINDS.stream()
                .map(kind -> entry(kind + "-vlan", "<attachment-circuit><vlan-id>999</vlan-id></attachment-circuit>"))
                .toArray(String[]::new)));
        KINDS.forEach(kind -> sendAsCustomer(core.a(), "vlan-" + kind, "vlan"));
        middle.must("tc", "qdisc", "add", "dev", "to2", "root", "pfifo", "limit", 0);
        core.a().ip("link set thin mtu 1512");
        core.a().ip("link set cport down");
        for (String kind : KINDS) {
            b.awaitState(kind + "-port", "caveats", "remote-circuit-down");
            eventually(() -> assertThat(a.state(kind + "-mtu", "core-mtu")).isNotEmpty());
        }
    }

    private static String entry(String name, String content) {
        return "<pseudowire><name>" + name + "</name>" + content + "</pseudowire>";
    }

    /** Starts to verify some services at once, each in a session of its own. */
    private static CompletableFuture<Void> verify(String end, Pe pe, List<String> names) {
        return CompletableFuture.allOf(names.stream()
                .map(name -> {
                    LocalSession session = new LocalSession(pe);
                    String action = "<action xmlns='urn:ietf:params:xml:ns:yang:1'>"
                            + Config.change(name, "<verify><timeout>1500</timeout></verify>") + "</action>";
                    return CompletableFuture.runAsync(
                            () -> {
                                REPORTS.put(end + " " + name, session.rpc(action));
                                session.rpc("<close-session/>");
                            },
                            Thread::startVirtualThread);
                })
                .toArray(CompletableFuture<?>[]::new));
    }

    private static void awaitAll(CompletableFuture<?>... calls) {
        CompletableFuture.allOf(calls).join();
    }

    private static List<String> checks(Xml report, String result) {
        return report.all("//check[result='" + result + "']/name");
    }

    @ParameterizedTest
    @ValueSource(strings = {"static", "ldp", "l2static", "l2tp"})
    void aSoundServicePassesEveryCheckAmongBrokenOnes(String kind) {
        for (String end : List.of("before", "a", "b")) {
            Xml report = REPORTS.get(end + " " + kind + "-sound");
            assertThat(report.at("//verdict")).as("%s", report).isEqualTo("passed");
            assertThat(checks(report, "pass")).hasSize(11);
        }
    }

    @Test
    void noServiceFailsBeforeItsFaultIsPlanted() {
        assertThat(SERVICES).filteredOn(name -> !BORN_BROKEN.contains(name)).allSatisfy(name -> {
            Xml report = REPORTS.get("before " + name);
            assertThat(report.at("//verdict")).as("%s: %s", name, report).isIn("passed", "incomplete");
        });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a static-label    | receive         | wrong-label           | the peer sends label 777
            a l2static-label  | receive         | wrong-label           | the peer sends session ID 888
            a ldp-label       | receive         | wrong-label           | transport label
            b static-label    | transmit        | transmit-broken       | does not hear this end
            b l2static-label  | transmit        | transmit-broken       | does not hear this end
            b ldp-label       | transmit        | transmit-broken       | does not hear this end
            a static-cross1   | far-end         | cross-connected       | pseudowire
            b static-cross2   | far-end         | cross-connected       | pseudowire
            a l2static-cross1 | far-end         | cross-connected       | "l2static-cross2"
            b l2static-cross2 | far-end         | cross-connected       | "l2static-cross1"
            a static-vlan     | vlan            | wrong-vlan            | on vlan-static in VLAN 104
            a ldp-vlan        | vlan            | wrong-vlan            | no frame has come in VLAN 999
            a l2static-vlan   | vlan            | wrong-vlan            | no frame has come in VLAN 999
            a l2tp-vlan       | vlan            | wrong-vlan            | no frame has come in VLAN 999
            a static-mtu      | full-size-frame | core-mtu-too-small    | by 10
            a ldp-mtu         | full-size-frame | core-mtu-too-small    | by 10
            a l2static-mtu    | full-size-frame | core-mtu-too-small    | by 10
            a l2tp-mtu        | full-size-frame | core-mtu-too-small    | by 10
            b static-mtu      | full-size-frame | core-mtu-too-small    | is 10 short
            b ldp-mtu         | full-size-frame | core-mtu-too-small    | is 10 short
            b l2static-mtu    | full-size-frame | core-mtu-too-small    | is lost in the core
            b l2tp-mtu        | full-size-frame | core-mtu-too-small    | is lost in the core
            a static-loss     | transmit        | transmit-broken       | does not hear this end
            a ldp-loss        | transmit        | transmit-broken       | does not hear this end
            a l2static-loss   | transmit        | transmit-broken       | does not hear this end
            a l2tp-loss       | transmit        | transmit-broken       | does not hear this end
            b static-loss     | receive         | receive-broken        | answers over plain IP
            b ldp-loss        | receive         | receive-broken        | answers over plain IP
            b l2static-loss   | receive         | receive-broken        | has stopped arriving
            b l2tp-loss       | receive         | receive-broken        | has stopped arriving
            a static-cw       | settings        | control-word-mismatch | this end has a control word
            b static-cw       | settings        | control-word-mismatch | the peer has a control word
            a ldp-cw          | settings        | control-word-mismatch | this end has a control word
            b l2static-cw     | settings        | control-word-mismatch | compare control-word
            a l2tp-cw         | settings        | control-word-mismatch | this end has a control word
            a static-bare     | ping            | no-reply              | run 'vccvd verify' there
            b static-bare     | settings        | control-word-mismatch | the peer has a control word
            a static-cv       | settings        | vccv-type-mismatch    | compare cv-types
            b static-cv       | settings        | vccv-type-mismatch    | compare cv-types
            a ldp-cv          | settings        | vccv-type-mismatch    | no BFD type in common
            a l2static-cv     | settings        | vccv-type-mismatch    | compare cv-types
            a l2tp-cv         | settings        | vccv-type-mismatch    | no BFD type in common
            a static-nobfd    | settings        | vccv-type-mismatch    | does not answer bfd-ach-status
            b static-nobfd    | settings        | vccv-type-mismatch    | compare cv-types
            a static-port     | local-circuit   | circuit-down          | port has no carrier
            a ldp-port        | local-circuit   | circuit-down          | port has no carrier
            a l2static-port   | local-circuit   | circuit-down          | port has no carrier
            a l2tp-port       | local-circuit   | circuit-down          | port has no carrier
            b static-port     | remote-circuit  | remote-circuit-down   | customer's port is down
            b ldp-port        | remote-circuit  | remote-circuit-down   | customer's port is down
            b l2static-port   | remote-circuit  | remote-circuit-down   | customer's port is down
            b l2tp-port       | remote-circuit  | remote-circuit-down   | customer's port is down
            a static-gone     | receive         | no-reply              | nothing arrives from the peer
            a l2static-cw     | receive         | no-reply              | nothing arrives from the peer
            a static-off      | bfd             | disabled              | the peer has disabled
            b static-off      | setup           | disabled              | at this end
            a tp-label        | receive         | wrong-label           | the label of the LSP "tp-label"
            b tp-label        | transmit        | transmit-broken       | does not hear this end
            a tp-mtu          | full-size-frame | core-mtu-too-small    | by 10
            b tp-mtu          | full-size-frame | core-mtu-too-small    | is 10 short
            a tp-cv           | settings        | vccv-type-mismatch    | compare cc-cv
            a l2static-type   | settings        | pw-type-mismatch      | frames have no tag
            a static-size     | settings        | mtu-mismatch          | packets of 1500 bytes
            a lossy           | ping            | loss                  | pings were lost
            a stranger        | far-end         | wrong-service         | return code 4
            """)
    void aFaultIsNamedAndNoOther(String service, String check, String cause, String words) {
        Xml report = REPORTS.get(service);
        assertThat(checks(report, "fail")).as("%s", report).containsExactly(check);
        assertThat(report.all("//cause")).as("%s", report).containsExactly(cause);
        assertThat(report.at("//check[result='fail']/detail")).contains(words);
        assertThat(report.at("//verdict")).isEqualTo("failed");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a static-label         | settings ping full-size-frame bfd vlan remote-circuit
            a static-loss          | settings ping far-end full-size-frame bfd vlan remote-circuit
            a static-cross1        | settings transmit receive ping full-size-frame bfd vlan remote-circuit
            before l2static-cross1 | far-end vlan remote-circuit
            a static-alone         | vlan remote-circuit
            a tp-sound             | vlan
            before static-bare     | bfd vlan remote-circuit
            a static-noping        | ping far-end full-size-frame vlan remote-circuit
            a ldp-bare             | bfd vlan remote-circuit
            a plain                | bfd local-circuit remote-circuit
            a out-of-band          | settings receive ping full-size-frame bfd local-circuit remote-circuit
            a small                | full-size-frame bfd local-circuit remote-circuit
            """)
    void whatIsNotProvedDoesNotPass(String service, String notProved) {
        Xml report = REPORTS.get(service);
        assertThat(checks(report, "cannot-be-tested")).as("%s", report).containsExactly(notProved.split(" ", -1));
    }

    @ParameterizedTest
    @ValueSource(strings = {"plain", "out-of-band", "small", "ldp-bare"})
    void aPeerThatOffersLessIsNoFault(String service) {
        assertThat(REPORTS.get("a " + service).at("//verdict")).isEqualTo("incomplete");
    }

    /** static-bare has no BFD, and its far end no control word, so that an ordinary ping would come out as a frame. */
    @Test
    void noCustomerGetsAProbeAndNoSoundServiceIsDisturbed() {
        for (Pe pe : List.of(a, b)) {
            assertThat(pe.host
                            .must("cat", "/sys/class/net/cidle/statistics/rx_packets")
                            .strip())
                    .isEqualTo("0");
            assertThat(pe.host
                            .must("cat", "/sys/class/net/csound/statistics/rx_packets")
                            .strip())
                    .as("the customer's own frames")
                    .isEqualTo(pe.equals(a) ? "5" : "4");
            assertThat(KINDS)
                    .allSatisfy(kind -> assertThat(pe.state(kind + "-sound", "bfd/up-count"))
                            .isEqualTo("1"));
        }
    }

    @Test
    void yanglintAcceptsTheReply() {
        Yanglint yanglint = new Yanglint(a);
        String reply = Config.change(
                "static-label",
                REPORTS.get("a static-label")
                        .toString()
                        .replaceAll("(?s)^.*?<rpc-reply[^>]*>(.*)</rpc-reply>", "<verify>$1</verify>"));
        assertThat(reply).contains(">pass<", ">fail<", ">cannot-be-tested<");
        yanglint.assertAccepts("reply", reply);
        assertThat(yanglint.check("reply", reply.replace(">wrong-label<", ">other<"))
                        .all())
                .contains("\"other\"");
    }

    @Test
    void theCommandPrintsTheChecksAndExitsWithOneIfAnyFails() {
        Host.Result sound = a.cli("verify", "static-sound", "--strict");
        assertThat(sound.out())
                .containsPattern("far-end +pass +it confirms PW ID 100")
                .endsWith("static-sound passes every check.\n");
        Host.Result broken = a.cli("verify", "ldp-port");
        assertThat(broken.out())
                .containsPattern("local-circuit +fail +circuit-down: port has no carrier")
                .containsPattern("vlan +cannot be tested +because local-circuit fails")
                .endsWith("ldp-port fails: circuit-down.\n");
        Host.Result unproved = a.cli("verify", "plain");
        assertThat(unproved.out()).contains("these are not proved: bfd, local-circuit, remote-circuit.");
        Host.Result strict = a.cli("verify", "plain", "--strict", "--json");
        assertThat(strict.out()).containsPattern("verdict\" ?: \"incomplete\"");
        assertThat(Stream.of(sound, broken, unproved, strict).map(Host.Result::status))
                .containsExactly(0, 1, 0, 1);
    }
}
