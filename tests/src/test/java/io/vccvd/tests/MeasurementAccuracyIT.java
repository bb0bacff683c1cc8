package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Frames;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Loss and delay measurement (RFC 6374), against losses that nftables counts, a delay that a relay adds, and tshark. */
@SideBySide
class MeasurementAccuracyIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final String RELAY = "192.0.2.3";
    private static final String SCRIPT = "192.0.2.4";
    private static final String FRAME = "020000000002020000000001" + "88b5" + "00".repeat(46);
    private static final int FRAMES = 100_000;

    /** Few enough for the sockets' buffers, so that the agents lose none themselves however slow they are. */
    private static final int BURST = 5000;

    /** Each has the circuit, the tunnel and the pseudowire of its own name. */
    enum Way {
        UDP("<mpls-udp/>", 42),
        ETHERNET("<mpls-ethernet><interface>core</interface></mpls-ethernet>", 14);

        private final String encapsulation;

        /** Where the pseudowire's label is, in a packet on the core link. */
        private final int labelOffset;

        Way(String encapsulation, int labelOffset) {
            this.encapsulation = encapsulation;
            this.labelOffset = labelOffset;
        }
    }

    private static Core core;
    private static Host customers;
    private static Pe a;
    private static Pe b;

    @BeforeAll
    static void build() {
        Needs.packages("nftables");
        core = Core.of(LAB).withoutOffloads();
        core.a().address("core", RELAY + "/24");
        core.a().address("core", SCRIPT + "/24");
        customers = LAB.namespace();
        customers.must("sysctl", "-w", "net.ipv6.conf.default.disable_ipv6=1");
        a = edge(core.a(), "a", Core.A, Core.B);
        b = edge(core.b(), "b", Core.B, Core.A);
        a.awaitUp(5);
        b.awaitUp(5);
    }

    private static Pe edge(Host host, String end, String local, String remote) {
        String answers = "<vccv><measurement/></vccv>";
        List<String> tunnels = new ArrayList<>(List.of(
                Config.tunnel("slow", local, RELAY, "<mpls-udp/>"),
                Config.tunnel("script", local, SCRIPT, "<mpls-udp/>")));
        List<String> pseudowires = new ArrayList<>(List.of(
                Config.pseudowire("slow", "slow", 200, Config.labels(200, 200) + answers),
                Config.pseudowire("script", "script", 201, Config.labels(201, 201) + answers)));
        host.must("sysctl", "-w", "net.ipv6.conf.default.disable_ipv6=1");
        host.link("full", customers, end + "full");
        pseudowires.add(
                Config.pseudowire("full", "UDP", 202, Config.labels(202, 202) + Config.circuit("full", "") + answers));
        for (Way way : Way.values()) {
            int label = 100 + way.ordinal();
            host.link(way.name(), customers, end + way);
            tunnels.add(Config.tunnel(way.name(), local, remote, way.encapsulation));
            pseudowires.add(Config.pseudowire(
                    way.name(),
                    way.name(),
                    label,
                    Config.labels(label, label) + Config.circuit(way.name(), "") + answers));
        }
        String side = Config.side(end.equals("a") ? "z" : "a", "UDP", 300, 300);
        return new Pe(
                host,
                Config.tunnels(String.join("", tunnels))
                        + Config.pseudowires(String.join("", pseudowires))
                        + Config.mplsTp(local, Config.lsp("east", Core.A, Core.B, 1, side + "<measurement/>")));
    }

    @ParameterizedTest
    @EnumSource
    void directLossIsExactlyWhatNftablesDrops(Way way) {
        // Of 100,000 frames, those numbered 0, 730 and so on to 99,280 are 137.
        core.b().must("nft", "-f", LAB.file("rules", """
                table netdev %s {
                  chain lossy {
                    type filter hook ingress device core priority 0
                    @ll,%d,48 0x020000000002 numgen inc mod 730 == 0 counter drop
                  }
                }
                """.formatted(way, 8 * (way.labelOffset + 8))));
        Capture queries = new Capture(core.a(), "core", "ether[%d:4] == 0x1000000a".formatted(way.labelOffset + 4));
        String name = way.name();
        a.edit(Config.change(name, "<vccv><measurement><loss><interval>10</interval></loss></measurement></vccv>"));
        until(
                "a first interval",
                () -> !a.state(name, "measurement/loss/samples").equals("0"));

        Frames.send(customers, "b" + way, List.of(FRAME.replace("0002", "0003")), 1000);
        customers.must(Host.PYTHON, Host.script("send_in_bursts.py"), "a" + way, "b" + way, FRAME, FRAMES, BURST);
        a.awaitState(name, "measurement/loss/outbound/sent", String.valueOf(FRAMES));

        assertThat(core.b().must("nft", "list", "table", "netdev", way)).contains("counter packets 137 ");
        assertThat(Stream.of("outbound/lost", "inbound/sent", "inbound/lost")
                        .map(leaf -> a.state(name, "measurement/loss/" + leaf)))
                .containsExactly("137", "1000", "0");
        a.edit(Config.change(name, "<vccv><measurement><loss " + Config.NC + "='delete'/></measurement></vccv>"));

        // A query that overtook frames at either end would find too many missing, and the next one fewer.
        List<List<String>> responses = queries.stop()
                .fields(
                        "mpls_pm.flags.r == 1 && mpls.label == " + (100 + way.ordinal()),
                        "mpls_pm.counter3",
                        "mpls_pm.counter4");
        assertThat(responses)
                .as("a query fell within a burst")
                .anyMatch(counts -> Long.parseLong(counts.get(0)) % BURST != 0)
                .map(counts -> Long.parseLong(counts.get(0)) - Long.parseLong(counts.get(1)))
                .isSorted()
                .endsWith(137L);
    }

    /** What the link's queue drops is loss, and the wait in that queue is delay. The queries wait and are dropped there too. */
    @Test
    void aFullLinkIsMeasuredAsTheFramesFindIt() {
        String name = "full";
        String both = "<loss%1$s><interval>10</interval></loss><delay%1$s><interval>10</interval></delay>";
        a.edit(Config.change(name, "<vccv><measurement>" + both.formatted("") + "</measurement></vccv>"));
        until(
                "a first interval",
                () -> !a.state(name, "measurement/loss/samples").equals("0"));
        AtomicLong sent = new AtomicLong();
        // The queue holds 200 ms, which is some 240 of these frames.
        core.a().must("tc", List.of("qdisc add dev core root tbf rate 1mbit burst 2k limit 25k".split(" ", -1)));
        try {
            // On a busy host, the queue may drain before the agent sends its next query.
            until("a query has waited in the queue", () -> {
                Frames.send(customers, "a" + name, List.of(FRAME), BURST);
                a.awaitState(name, "measurement/loss/outbound/sent", String.valueOf(sent.addAndGet(BURST)));
                return Long.parseLong(a.state(name, "measurement/delay/max")) > 100_000;
            });
        } finally {
            core.a().must("tc", "qdisc", "del", "dev", "core", "root");
        }
        long delivered = Long.parseLong(customers
                .must("awk", "$1 == \"b" + name + ":\" {print $3}", "/proc/net/dev")
                .strip());
        assertThat(delivered).isBetween(200L, sent.get() - 1);
        assertThat(Stream.of("outbound/lost", "inbound/lost").map(leaf -> a.state(name, "measurement/loss/" + leaf)))
                .containsExactly(String.valueOf(sent.get() - delivered), "0");
        a.edit(Config.change(
                name, "<vccv><measurement>" + both.formatted(" " + Config.NC + "='delete'") + "</measurement></vccv>"));
    }

    /** A busy host can only add to a delay, so the least is judged, and taken again if even that is too long. */
    @Test
    void aRelayThatAddsTwentyMillisecondsIsMeasuredWithinOne() {
        core.a()
                .start(Host.PYTHON, Host.script("delay_relay.py"), RELAY, Core.A, Core.B, 20)
                .awaitOutput("ready");
        a.edit(Config.change("slow", "<vccv><measurement><delay><interval>50</interval></delay></measurement></vccv>"));
        until("five delays", () -> Long.parseLong(a.state("slow", "measurement/delay/samples")) >= 5);
        eventually(() -> assertThat(Long.parseLong(a.state("slow", "measurement/delay/min")))
                .isBetween(20_000L, 21_000L));
        a.edit(Config.change("slow", "<vccv><measurement><delay " + Config.NC + "='delete'/></measurement></vccv>"));
    }

    @Test
    void tsharkDecodesEveryMessageAndTheKernelStampsArrivals() {
        Capture capture = new Capture(core.b(), "core", "udp port 6635");
        List<String> responses = core.a()
                .must(
                        Host.PYTHON,
                        Host.script("measurement_querier.py"),
                        SCRIPT,
                        Core.B,
                        201,
                        b.daemon().process().pid())
                .lines()
                .toList();
        assertThat(responses).map(line -> line.substring(0, 4)).containsExactly("10 1", "11 1", "12 1", "13 1", "14 1");
        assertThat(responses.subList(2, 5))
                .as("the responder owns to the 200 ms for which it was stopped")
                .allMatch(line -> Integer.parseInt(line.substring(5)) >= 199);

        assertThat(a.cli("measure", "UDP", "--count", 1, "--interval", 10).status())
                .isZero();
        assertThat(a.cli("measure", "east", "--count", 1, "--interval", 10, "--mode", "inferred")
                        .status())
                .isZero();
        eventually(() -> assertThat(
                        capture
                                .fields(
                                        "pwach",
                                        "mpls.label",
                                        "pwach.channel_type",
                                        "mpls_pm.flags.r",
                                        "mpls_pm.ctrl.code")
                                .stream()
                                .map(fields -> String.join(" ", fields).replace("0x000", "")))
                .containsAll(
                        Stream.of("201 a", "201 b", "201 c", "201 d", "201 e", "100 a", "100 c", "300,13 b", "300,13 c")
                                .flatMap(message -> Stream.of(message + " 0 0x00", message + " 1 0x01"))
                                .toList()));
        assertThat(capture.stop().fields("_ws.expert || _ws.malformed", "frame.number", "_ws.expert.message"))
                .isEmpty();
    }
}
