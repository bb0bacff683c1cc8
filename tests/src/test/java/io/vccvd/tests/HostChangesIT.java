package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Frames;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Xml;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The host changes under two agents, or lacks what their configuration names. */
@SideBySide
class HostChangesIT {
    private static final String MAC = "020000000001";
    /** A frame of a pseudowire, from its source address on: the label 1000, a control word, and 60 bytes. */
    private static final String LABELLED = "0200000000ff" + "8847" + "003e81ff" + "00000000" + "02".repeat(60);

    @RegisterExtension
    final Lab lab = new Lab();

    private static String blue(String rest) {
        return Config.pseudowires(Config.pseudowire("blue", 1000, rest));
    }

    private static String ethernet(String local, String remote, String content) {
        return Config.tunnels(Config.tunnel("t", local, remote, "<mpls-ethernet>" + content + "</mpls-ethernet>"));
    }

    private static String tunnelState(Pe pe, String tunnel, String leaf) {
        return pe.netconf().get("<tunnels/>").at("//tunnel[name='" + tunnel + "']/state/" + leaf);
    }

    private static List<String> alarms(Pe pe, String type) {
        return pe.netconf().get("<alarms/>").all("//alarm[alarm-type-id='" + type + "']/alarm-text");
    }

    /** Sends frames and then one that is surely counted, and returns how many of the others reached the pseudowire. */
    private static long arrivals(Pe pe, Host sender, String device, Runnable marker, String... frames) {
        long before = pe.counter("blue", "no-circuit-discards");
        long markers = pe.netconf().get("<engine/>").number("//unknown-label-discards");
        Frames.send(sender, device, List.of(frames));
        marker.run();
        until("the marker arrives", () -> pe.netconf().get("<engine/>").number("//unknown-label-discards") > markers);
        return pe.counter("blue", "no-circuit-discards") - before;
    }

    @Test
    void aCircuitCarriesServiceTagsAtFullSizeAndIsReleasedWhenItIsRenamed() {
        Core core = Core.of(lab);
        Host customer = lab.namespace();
        core.a().link("ac", customer, "eth0");
        Pe a = new Pe(core.a(), Config.tunnel(Core.A, Core.B) + blue(Config.circuit("ac", "")));
        Pe b = new Pe(core.b(), Config.tunnel(Core.B, Core.A) + blue(Config.circuit("tap0", "<tap>true</tap>")));
        a.awaitState("blue", "circuit-status", "up");
        b.awaitState("blue", "circuit-status", "up");

        // More than the transmit ring holds, with short frames between them that must keep their places.
        List<String> frames = IntStream.range(0, 400)
                .mapToObj(i -> "020000000002" + MAC + "88a80064" + "88b5"
                        + "%04x".formatted(i).repeat(i % 3 == 0 ? 30 : 750))
                .toList();
        Capture received = new Capture(customer, "eth0", "ether src 02:00:00:00:00:01");
        core.b().ip("link set tap0 mtu 1504");
        Frames.send(core.b(), "tap0", frames);
        eventually(() -> assertThat(received.frames().size() + a.counter("blue", "too-big-discards"))
                .isEqualTo(frames.size()));
        assertThat(received.frames().equals(frames))
                .as("all arrive, whole and in order")
                .isTrue();

        core.a().ip("link set ac down");
        core.a().ip("link set ac name other");
        core.a().ip("link set other up");
        eventually(() -> assertThat(core.a().ip("-d link show other")).contains("promiscuity 0"));
        assertThat(core.a().must("ss", "-0")).doesNotContain("other");
        assertThat(a.state("blue", "circuit-status")).isEqualTo("down");
        assertThat(a.netconf().get("<engine/>").number("//receive-failed-discards"))
                .isPositive();
        eventually(() -> assertThat(alarms(a, "resource-missing"))
                .singleElement()
                .asString()
                .startsWith("there is no Ethernet interface ac; "));

        core.a().ip("link set other down");
        core.a().ip("link set other name ac");
        core.a().ip("link set ac up");
        a.awaitState("blue", "circuit-status", "up");
        Capture back = new Capture(core.b(), "tap0", "ether src 02:00:00:00:00:01");
        customer.ip("link set eth0 mtu 1504");
        Frames.send(customer, "eth0", frames.subList(0, 2));
        eventually(() -> assertThat(back.frames()).isEqualTo(frames.subList(0, 2)));
        eventually(() -> assertThat(alarms(a, "resource-missing")).isEmpty());
    }

