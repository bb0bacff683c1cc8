package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Alone;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.OpenVswitch;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.Trapd;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * The main job on real traffic: customer, PE, one of two core routers, PE, customer. BIRD's OSPF chooses the path. Open
 * vSwitch switches the labels of the pseudowire "blue", and the kernel routes "green", which is MPLS in UDP.
 */
class ReroutingIT {
    private static final String PW_DOWN = ".1.3.6.1.2.1.10.246.0.1";
    private static final String PW_UP = ".1.3.6.1.2.1.10.246.0.2";
    private static final String BFD_DOWN = NetSnmp.VCCVD + ".0.1";
    private static final String BFD = Config.bfd("bfd-ach", 100_000, 15);

    @RegisterExtension
    final Lab lab = new Lab();

    private static String loopback(int end) {
        return "203.0.113." + end;
    }

    private static String mac(int path, int end) {
        return "02:00:00:00:0%d:0%d".formatted(path, end);
    }

    /** The interfaces of the second path cost more. */
    private void startOspf(Host host, String routerId) {
        Path config = lab.file("bird.conf", """
                log stderr all;
                router id %s;
                protocol device {}
                protocol kernel { ipv4 { export all; }; }
                protocol ospf {
                  area 0 {
                    interface "lo" { stub; };
                    interface "path1", "p1", "p2" { type ptp; hello 1; retransmit 2; dead 4; cost 10; };
                    interface "path2" { type ptp; hello 1; retransmit 2; dead 4; cost 100; };
                  };
                }
                """.formatted(routerId));
        host.start("bird", "-f", "-c", config, "-s", lab.temporaryDirectory().resolve("bird"));
    }

    private Host coreRouter(int path, List<Host> edges) {
        Host router = lab.namespace();
        router.must("sysctl", "-w", "net.ipv4.ip_forward=1");
        for (int end = 1; end <= 2; end++) {
            Host edge = edges.get(end - 1);
            edge.link("path" + path, router, "p" + end);
            edge.ip("link set path%d mtu 1700 address %s".formatted(path, mac(path, end)));
            router.ip("link set p" + end + " mtu 1700");
            edge.address("path" + path, "10.%d.%d.1/30".formatted(path, end));
            router.address("p" + end, "10.%d.%d.2/30".formatted(path, end));
        }
        OpenVswitch ovs = new OpenVswitch(router);
        for (int end = 1; end <= 2; end++) {
            ovs.flow(
                    "in_port=%1$d,mpls,mpls_label=%2$d00,actions=set_field:%2$d01->mpls_label,dec_mpls_ttl,mod_dl_dst:%3$s,output:%2$d"
                            .formatted(end, 3 - end, mac(path, 3 - end)));
            router.ip("link set p" + end + " mtu 1700");
        }
        startOspf(router, "10.0.0." + path);
        return router;
    }

    private static String services(int end) {
        String labels = "<out-label>%d00</out-label><in-label>%d01</in-label>".formatted(3 - end, end);
        return Config.tunnels(
                        Config.tunnel(
                                "t", loopback(end), loopback(3 - end), "<mpls-ethernet>" + labels + "</mpls-ethernet>"),
                        Config.tunnel("u", loopback(end), loopback(3 - end), "<mpls-udp/>"))
                + Config.pseudowires(
                        Config.pseudowire("blue", 1000, Config.circuit("ac", "") + BFD),
                        Config.pseudowire("green", "u", 2000, Config.labels(2000, 2000) + BFD));
    }

    private static void transfer(List<Host> customers) {
        Daemon receiver = customers
                .getLast()
                .start(Host.PYTHON, Host.script("transfer.py"), "receive", "192.168.0.2", 10)
                .awaitOutput("listening");
        String sent = customers.getFirst().must(Host.PYTHON, Host.script("transfer.py"), "send", "192.168.0.2", 10);
        assertThat(receiver.finish().out()).startsWith("10000000 ").isEqualTo(sent);
    }

    @Test
    @Alone("BFD at 100 ms x 15 crosses Open vSwitch, which has no priority")
    void aCutIsNotifiedAndThePseudowireComesBackOnTheOtherPath() {
        Needs.packages("bird2");
        List<Host> edges = List.of(lab.namespace(), lab.namespace());
        List<Host> customers = List.of(lab.namespace(), lab.namespace());
        Trapd trapd = new Trapd(edges.getFirst());
        List<Pe> pes = List.of(new Pe(edges.getFirst(), trapd.target(), ""), new Pe(edges.getLast(), ""));
        Host first = coreRouter(1, edges);
        coreRouter(2, edges);
        for (int end = 1; end <= 2; end++) {
            Host edge = edges.get(end - 1);
            edge.address("lo", loopback(end) + "/32");
            edge.link("ac", customers.get(end - 1), "eth0");
            customers.get(end - 1).address("eth0", "192.168.0." + end + "/24");
            startOspf(edge, loopback(end));
        }
        for (int end = 1; end <= 2; end++) {
            Host edge = edges.get(end - 1);
            String far = loopback(3 - end);
            until(
                    "OSPF has found the first path",
                    () -> edge.ip("route show " + far).contains("path1"));
            pes.get(end - 1).edit(services(end));
        }
        pes.forEach(pe -> pe.awaitUp(2));
        transfer(customers);
        Pe pe = pes.getFirst();
        assertThat(pe.cli("show", "tunnels").out()).contains("path1 to 10.1.1.2");
        assertThat(trapd.received(BFD_DOWN)).isEmpty();

        // The links stay up, so only BFD and, later, OSPF can notice.
        Stream.of("p1", "p2")
                .forEach(link -> first.must("tc", "qdisc", "add", "dev", link, "root", "pfifo", "limit", 0));
        trapd.await(BFD_DOWN, "\"blue\"");
        trapd.await(BFD_DOWN, "\"green\"");
        trapd.await(PW_DOWN);
        int ups = trapd.received(PW_UP).size();

        pes.forEach(end -> end.awaitUp(2));
        assertThat(pe.cli("show", "tunnels").out()).contains("path2 to 10.2.1.2");
        eventually(() -> assertThat(trapd.received(PW_UP)).hasSizeGreaterThan(ups));
        transfer(customers);
        eventually(
                () -> assertThat(pe.netconf().get("<alarms/>").all("//alarm")).isEmpty());
    }
}
