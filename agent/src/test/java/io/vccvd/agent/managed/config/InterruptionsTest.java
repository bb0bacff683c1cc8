package io.vccvd.agent.managed.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.store.Configuration;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.tp.Lsp;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.awaitility.core.ConditionTimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Edits each leaf in turn at one of two real engines, and compares what a dry run foretold with what happened. */
class InterruptionsTest {
    private static final String FAST =
            "desired-min-tx-interval=5000 %1$srequired-min-rx-interval=5000 %1$slocal-multiplier=80";

    /** In the base and in the edits, NEAR and FAR are the two addresses, and T, P and L the lists of tunnels, pseudowires and LSPs. */
    private static final String BASE = """
            T[t] .local-address=NEAR .remote-address=FAR .mpls-udp/in-label=900
            T[spare] .local-address=NEAR .remote-address=FAR .mpls-udp/local-port=6636 .mpls-udp/remote-port=6636
            T[link] .local-address=NEAR .remote-address=FAR .mpls-udp/local-port=6637 .mpls-udp/remote-port=6637
            T[l2] .local-address=NEAR .remote-address=FAR .l2tpv3-udp/control/secret=one
            T[over] .local-address=NEAR .remote-address=FAR .mpls-tp/lsp=east
            bfd-profiles/bfd-profile[fast] .FAST
            bfd-profiles/bfd-profile[keyed] .FAST .authentication/key[1]/secret=one
            P[plain] .tunnel=t .pw-id=1 LABELS(101) BFD
            P[own] .tunnel=t .pw-id=2 LABELS(102) BFD .vccv/bfd/authentication/key[1]/secret=own
            P[keyed] .tunnel=t .pw-id=3 LABELS(103) BFD .vccv/bfd/profile=keyed
            P[cv] .tunnel=t .pw-id=4 LABELS(104) BFD .vccv/mpls-tp/cc-cv=true
              .vccv/mpls-tp/local/node-id=NEAR .vccv/mpls-tp/local/ac-id=1
              .vccv/mpls-tp/remote/node-id=FAR .vccv/mpls-tp/remote/ac-id=1
            P[pinged] .tunnel=spare .pw-id=5 LABELS(105) .vccv/periodic-ping/interval=100 .vccv/periodic-ping/loss-threshold=3
            P[session] .tunnel=l2 .pw-id=6 .static-l2tp/local-session-id=6 .static-l2tp/remote-session-id=6 BFD
            P[call] .tunnel=l2 .pw-id=7 .l2tp BFD
            P[rider] .tunnel=over .pw-id=8 LABELS(108) BFD
            mpls-tp/node-id=NEAR
            L[east] .a-end/node-id=AEND .a-end/tunnel-number=1 .z-end/node-id=ZEND .z-end/tunnel-number=1
              .SIDE/tunnel=link .SIDE/in-label=200 .SIDE/out-label=200 .cc-cv/LSPFAST .cc-cv/authentication/key[1]/secret=lsp
            """;

    private static final String LDP_BASE = """
            T[t] .local-address=NEAR .remote-address=FAR .mpls-udp
            bfd-profiles/bfd-profile[fast] .FAST
            ldp/lsr-id=NEAR
            P[plain] .tunnel=t .pw-id=1 LABELS(101) BFD
            P[fec128] .tunnel=t .pw-id=2 .ldp BFD
            P[fec129] .tunnel=t .pw-id=3 .ldp/fec129/agi=1:1 .ldp/fec129/saii=1:NEAR:1 .ldp/fec129/taii=1:FAR:1 BFD
            """;

    @TempDir
    Path directory;

    private final Random random = new Random(16);

    /** The loopback network is this process's own, so that the usual ports are free. */
    private final String network = "127.%d.%d."
            .formatted(
                    1 + ProcessHandle.current().pid() / 256 % 250,
                    ProcessHandle.current().pid() % 256);

    private static List<String> edits(String resource) throws IOException {
        try (InputStream in = requireNonNull(InterruptionsTest.class.getResourceAsStream(resource))) {
            return new String(in.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> !line.isBlank() && !line.startsWith("#"))
                    .toList();
        }
    }

    private Container edited(Container root, String edits, int end) {
        return TestNode.edited(
                root,
                edits.replaceAll("\\bT\\[", "tunnels/tunnel[")
                        .replaceAll("\\bP\\[", "pseudowires/pseudowire[")
                        .replaceAll("\\bL\\[", "mpls-tp/lsp[")
                        .replaceAll("LABELS\\((\\d+)\\)", ".static-mpls/in-label=$1 .static-mpls/out-label=$1")
                        .replace("BFD", ".vccv/cv-types=bfd-ach .vccv/bfd/profile=fast")
                        .replace("LSPFAST", FAST.formatted(".cc-cv/"))
                        .replace("FAST", FAST.formatted("."))
                        .replace("SIDE", end == 1 ? "toward-z" : "toward-a")
                        .replace("NEAR", network + end)
                        .replace("FAR", network + (3 - end))
                        .replace("AEND", network + 1)
                        .replace("ZEND", network + 2)
                        .replace("OTHER", network + 3));
    }

