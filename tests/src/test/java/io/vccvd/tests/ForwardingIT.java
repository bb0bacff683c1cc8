package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Frames;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Customer, PE, PE, customer: four namespaces with default offloads, and a pseudowire on each transport. */
class ForwardingIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final String MACS = "020000000002020000000001";
    private static final String FILTER = "ether src 02:00:00:00:00:01";
    private static final String VCCV = Config.bfd("icmp-ping bfd-ach", 100_000, 20);

    /** Each has the circuit, the tunnel and the pseudowire of its own name. */
    enum Way {
        UDP("<mpls-udp/>", false, Config.labels(100, 100) + VCCV),
        ETHERNET(
                "<mpls-ethernet><interface>core</interface><out-label>0</out-label></mpls-ethernet>",
                false,
                Config.labels(101, 101) + VCCV),
        L2TP_UDP("<l2tpv3-udp/>", false, Config.sessions(102, "0123456789abcdef") + VCCV),
        L2TP_IP("<l2tpv3-ip/>", false, Config.sessions(103, "01234567") + VCCV),
        L2TP_IP6("<l2tpv3-ip/>", true, Config.sessions(104, "") + VCCV),
        NO_CW(
                "<mpls-udp/>",
                true,
                Config.labels(105, 105) + "<control-word>false</control-word>" + Config.bfd("bfd-udp", 100_000, 20));

        private final String encapsulation;
        private final boolean v6;
        private final String settings;

        Way(String encapsulation, boolean v6, String settings) {
            this.encapsulation = encapsulation;
            this.v6 = v6;
            this.settings = settings;
        }

        String customer(int end) {
            return v6 ? "2001:db8:" + (ordinal() + 1) + "::" + end : "10.0." + ordinal() + "." + end;
        }
    }

    private static Core core;
    private static Host left;
    private static Host right;
    private static Pe a;
    private static Pe b;

    @BeforeAll
    static void build() {
        Needs.packages("iputils-ping");
        core = Core.of(LAB);
        left = LAB.namespace();
        right = LAB.namespace();
        a = edge(core.a(), left, 1);
        b = edge(core.b(), right, 2);
        a.awaitUp(Way.values().length);
        b.awaitUp(Way.values().length);
    }

    private static Pe edge(Host host, Host customer, int end) {
        List<String> tunnels = new ArrayList<>();
        List<String> pseudowires = new ArrayList<>();
        for (Way way : Way.values()) {
            String name = way.name();
            host.link(name, customer, name);
            customer.address(name, way.customer(end) + (way.v6 ? "/64" : "/24"));
            String network = way.v6 ? "2001:db8::" : "192.0.2.";
            tunnels.add(Config.tunnel(name, network + end, network + (3 - end), way.encapsulation));
            pseudowires.add(
                    Config.pseudowire(name, name, 100 + way.ordinal(), way.settings + Config.circuit(name, "")));
        }
        return new Pe(
                host, Config.tunnels(String.join("", tunnels)) + Config.pseudowires(String.join("", pseudowires)));
    }

    @AfterEach
    void bfdStayedUp() {
        assertThat(a.failures() + b.failures()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void pingAndTcpCross(Way way) {
        left.must("ping", "-c", "3", "-i", "0.01", "-w", "30", "-s", "1400", way.customer(2));
        Daemon receiver = right.start(Host.PYTHON, Host.script("transfer.py"), "receive", way.customer(2))
                .awaitOutput("listening");
        String sent = left.must(Host.PYTHON, Host.script("transfer.py"), "send", way.customer(2));
        assertThat(receiver.finish().out()).startsWith("100000000 ").isEqualTo(sent);
        assertThat(a.counter(way.name(), "bytes-out")).isGreaterThan(100_000_000);
        assertThat(b.counter(way.name(), "bytes-in")).isGreaterThan(100_000_000);
        assertThat(a.counter(way.name(), "errors-out") + b.counter(way.name(), "errors-in"))
                .isZero();
        assertThat(right.must("nstat", "-asz", "TcpInCsumErrors")).containsPattern("TcpInCsumErrors +0 ");
    }

    @ParameterizedTest
    @EnumSource
    void framesComeOutAsTheyWentIn(Way way) {
        List<String> frames = new ArrayList<>();
        for (String tags : List.of("8100a00a", "81000000", "88a800648100000a")) {
            frames.add(MACS + tags + "88b5" + "5a".repeat(1400));
        }
        for (String destination :
                List.of("100000070000", "100000210000", "450000300000", "600000000000", "ffffffffffff")) {
            frames.add(destination + "02000000000188b5" + "5a".repeat(46));
        }
        IntStream.rangeClosed(8, 1500)
                .forEach(size -> frames.add(MACS + "88b5" + "%04x".formatted(size) + "5a".repeat(size - 2)));
        Capture capture = new Capture(right, way.name(), FILTER);
        // In parts, so that no queue on the way can overflow.
        for (int done = 0; done < frames.size(); done += 400) {
            List<String> part = frames.subList(done, Math.min(done + 400, frames.size()));
            Frames.send(left, way.name(), part);
            eventually(
                    () -> assertThat(capture.frames().contains(part.getLast())).isTrue());
        }
        // Order is kept for each destination. Without a control word, a frame that looks like VCCV waits in its queue.
        Function<String, String> destination = frame -> frame.substring(0, 12);
        assertThat(capture.stop().frames().stream()
                        .collect(Collectors.groupingBy(destination))
                        .equals(frames.stream().collect(Collectors.groupingBy(destination))))
                .isTrue();
        assertThat(b.counter(way.name(), "unsolicited-vccv-discards") + b.counter(way.name(), "malformed-discards"))
                .isZero();
    }

    @Test
    void aVlanIsTranslatedAndAFrameOverTheMtuIsCounted() {
        core.a().link("trunk", left, "trunk");
        core.b().link("trunk", right, "trunk");
        String settings = Config.labels(200, 200) + "<pw-type>ethernet-tagged</pw-type><mtu>1000</mtu>";
        a.edit(Config.pseudowires(
                Config.pseudowire("vlan", "UDP", 200, settings + Config.circuit("trunk", "<vlan-id>10</vlan-id>"))));
        b.edit(Config.pseudowires(
                Config.pseudowire("vlan", "UDP", 200, settings + Config.circuit("trunk", "<vlan-id>20</vlan-id>"))));
        a.awaitState("vlan", "circuit-status", "up");
        b.awaitState("vlan", "circuit-status", "up");
        Capture capture = new Capture(right, "trunk", FILTER);
        String body = "88b5" + "5a".repeat(1000);
        Frames.send(
                left,
                "trunk",
                List.of(
                        MACS + "8100000b" + body,
                        MACS + body,
                        MACS + "8100000a" + body + "5a",
                        MACS + "8100600a" + body));
        eventually(() -> assertThat(capture.frames()).containsExactly(MACS + "81006014" + body));
        assertThat(a.counter("vlan", "too-big-discards")).isEqualTo(1);
    }

    @Test
    void aFloodOfFramesAndPingsFlapsNothing() {
        String ping = "ffffffffffff0200000000098847" + "000651ff10000021"
                + "4500001e00000000010135dcc0000202c000020108008f94000100016869";
        String mac = core.b().must("cat", "/sys/class/net/core/address").strip().replace(":", "");
        long limited = b.counter("ETHERNET", "rate-limited-discards");
        CompletableFuture<Void> pings = CompletableFuture.runAsync(
                () -> Frames.send(core.a(), "core", List.of(ping.replaceFirst("f{12}", mac)), 600_000));
        Frames.send(left, "ETHERNET", List.of(MACS + "88b5" + "5a".repeat(46)), 1_000_000);
        pings.join();
        assertThat(b.counter("ETHERNET", "rate-limited-discards")).isGreaterThan(limited + 1000);
        a.awaitState("ETHERNET", "bfd/up-count", "1");
    }
}