    @Test
    void mplsIsOursOnlyIfItIsAddressedToTheTunnelsInterface() {
        Core core = Core.of(lab);
        core.a().ip("link set core address 02:00:00:00:00:01");
        core.a().ip("link add guest link core address 02:00:00:00:00:77 up type macvlan");
        Pe pe = new Pe(core.a(), ethernet(Core.A, Core.B, "<interface>core</interface>") + blue(""));
        pe.awaitUp(1);
        Runnable marker = () -> Frames.send(core.b(), "core", List.of(MAC + LABELLED.replace("003e81ff", "003e91ff")));
        Map<String, Integer> expected = Map.of(
                MAC, 1, "01005e900000", 1, "ffffffffffff", 1, "020000000077", 0, "020000000078", 0, "01005e900001", 0);
        expected.forEach(
                (destination, count) -> assertThat(arrivals(pe, core.b(), "core", marker, destination + LABELLED))
                        .as(destination)
                        .isEqualTo((long) count));
        assertThat(core.a().ip("maddr show dev core")).contains("01:00:5e:90:00:00");
    }

    @Test
    void aTunnelWithoutAnInterfaceFollowsTheRouteAndLosesNothingToBriefGaps() {
        Core core = Core.of(lab);
        Host customer = lab.namespace();
        core.a().link("second", core.b(), "second");
        core.a().link("ac", customer, "eth0");
        core.a().ip("link set ac address 02:00:00:00:00:01");
        core.a().address("ac", "10.9.9.1/24");
        core.a().address("second", "198.51.100.1/24");
        core.b().address("second", "198.51.100.2/24");
        core.a().address("lo", "203.0.113.1/32");
        core.a().ip("route add 203.0.113.2 via " + Core.B);
        core.b().ip("route add 203.0.113.1 via " + Core.A);
        Pe a = new Pe(
                core.a(),
                ethernet("203.0.113.1", "203.0.113.2", "")
                        + Config.pseudowires(
                                Config.pseudowire("blue", 1000, Config.BFD),
                                Config.pseudowire("port", 2000, Config.circuit("ac", ""))));
        Pe b = new Pe(core.b(), ethernet("203.0.113.2", "203.0.113.1", "") + blue(Config.BFD));
        a.awaitUp(2);
        String upSince = a.state("port", "last-change");
        assertThat(a.cli("show", "tunnels").out()).contains("core to " + Core.B);

        // Only this end moves, so each is answered over another link than it sends on.
        core.a().ip("route del 203.0.113.2");
        core.a().ip("route add 203.0.113.2 via 198.51.100.2");
        eventually(() -> assertThat(tunnelState(a, "t", "interface")).isEqualTo("second"));
        Capture second = new Capture(core.b(), "second", "mpls");
        core.a().ip("neigh flush all");
        long heard = b.counter("blue", "vccv-in");
        until("BFD crosses the second link", () -> second.frames().size() > 5);
        assertThat(b.counter("blue", "vccv-in")).isGreaterThan(heard);
        assertThat(a.failures() + b.failures()).isZero();
        assertThat(a.state("port", "last-change")).isEqualTo(upSince);

        Runnable marker =
                () -> Frames.send(core.b(), "core", List.of("ffffffffffff" + LABELLED.replace("003e81ff", "003e91ff")));
        assertThat(arrivals(a, customer, "eth0", marker, MAC + LABELLED))
                .as("MPLS from a customer")
                .isZero();

        core.a().ip("route del 203.0.113.2");
        a.awaitState("port", "down-reason", "tunnel-down");
        assertThat(tunnelState(a, "t", "down-reason")).isEqualTo("there is no route to 203.0.113.2");
        core.a().ip("route add 203.0.113.2 via inet6 " + Core.B6);
        a.awaitUp(2);
        assertThat(tunnelState(a, "t", "next-hop")).isEqualTo(Core.B6);
    }

    @Test
    void linkHellosAreHeardAgainWhenTheInterfaceComesBackWithTheSameIndex() throws Exception {
        Core core = Core.of(lab);
        Host away = lab.namespace();
        Pe a = new Pe(core.a(), Config.ldp(Core.A, "<interface>core</interface>"));
        new Pe(core.b(), Config.ldp(Core.B, "<interface>core</interface>")).daemon();
        Callable<Boolean> sessionUp =
                () -> a.netconf().get("<peers/>").all("//peer/*[.='up']").size() == 1;
        until("the session is up", sessionUp);
        core.a().ip("addr del " + Core.A + "/24 dev core");
        core.a().address("core", Core.A + "/24");
        assertThat(sessionUp.call()).isTrue();
        assertThat(a.daemon().output()).as("after its address was replaced").doesNotContain("has ended");
        String index = core.a().must("cat", "/sys/class/net/core/ifindex");

        core.a().ip("link set core netns " + away.namespace().orElseThrow());
        until("the session is gone", () -> !sessionUp.call());
        away.ip("link set core netns " + core.a().namespace().orElseThrow());
        core.a().address("core", Core.A + "/24");
        core.a().ip("link set core up");
        assertThat(core.a().must("cat", "/sys/class/net/core/ifindex")).isEqualTo(index);
        until("the session is up again", sessionUp);
    }