    @Test
    void whatIsForetoldIsWhatHappens() throws Exception {
        judge(BASE, edits("edits.txt"));
    }

    @Test
    void andSoWithLdp() throws Exception {
        assumeTrue(System.getProperty("user.name").equals("root"), "LDP's port needs root");
        judge(LDP_BASE, edits("ldp-edits.txt"));
    }

    @Test
    void everyLeafIsEdited() throws IOException {
        Set<String> edited = new HashSet<>();
        for (Map.Entry<String, String> suite :
                Map.of(BASE, "edits.txt", LDP_BASE, "ldp-edits.txt").entrySet()) {
            Container base = edited(Configuration.empty().root(), suite.getKey(), 1);
            for (String edit : edits(suite.getValue())) {
                Difference.inDetail(base, edited(base, edit.replace("?", ""), 1))
                        .forEach(one -> edited.add(pathOf(one.path().schema())));
            }
        }
        assertThat(Stream.of("tunnels", "bfd-profiles", "pseudowires", "ldp", "mpls-tp")
                        .map(Schema.get()::node)
                        .flatMap(InterruptionsTest::leavesOf)
                        .filter(leaf -> !edited.contains(leaf)))
                .as("only what needs an interface or a raw socket is left out")
                .allMatch(
                        leaf -> leaf.matches(
                                ".*/(mpls-ethernet|l2tpv3-ip|attachment-circuit)/.*|/tunnels/tunnel/name|/ldp/(ipv6/)?interface"));
    }

    private static Stream<String> leavesOf(SchemaNode node) {
        return node.children().isEmpty() && node.kind() != SchemaNode.Kind.CONTAINER
                ? Stream.of(pathOf(node))
                : node.children().stream().filter(SchemaNode::isConfig).flatMap(InterruptionsTest::leavesOf);
    }

    private static String pathOf(SchemaNode node) {
        return node.isRoot() ? "" : pathOf(node.parent()) + "/" + node.name();
    }

    @Test
    void circuitsAndTunnelsOnEthernetAreJudgedToo() {
        Container base = edited(Configuration.empty().root(), """
                T[t] .local-address=NEAR .remote-address=FAR .mpls-ethernet/interface=core
                P[blue] .tunnel=t .pw-id=1 LABELS(101) .attachment-circuit/interface=ac
                ldp/lsr-id=NEAR
                """, 1);
        Container labelled = edited(base, "T[t] .mpls-ethernet/next-hop=OTHER ldp/interface=core", 1);

        assertThat(reasons(base, "T[t] .mpls-ethernet/next-hop=OTHER .mpls-ethernet/out-label=99"))
                .isEmpty();
        assertThat(reasons(base, "T[t] .mpls-ethernet/interface=")).isEmpty();
        assertThat(reasons(base, "T[t] .mpls-ethernet/interface=other"))
                .containsExactly("its tunnel moves to another interface");
        assertThat(reasons(base, "P[blue] .attachment-circuit/vlan-id=5"))
                .containsExactly("its attachment circuit changes");
        assertThat(reasons(labelled, "ldp/interface=")).containsExactly("its tunnel no longer gets its label from LDP");
        assertThat(reasons(labelled, "ldp/lsr-id=OTHER"))
                .containsExactly("its tunnel's label is lost when LDP's lsr-id changes");
        assertThat(reasons(edited(base, "P[blue] .enabled=false", 1), "P[blue]="))
                .isEmpty();
    }

    @Test
    void ipv6sSettingsInterruptWhatRestsOnThem() {
        Container base = edited(Configuration.empty().root(), """
                T[t] .local-address=2001:db8::1 .remote-address=2001:db8::2 .mpls-udp
                P[blue] .tunnel=t .pw-id=1 .ldp
                ldp/lsr-id=NEAR ldp/ipv6/transport-address=2001:db8::1 ldp/targeted-peer=FAR
                """, 1);

        assertThat(reasons(base, "ldp/ipv6/mode=prefer-ipv4")).containsExactly("LDP's ipv6/mode changes");
        assertThat(reasons(base, "ldp/ipv6/neighbor[2001:db8::2]/password=one"))
                .containsExactly("the LDP password of its peer changes");
        assertThat(reasons(base, "ldp/targeted-peer="))
                .singleElement()
                .asString()
                .startsWith("if its session rests");
        assertThat(reasons(base, "ldp/ipv6/interface=core ldp/graceful-restart"))
                .isEmpty();
    }

    private List<String> reasons(Container before, String edit) {
        return Interruptions.of(before, edited(before, edit, 1)).stream()
                .map(Interruptions.Interruption::reason)
                .toList();
    }

