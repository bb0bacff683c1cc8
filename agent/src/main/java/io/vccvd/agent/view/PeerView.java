package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;

/** The LDP neighbours or the L2TP control connections; one by name comes with its details and its bindings. */
public record PeerView(String protocol) implements View {
    private static final List<String> COLUMNS =
            List.of("name", "address", "oper-status", "last-change", "authenticated", "detail");

    @Override
    public List<Listing> listings() {
        return List.of(Listing.PEERS);
    }

    @Override
    public void select(XmlWriter xml, Optional<String> name, boolean whole) {
        Listing.PEERS.write(xml, name, peer -> {
            peer.leaf("protocol", protocol);
            COLUMNS.stream().filter(_ -> !whole && name.isEmpty()).forEach(leaf -> peer.leaf(leaf, ""));
        });
    }

    @Override
    public void print(Element data, boolean named, Terminal terminal) {
        terminal.list(
                "There is no " + protocol.toUpperCase(Locale.ROOT) + " peer.",
                "NAME ADDRESS STATUS SINCE AUTHENTICATED DETAIL",
                Listing.PEERS.entries(data).map(peer -> peer.cells(COLUMNS.toArray(String[]::new))));
        Listing.PEERS.entries(data).filter(peer -> named && peer.has("ldp")).forEach(peer -> {
            terminal.line("");
            terminal.table(ldpRows(peer), "  ");
        });
        Listing.PEERS.entries(data).filter(peer -> named && peer.has("binding")).forEach(peer -> {
            terminal.line("");
            terminal.list("", "LABEL FEC", peer.all("", "binding").map(binding -> binding.cells("label", "fec")));
        });
    }

    private static List<List<String>> ldpRows(Entry peer) {
        String addresses = peer.all("ldp", "transport-address")
                .map(address -> address.element().text())
                .collect(Collectors.joining(", "));
        String restart = peer.at("ldp/restart")
                + peer.optional("ldp/stale-until")
                        .map(until -> "; stale labels: " + peer.at("ldp/stale-labels") + ", until " + until)
                        .orElse("");
        return List.of(
                List.of("Addresses", addresses + (peer.at("ldp/dual-stack").equals("true") ? " (dual stack)" : "")),
                List.of("Capabilities", peer.at("ldp/capabilities")),
                List.of("Restart", restart),
                List.of("MAC withdrawals", peer.at("ldp/mac-withdrawals")));
    }
}
