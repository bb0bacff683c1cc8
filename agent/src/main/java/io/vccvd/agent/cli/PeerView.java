package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** LDP neighbours and L2TP control connections as text. */
final class PeerView {
    private PeerView() {}

    /** Shows every peer of a protocol, or one with its bindings. */
    static void show(AgentOptions agent, String protocol, Optional<String> name) throws IOException, DataException {
        Element data;
        try (NetconfClient client = agent.connect()) {
            data = client.get(xml -> {
                xml.start("peers", AgentOptions.PSEUDOWIRE).start("peer").leaf("protocol", protocol);
                name.ifPresent(one -> xml.leaf("name", one));
                xml.end().end();
            });
        }
        List<Element> peers = data.child("peers").stream()
                .flatMap(list -> list.children("peer"))
                .toList();
        if (name.isPresent() && peers.isEmpty()) {
            throw new IOException(
                    "there is no " + protocol.toUpperCase(Locale.ROOT) + " peer " + DataError.quote(name.get()));
        }
        if (agent.json) {
            Output.json(data, agent.out());
        } else if (peers.isEmpty()) {
            agent.out().println("There is no " + protocol.toUpperCase(Locale.ROOT) + " peer.");
        } else {
            table(
                    agent,
                    List.of("NAME", "ADDRESS", "STATUS", "SINCE", "AUTHENTICATED", "DETAIL"),
                    peers.stream(),
                    "name",
                    "address",
                    "oper-status",
                    "last-change",
                    "authenticated",
                    "detail");
            if (name.isPresent() && peers.getFirst().child("binding").isPresent()) {
                agent.out().println();
                table(agent, List.of("LABEL", "FEC"), peers.getFirst().children("binding"), "label", "fec");
            }
        }
    }

    private static void table(AgentOptions agent, List<String> heading, Stream<Element> entries, String... leaves) {
        Stream<List<String>> rows = entries.map(entry ->
                Stream.of(leaves).map(leaf -> entry.textAt(leaf).orElse("-")).toList());
        Output.table(Stream.concat(Stream.of(heading), rows).toList(), "", agent.out());
    }
}
