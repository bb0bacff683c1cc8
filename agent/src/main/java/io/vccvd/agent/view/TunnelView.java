package io.vccvd.agent.view;

import static java.util.stream.Collectors.joining;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.util.List;
import java.util.Optional;

/** Tunnels. */
public final class TunnelView implements View {
    private static final List<String> ENCAPSULATIONS =
            List.of("mpls-udp", "mpls-ethernet", "mpls-tp", "l2tpv3-udp", "l2tpv3-ip");

    @Override
    public List<Listing> listings() {
        return List.of(Listing.TUNNELS);
    }

    @Override
    public void select(XmlWriter xml, Optional<String> name, boolean whole) {
        Listing.TUNNELS.select(xml, name, List.of());
    }

    @Override
    public void print(Element data, boolean named, Terminal terminal) {
        terminal.list(
                "No tunnels are configured.",
                "NAME LOCAL PEER ENCAPSULATION VIA LABELS STATUS",
                Listing.TUNNELS.entries(data).map(TunnelView::row));
    }

    private static String sourcePorts(Entry tunnel) {
        return tunnel.optional("state/source-ports")
                .filter(count -> !count.equals("1"))
                .map(" from %s ports"::formatted)
                .orElse("");
    }

    /** A tunnel is up if this host can send on it. Only its pseudowires can show that anything arrives. */
    private static List<String> row(Entry tunnel) {
        boolean ridersFail = tunnel.at("state/pseudowires-up").equals("0")
                && !tunnel.at("state/pseudowires-down").equals("0");
        String kind = ENCAPSULATIONS.stream().filter(tunnel::has).findAny().orElse("-");
        String via = tunnel.optional(kind + "/interface")
                .or(() -> tunnel.optional("state/interface").map(name -> name + " to " + tunnel.at("state/next-hop")))
                .or(() -> tunnel.optional(kind + "/lsp").map("LSP "::concat))
                .or(() -> tunnel.optional(kind + "/remote-port").map(port -> "port " + port + sourcePorts(tunnel)))
                .orElse("-");
        String labels = tunnel.all("state", "out-label")
                .map(label -> label.element().text())
                .collect(joining(","));
        return List.of(
                tunnel.at("name"),
                tunnel.at("local-address"),
                tunnel.at("remote-address"),
                kind,
                via,
                labels.isEmpty() ? "-" : labels,
                tunnel.at("state/oper-status").equals("up") && ridersFail
                        ? "up (no pseudowire on it is up)"
                        : tunnel.status("state/"));
    }
}
