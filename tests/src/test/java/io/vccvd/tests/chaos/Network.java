package io.vccvd.tests.chaos;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.Trapd;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The agent under test, with pseudowires of four kinds over two links to a peer, where things go wrong; and with two more
 * over a link of their own to a bystander, where nothing does.
 */
final class Network {
    /** Their VLANs count from 1, as do their SNMP indexes. */
    static final List<String> TROUBLED = List.of("a-udp", "b-ethernet", "c-ldp", "d-l2tp");

    static final List<String> UNTOUCHED = List.of("e-mpls", "f-l2tp");

    private static final String BFD = Config.bfd("bfd-ach", 100_000, 5);
    private static final String STATUS = "<status-messages><refresh-interval>5</refresh-interval></status-messages>";
    /** In seconds, for the processes that make trouble. None is left to run that long. */
    private static final int LONGEST_TROUBLE = 120;

    final Pe agent;
    final Pe bystander;
    final Trapd traps;
    final Trapd informs;

    private final Lab lab;
    private final Host here;
    private final Host there;
    private final Host customers;
    private final Pe peer;
    private final Set<Fault> faults = EnumSet.noneOf(Fault.class);
    private final Map<Fault, Daemon> troublemakers = new EnumMap<>(Fault.class);

    Network(Lab lab) {
        this.lab = lab;
        Core calm = Core.of(lab);
        here = calm.a();
        there = lab.namespace();
        customers = lab.namespace();
        here.link("calm", customers, "calm-near");
        calm.b().link("calm", customers, "calm-far");
        there.link("ac", customers, "far");
        arrange();
        traps = new Trapd(here);
        informs = new Trapd(here);
        peer = new Pe(there, ldp(2) + services(troubledTunnels(2), troubled()));
        agent = new Pe(
                here,
                traps.target() + informs.target("informs", "<community>read</community><type>inform</type>"),
                ldp(1) + services(troubledTunnels(1) + calmTunnels(Core.A, Core.B), troubled() + untouched()));
        agent.daemon().close();
        lab.local.must("mount", "-t", "tmpfs", "-o", "size=2m,mode=700", "tmpfs", agent.stateDirectory);
        lab.own(() -> lab.local.must("umount", "--lazy", agent.stateDirectory));
        agent.start();
        bystander = new Pe(calm.b(), services(calmTunnels(Core.B, Core.A), untouched()));
    }

    private static String services(String tunnels, String pseudowires) {
        return Config.tunnels(tunnels) + Config.pseudowires(pseudowires);
    }

    private static String v4(int end) {
        return "203.0.113." + end;
    }

    private static String v6(int end) {
        return "2001:db8:ff::" + end;
    }

    private static String ldp(int end) {
        return Config.ldp(v4(end), "");
    }

    private static String troubledTunnels(int end) {
        return Config.tunnel("udp", v4(end), v4(3 - end), "<mpls-udp/>")
                + Config.tunnel("ethernet", v4(end), v4(3 - end), "<mpls-ethernet/>")
                + Config.tunnel(
                        "ip",
                        v6(end),
                        v6(3 - end),
                        "<l2tpv3-ip><control><hello-interval>5</hello-interval></control></l2tpv3-ip>");
    }

    private static String calmTunnels(String local, String remote) {
        return Config.tunnel("calm-mpls", local, remote, "<mpls-udp/>")
                + Config.tunnel("calm-l2tp", local, remote, "<l2tpv3-udp/>");
    }

    private static String pseudowire(String name, String tunnel, int vlan, String circuit, String setup) {
        return Config.pseudowire(
                name, tunnel, vlan, setup + BFD + Config.circuit(circuit, "<vlan-id>" + vlan + "</vlan-id>"));
    }

    private static String troubled() {
        return pseudowire("a-udp", "udp", 1, "ac", Config.labels(1001, 1001) + STATUS)
                + pseudowire("b-ethernet", "ethernet", 2, "ac", Config.labels(1002, 1002) + STATUS)
                + pseudowire("c-ldp", "udp", 3, "ac", "<ldp/>")
                + pseudowire("d-l2tp", "ip", 4, "ac", "<l2tp/>");
    }

    private static String untouched() {
        return pseudowire("e-mpls", "calm-mpls", 5, "calm", Config.labels(1005, 1005))
                + pseudowire("f-l2tp", "calm-l2tp", 6, "calm", Config.sessions(1006, ""));
    }

    Set<Fault> faults() {
        return Set.copyOf(faults);
    }

    /** Brings a fault about or, if it is there, ends it. */
    void toggle(Fault fault, long seed) {
        boolean peerRan = peerRuns();
        boolean begins = faults.add(fault) || !faults.remove(fault);
        Optional.ofNullable(troublemakers.remove(fault)).ifPresent(Daemon::close);
        arrange();
        if (peerRan && fault == Fault.PEER_STOPPED) {
            assertThat(peer.daemon().stop().status())
                    .as("the peer's exit status")
                    .isZero();
        } else if (peerRan && fault == Fault.PEER_KILLED) {
            assertThat(peer.daemon().process().isAlive()).as("the peer lives").isTrue();
            peer.daemon().close();
        } else if (!peerRan && peerRuns()) {
            peer.start();
        } else if (fault == Fault.DISK_FULL) {
            Path filler = agent.stateDirectory.resolve("filler");
            var _ = begins
                    ? lab.local.run("dd", "if=/dev/zero", "of=" + filler, "bs=4k", "count=1000")
                    : lab.local.run("rm", filler);
        } else if (begins && fault == Fault.CONGESTION) {
            troublemakers.put(
                    fault,
                    customers.start(Host.PYTHON, Host.script("flood.py"), "near", 5000, LONGEST_TROUBLE, 1, 2, 3, 4));
        } else if (begins && fault == Fault.CARELESS_CLIENTS) {
            troublemakers.put(
                    fault,
                    here.start(
                            Host.PYTHON,
                            Host.script("misbehave.py"),
                            seed,
                            LONGEST_TROUBLE,
                            agent.snmpPort(),
                            agent.netconfPort(),
                            agent.stateDirectory.resolve("vccvd.sock")));
        }
    }

