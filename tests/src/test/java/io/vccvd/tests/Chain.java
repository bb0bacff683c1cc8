package io.vccvd.tests;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import java.util.ArrayList;
import java.util.List;

/**
 * Four nodes in a row, each in its namespace: the nodes 0 and 3 terminate pseudowires, and 1 and 2 switch them. The link n
 * follows the node n, and is called link0, link1 or link2 at both its ends. The node n has the address 10.9.9.(n + 1), and
 * the tunnels t0, t1 and t2 are MPLS in UDP over the link of their number.
 */
final class Chain {
    static final int LAST = 3;

    /**
     * A multi-segment pseudowire. It has its name at the nodes 0 and 3. At the others that is the name of a switch, whose
     * segments are NAME-a and NAME-z. The segment n has the PW ID {@code number + n}, and if it is static, that label too.
     *
     * @param segments for each, one of static, ldp, ethernet (static, on MPLS over Ethernet), tp (static, on an MPLS-TP LSP) and l2tp
     * @param everywhere more settings for every end of a segment
     * @param atEnds more settings for the nodes 0 and 3
     */
    record Service(String name, int number, String segments, String everywhere, String atEnds) {
        private String end(String pseudowire, int segment, String more) {
            String kind = segments.split(" ", -1)[segment];
            int id = number + segment;
            String setup = switch (kind) {
                case "ldp", "l2tp" -> "<" + kind + "/>";
                default -> Config.labels(id, id) + "<status-messages/>";
            };
            String tunnel = kind.equals("static") || kind.equals("ldp") ? "t" : kind;
            return Config.pseudowire(pseudowire, tunnel + segment, id, setup + everywhere + more);
        }

        private String pseudowiresAt(int node) {
            return node == 0 || node == LAST
                    ? end(name, Math.min(node, LAST - 1), atEnds)
                    : end(name + "-a", node - 1, "") + end(name + "-z", node, "");
        }
    }

    private final List<Host> hosts = new ArrayList<>();
    private final List<Pe> nodes = new ArrayList<>();

    /** Makes the network. No agent runs until {@link #start}. */
    Chain(Lab lab) {
        for (int node = 0; node <= LAST; node++) {
            hosts.add(lab.namespace());
            host(node).address("lo", address(node) + "/32");
        }
        for (int link = 0; link < LAST; link++) {
            host(link).link("link" + link, host(link + 1), "link" + link);
            for (int end = 0; end < 2; end++) {
                Host host = host(link + end);
                host.ip("link set link" + link + " mtu 1700");
                host.address("link" + link, "10.9." + link + "." + (end + 1) + "/24");
                host.ip("route add %s via 10.9.%d.%d".formatted(address(link + 1 - end), link, 2 - end));
            }
        }
    }

    static String address(int node) {
        return "10.9.9." + (node + 1);
    }

    static String join(String name, String a, String z) {
        return "<switch><name>%s</name><a>%s</a><z>%s</z></switch>".formatted(name, a, z);
    }

    static String switches(String... entries) {
        return "<switches xmlns='urn:vccvd:pseudowire'>" + String.join("", entries) + "</switches>";
    }

    /** Starts the four agents, with metrics, and does not wait for them. */
    Chain start(List<Service> services) {
        for (int node = 0; node <= LAST; node++) {
            int here = node;
            String xml = Config.ldp(address(node), "")
                    + Config.mplsTp(address(node), lsp(node, node - 1) + lsp(node, node + 1))
                    + Config.tunnels(tunnels(node, node - 1), tunnels(node, node + 1))
                    + Config.pseudowires(services.stream()
                            .map(service -> service.pseudowiresAt(here))
                            .toArray(String[]::new))
                    + switches(services.stream()
                            .filter(_ -> here != 0 && here != LAST)
                            .map(service -> join(service.name, service.name + "-a", service.name + "-z"))
                            .toArray(String[]::new));
            nodes.add(new Pe(host(node), "", xml, "--metrics", "127.0.0.1:0", "--metrics-per-pseudowire"));
        }
        return this;
    }

    private static String lsp(int node, int other) {
        int link = Math.min(node, other);
        return other < 0 || other > LAST
                ? ""
                : Config.lsp(
                        "tp" + link,
                        address(link),
                        address(link + 1),
                        link + 1,
                        Config.side(other > node ? "z" : "a", "t" + link, 20 + link, 20 + link));
    }

    private static String tunnels(int node, int other) {
        if (other < 0 || other > LAST) {
            return "";
        }
        int link = Math.min(node, other);
        String nextHop = "10.9." + link + "." + (other > node ? 2 : 1);
        return Config.tunnel("t" + link, address(node), address(other), "<mpls-udp/>")
                + Config.tunnel("l2tp" + link, address(node), address(other), "<l2tpv3-udp/>")
                + Config.tunnel(
                        "tp" + link, address(node), address(other), "<mpls-tp><lsp>tp" + link + "</lsp></mpls-tp>")
                + Config.tunnel(
                        "ethernet" + link,
                        address(node),
                        address(other),
                        "<mpls-ethernet><interface>link%d</interface><next-hop>%s</next-hop><out-label>0</out-label></mpls-ethernet>"
                                .formatted(link, nextHop));
    }

    Host host(int node) {
        return hosts.get(node);
    }

    Pe node(int node) {
        return nodes.get(node);
    }

    /** Silently drops all that crosses a link but ARP and LDP, both ways, or lets it cross again. */
    void cut(int link, boolean cut) {
        for (Host host : List.of(host(link), host(link + 1))) {
            host.must(
                    "nft",
                    cut
                            ? ("add table netdev cut%1$d; add chain netdev cut%1$d in { type filter hook ingress device link%1$d priority 0; };"
                                            + " add rule netdev cut%1$d in udp dport 6635 drop;"
                                            + " add rule netdev cut%1$d in udp dport 1701 drop;"
                                            + " add rule netdev cut%1$d in ether type 0x8847 drop")
                                    .formatted(link)
                            : "delete table netdev cut" + link);
        }
    }
}