    /** An edit that begins with a question mark is one whose "if" does not come true. */
    private void judge(String base, List<String> edits) throws Exception {
        try (TestNode near = new TestNode(directory.resolve("near"));
                TestNode far = new TestNode(directory.resolve("far"))) {
            far.commit(edited(far.root(), base, 2));
            near.commit(edited(near.root(), base, 1));
            Container before = near.root();
            List<String> services = Stream.of(Pseudowires.LIST, Lsps.LIST)
                    .flatMap(list -> before.list(list).stream())
                    .map(entry -> entry.text("name"))
                    .toList();
            List<String> order = new ArrayList<>(edits);
            Collections.shuffle(order, random);
            for (int turn = 0; turn < order.size(); turn++) {
                String edit = order.get(turn);
                Callable<Boolean> allUp = () -> services.stream()
                        .allMatch(
                                name -> look(near, name).up() && look(far, name).up());
                try {
                    poll().atMost(Duration.ofMillis(100)).until(allUp);
                } catch (ConditionTimeoutException _) {
                    // The protocols' back-offs and hold times take seconds. Starting afresh is quicker.
                    Container atFarEnd = far.root();
                    near.commit(Configuration.empty().root());
                    far.commit(Configuration.empty().root());
                    far.commit(atFarEnd);
                    near.commit(before);
                    until("all is up before " + edit, allUp);
                }
                // A detection timer that the last edit left running must not expire during this one.
                awaitPackets(
                        edit,
                        List.of(near, far),
                        services.stream().filter(name -> !name.equals("pinged")).toList());
                until("all is still up before " + edit, allUp);
                Map<String, List<Look>> earlier = services.stream()
                        .collect(Collectors.toMap(name -> name, name -> List.of(look(near, name), look(far, name))));
                Container after = edited(before, edit.replace("?", ""), 1);
                List<String> foretold = Interruptions.of(before, after).stream()
                        .filter(one -> !(edit.startsWith("?") && one.reason().startsWith("if ")))
                        .map(Interruptions.Interruption::name)
                        .toList();
                Predicate<String> disturbed =
                        name -> !List.of(look(near, name), look(far, name)).equals(earlier.get(name));

                near.commit(after);

                until(edit + " interrupts " + foretold, () -> foretold.stream().allMatch(disturbed));
                List<String> spared = services.stream()
                        .filter(name -> !foretold.contains(name))
                        .toList();
                awaitPackets(
                        edit,
                        List.of(near, far),
                        spared.stream()
                                .filter(name -> !name.equals("pinged") || edit.contains("pinged"))
                                .toList());
                List<String> surprises = spared.stream().filter(disturbed).toList();
                if (!surprises.isEmpty()) {
                    // A host that stalls for the detection time takes sessions down too, but not at one edit each time.
                    assertThat(Collections.frequency(order, edit))
                            .as("tries in which %s interrupted %s", edit, surprises)
                            .isLessThan(3);
                    order.add(edit);
                }
                near.commit(before);
            }
        }
    }

    /** Waits until both ends have accepted new packets, since a broken service takes a while to go down. */
    private static void awaitPackets(String edit, List<TestNode> nodes, List<String> services) {
        Map<Counters, Long> targets = nodes.stream()
                .flatMap(node -> services.stream()
                        .map(name -> node.engine
                                .pseudowire(name)
                                .map(Pseudowire::counters)
                                .orElseGet(() ->
                                        node.engine.lsp(name).orElseThrow().counters())))
                .collect(Collectors.toMap(counters -> counters, counters -> accepted(counters) + 2));
        until(
                "packets cross after " + edit,
                () -> targets.entrySet().stream().allMatch(one -> accepted(one.getKey()) >= one.getValue()));
    }

    private static long accepted(Counters counters) {
        return counters.get(Counter.VCCV_IN) - counters.get(Counter.BFD_DROPPED);
    }

    private static void until(String what, Callable<Boolean> condition) {
        poll().alias(what).atMost(Duration.ofSeconds(30)).until(condition);
    }

    private static ConditionFactory poll() {
        return await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(1))
                .pollInSameThread();
    }

    /** What is the same for as long as a service is not interrupted. */
    private record Look(boolean up, long since, int discriminator) {}

    private static Look look(TestNode node, String name) {
        return node.engine
                .pseudowire(name)
                .map(Pseudowire::status)
                .map(status -> new Look(
                        status.isUp(),
                        status.changedAt(),
                        status.bfd().map(BfdStatus::localDiscriminator).orElse(0)))
                .or(() -> node.engine
                        .lsp(name)
                        .map(Lsp::status)
                        .map(status -> new Look(
                                status.isUp(),
                                status.changedAt(),
                                status.bfd().map(BfdStatus::localDiscriminator).orElse(0))))
                .orElse(new Look(false, 0, 0));
    }
}