    private boolean peerRuns() {
        return !has(Fault.PEER_KILLED) && !has(Fault.PEER_STOPPED);
    }

    private boolean has(Fault fault) {
        return faults.contains(fault);
    }

    /** Makes the hosts what the faults call for. A command that finds it so already, or cannot apply, just fails. */
    private void arrange() {
        String peerSpace = there.namespace().orElseThrow();
        String circuit = has(Fault.CIRCUIT_RENAMED) ? "other" : "ac";
        String former = has(Fault.CIRCUIT_RENAMED) ? "ac" : "other";
        batch(
                here,
                "ip",
                has(Fault.FIRST_LINK_DELETED) ? "link del w1" : "link add w1 type veth peer name w1 netns " + peerSpace,
                "link add w2 type veth peer name w2 netns " + peerSpace,
                "link set " + former + " down",
                "link set " + former + " name " + circuit,
                has(Fault.CIRCUIT_DELETED)
                        ? "link del " + circuit
                        : "link add %s type veth peer name near netns %s"
                                .formatted(circuit, customers.namespace().orElseThrow()),
                "link set " + circuit + state(Fault.CIRCUIT_DOWN),
                "link set w1 mtu 1700" + state(Fault.FIRST_LINK_DOWN),
                "link set w2 mtu 1700" + state(Fault.SECOND_LINK_DOWN),
                addresses(1, has(Fault.LINK_ADDRESS_GONE), has(Fault.TUNNEL_ADDRESSES_GONE)),
                routes(1, has(Fault.ROUTES_GONE) ? 0 : has(Fault.ROUTES_ON_SECOND_LINK) ? 2 : 1));
        batch(
                there,
                "ip",
                "link set w1 mtu 1700 up",
                "link set w2 mtu 1700 up",
                "link set ac" + state(Fault.PEERS_CIRCUIT_DOWN),
                addresses(2, false, false),
                routes(2, has(Fault.PEERS_ROUTES_ON_SECOND_LINK) ? 2 : 1));
        batch(customers, "ip", "link set near up");
        String shaper = has(Fault.CONGESTION) ? "tbf rate 1mbit burst 10k limit 100m" : "";
        batch(here, "tc", queue("w1", has(Fault.FIRST_LINK_SILENT) ? "pfifo limit 0" : shaper), queue("w2", shaper));
    }

    private String state(Fault down) {
        return has(down) ? " down" : " up";
    }

    private static String queue(String link, String kind) {
        return kind.isEmpty() ? "qdisc del dev " + link + " root" : "qdisc replace dev " + link + " root " + kind;
    }

    private static String addresses(int end, boolean linkAddressGone, boolean tunnelAddressesGone) {
        return """
                addr %2$s 10.1.0.%1$d/24 dev w1
                addr %2$s 2001:db8:1::%1$d/64 dev w1 nodad
                addr add 10.2.0.%1$d/24 dev w2
                addr add 2001:db8:2::%1$d/64 dev w2 nodad
                addr %3$s %4$s/32 dev lo
                addr %3$s %5$s/128 dev lo nodad""".formatted(
                        end, linkAddressGone ? "del" : "add", tunnelAddressesGone ? "del" : "add", v4(end), v6(end));
    }

    /** Over a link, or with 0 over none. */
    private static String routes(int end, int link) {
        return link == 0
                ? "route del %s\nroute del %s".formatted(v4(3 - end), v6(3 - end))
                : "route replace %1$s via 10.%3$d.0.%4$d\nroute replace %2$s via 2001:db8:%3$d::%4$d"
                        .formatted(v4(3 - end), v6(3 - end), link, 3 - end);
    }

    /** One process for each command, since a batch of iproute2's ends at the first name that it does not know. */
    private static void batch(Host host, String tool, String... commands) {
        host.run("sh", "-c", String.join("\n", commands).replaceAll("(?m)^", tool + " "));
    }

    /** The pseudowires that frames really cross, in both directions. */
    Set<String> crossed() {
        List<String> names =
                Stream.concat(TROUBLED.stream(), UNTOUCHED.stream()).toList();
        String vlans = customers.must(Host.PYTHON, Host.script("crossing.py"), "near", "far", 1, 2, 3, 4)
                + customers.must(Host.PYTHON, Host.script("crossing.py"), "calm-near", "calm-far", 5, 6);
        return Pattern.compile("[0-9]+")
                .matcher(vlans)
                .results()
                .map(vlan -> names.get(Integer.parseInt(vlan.group()) - 1))
                .collect(toSet());
    }
}
