package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Links that customers' frames fill. */
@SideBySide
class IsolationIT {
    private static final List<String> OVER_IP = List.of("<mpls-udp/>", "<l2tpv3-udp/>", "<l2tpv3-ip/>");
    private static final String VCCV = Config.bfd("icmp-ping bfd-ach", 100_000, 10);

    @RegisterExtension
    final Lab lab = new Lab();

    private final List<String> tunnelsOfA = new ArrayList<>();
    private final List<String> tunnelsOfB = new ArrayList<>();
    private final List<String> pseudowiresOfA = new ArrayList<>();
    private final List<String> pseudowiresOfB = new ArrayList<>();
    private Core core;
    private Host customer;

    @BeforeEach
    void connectACustomer() {
        core = Core.of(lab);
        customer = lab.namespace();
        core.a().link("ac", customer, "eth0");
    }

    /** Adds a tunnel, and on it a pseudowire whose name and VLAN are its number. */
    private int add(String addressOfA, String addressOfB, String encapsulation) {
        int number = tunnelsOfA.size() + 1;
        tunnelsOfA.add(Config.tunnel("t" + number, addressOfA, addressOfB, encapsulation));
        tunnelsOfB.add(Config.tunnel("t" + number, addressOfB, addressOfA, encapsulation));
        String setup = encapsulation.contains("mpls")
                ? Config.labels(1000 + number, 1000 + number)
                : Config.sessions(1000 + number, "");
        pseudowiresOfA.add(Config.pseudowire(
                "pw" + number,
                "t" + number,
                number,
                setup + VCCV + Config.circuit("ac", "<vlan-id>" + number + "</vlan-id>")));
        pseudowiresOfB.add(Config.pseudowire("pw" + number, "t" + number, number, setup + VCCV));
        return number;
    }

    private static Pe start(Host host, List<String> tunnels, List<String> pseudowires) {
        return new Pe(
                host, Config.tunnels(String.join("", tunnels)) + Config.pseudowires(String.join("", pseudowires)));
    }

    private void flood(List<Integer> vlans, int rate) {
        customer.start(Host.PYTHON, Host.script("flood.py"), "eth0", rate, 120, vlans);
    }

    /** Lets two detection times pass, as counted in the BFD packets that arrive. */
    private static void assertStaysUp(Pe far, List<Integer> numbers) {
        Map<String, Long> before = numbers.stream()
                .map(number -> "pw" + number)
                .collect(Collectors.toMap(name -> name, name -> far.counter(name, "vccv-in")));
        before.forEach((name, packets) -> {
            until(
                    name + " hears 20 more packets, or fails",
                    () -> far.counter(name, "vccv-in") > packets + 20
                            || !far.state(name, "bfd/failure-count").equals("0"));
            assertThat(far.state(name, "bfd/failure-count")).as(name).isEqualTo("0");
        });
    }

    @Test
    void aFullLinkAffectsOnlyWhatRidesIt() {
        core.a().link("spare", core.b(), "spare");
        core.a().address("spare", "198.51.100.1/24");
        core.b().address("spare", "198.51.100.2/24");
        core.b().ip("route add " + Core.A + "/32 via 198.51.100.1");
        List<Integer> full =
                OVER_IP.stream().map(kind -> add(Core.A, Core.B, kind)).toList();
        List<Integer> spared =
                OVER_IP.stream().map(kind -> add(Core.A, "198.51.100.2", kind)).toList();
        Pe a = start(core.a(), tunnelsOfA, pseudowiresOfA);
        Pe b = start(core.b(), tunnelsOfB, pseudowiresOfB);
        a.awaitUp(6);
        b.awaitUp(6);

        core.a().must("tc", List.of("qdisc add dev core root tbf rate 1mbit burst 10k limit 100m".split(" ", -1)));
        flood(full, 20_000);
        for (int number : full) {
            until("the buffer of pw" + number + " is full", () -> a.counter("pw" + number, "send-failed-discards") > 0);
        }
        assertStaysUp(b, spared);
        spared.forEach(number ->
                assertThat(a.counter("pw" + number, "send-failed-discards")).isZero());
    }

    @Test
    void oamAndSignallingGoBeforeFramesOnEveryTransport() {
        List<Integer> all = new ArrayList<>();
        for (String kind : OVER_IP) {
            all.add(add(Core.A, Core.B, kind));
            all.add(add(Core.A6, Core.B6, kind));
        }
        // The kernel's own probes of the next hop will wait with the frames. They are made due within seconds.
        for (String setting :
                List.of("base_reachable_time_ms=500", "delay_first_probe_time=2", "retrans_time_ms=100")) {
            core.a().must("sysctl", "-w", "net.ipv4.neigh.core." + setting);
        }
        all.add(add(Core.A, Core.B, "<mpls-ethernet><interface>core</interface></mpls-ethernet>"));
        Pe a = start(core.a(), tunnelsOfA, pseudowiresOfA);
        Pe b = start(core.b(), tunnelsOfB, pseudowiresOfB);
        a.awaitUp(all.size());
        b.awaitUp(all.size());

        // At this rate, what waits with the frames waits for two minutes.
        core.a()
                .must(
                        "tc",
                        List.of("qdisc add dev core root handle 1: tbf rate 100kbit burst 10k limit 1m"
                                .split(" ", -1)));
        core.a().must("tc", List.of("qdisc add dev core parent 1:1 pfifo_fast".split(" ", -1)));
        flood(all, 2000);
        until(
                "the frames' band is full",
                () -> !core.a().must("tc", "-s", "qdisc", "show", "dev", "core").contains("dropped 0,"));

        String signalled = Config.pseudowires(
                Config.pseudowire("ldp", "t1", 101, "<ldp/>" + VCCV),
                Config.pseudowire("l2tp-udp", "t3", 102, "<l2tp/>" + VCCV),
                Config.pseudowire("l2tp-ip", "t5", 103, "<l2tp/>" + VCCV));
        a.edit(Config.ldp(Core.A, "") + signalled);
        b.edit(Config.ldp(Core.B, "") + signalled);
        b.awaitUp(all.size() + 3);
        for (int number : all) {
            assertThat(a.netconf()
                            .action("pw" + number, "<ping><count>1</count></ping>")
                            .at("//received"))
                    .as("a ping on pw" + number)
                    .isEqualTo("1");
        }
        assertStaysUp(b, all);
    }
}