    @Test
    void aStoredConfigurationStartsWhateverTheHostLacksAndRecoversAsItComes() {
        Core core = Core.of(lab);
        Host host = core.a();
        host.link("ac", lab.namespace(), "eth0");
        Pe pe = new Pe(
                host,
                Config.ldp(Core.A, "<interface>ac</interface>")
                        + Config.tunnels(
                                Config.tunnel("t", Core.A, Core.B, "<mpls-udp/>"),
                                Config.tunnel("raw", Core.A6, Core.B6, "<l2tpv3-ip/>"),
                                Config.tunnel("busy", Core.A, Core.B, "<l2tpv3-udp/>"))
                        + Config.pseudowires(
                                Config.pseudowire("blue", 1000, Config.circuit("ac", "")),
                                Config.pseudowire("tap", 1001, Config.circuit("tap0", "<tap>true</tap>")),
                                Config.pseudowire("raw", "raw", 1, Config.sessions(1, "")),
                                Config.pseudowire("busy", "busy", 2, Config.sessions(2, ""))));
        pe.awaitUp(4);
        pe.daemon().stop();

        host.ip("addr del " + Core.A6 + "/64 dev core");
        host.ip("link del ac");
        host.link("tap0", lab.namespace(), "eth0");
        String hold = """
                import signal, socket
                held = [socket.socket(type=socket.SOCK_DGRAM) for _ in range(2)]
                held[0].bind(('0.0.0.0', 1701))
                held[1].bind(('0.0.0.0', 646))
                print('held', flush=True)
                signal.pause()
                """;
        Daemon squatter = host.start(Host.PYTHON, "-c", hold).awaitOutput("held");
        pe.start();
        assertThat(pe.state("blue", "oper-status")).isEqualTo("up");
        assertThat(pe.state("raw", "down-reason")).isEqualTo("tunnel-down");
        assertThat(tunnelState(pe, "raw", "down-reason")).contains("no interface of this host has");
        assertThat(tunnelState(pe, "busy", "down-reason")).contains("1701", "in use");
        assertThat(pe.cli("show", "host").out())
                .contains("there is no Ethernet interface ac", "TAP tap0: another interface has that name", "port 646");
        eventually(() -> assertThat(alarms(pe, "tunnel-down")).hasSize(2));

        squatter.close();
        host.address("core", Core.A6 + "/64");
        host.ip("link del tap0");
        host.link("ac", lab.namespace(), "eth0");
        pe.awaitUp(4);
        eventually(() ->
                assertThat(pe.netconf().get("<alarms/>").all("//alarm-text")).isEmpty());

        host.ip("route add blackhole " + Core.B);
        pe.awaitState("blue", "down-reason", "tunnel-down");
        assertThat(pe.cli("show", "tunnels").out()).contains("down (there is no route to " + Core.B + ")");
        Function<String, String> severity =
                tunnel -> pe.netconf().get("<alarms/>").at("//alarm[resource='" + tunnel + "']/perceived-severity");
        eventually(() -> assertThat(severity.apply("t")).isEqualTo("major"));
        pe.edit(Config.change("blue", "<enabled>false</enabled>"));
        pe.edit(Config.change("tap", "<enabled>false</enabled>"));
        eventually(() -> assertThat(severity.apply("t")).isEqualTo("warning"));
        pe.daemon().stop();

        Daemon unprivileged = host.withoutPrivileges()
                .start(
                        Pe.COMMAND,
                        "run",
                        "--state-dir",
                        pe.stateDirectory,
                        "--netconf",
                        "127.0.0.1:0",
                        "--snmp",
                        "127.0.0.1:0");
        Xml state = new LocalSession(lab, unprivileged, pe.stateDirectory).get("<engine/><tunnels/>");
        assertThat(String.join("\n", state.all("//shortage | //down-reason")))
                .contains("CAP_NET_RAW", "CAP_NET_ADMIN", "CAP_NET_BIND_SERVICE");
    }
}
