package io.vccvd.agent.demo;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.view.Listing;
import io.vccvd.mibs.VccvdMib;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** An LSP across five nodes, its route verified in one pass, and two faults found. */
public final class MplsTpScenario implements Scenario {

    private static final String LSP = "east";
    private static final int NODES = 5;

    /** In vccvdRouteFailed, after the name, the outcome, the cause and the node. */
    private static final int DETAIL_BINDING = 5;

    private final Stage stage;
    private final PrintWriter out;
    private final List<Node> nodes = new ArrayList<>();
    private final List<InetSocketAddress> ports = new ArrayList<>();
    private final MessageCapture capture;

    public MplsTpScenario(Stage stage) throws IOException {
        this.stage = stage;
        out = stage.out;
        capture = stage.own(new MessageCapture(stage.directory.resolve("route-verification.pcap")));
    }

    @Override
    public void run() throws IOException, DataException, InterruptedException {
        out.println("1. Starting five nodes, lsr1 (127.0.0.1) to lsr5 (127.0.0.5).");
        for (int number = 1; number <= NODES; number++) {
            nodes.add(stage.start("lsr" + number));
        }
        for (Node node : nodes) {
            node.awaitReady();
            ports.add(Stage.freePort(node.address));
        }
        out.println(
                "2. Creating the LSP \"east\" from lsr1 to lsr5, with CC and CV, and the pseudowire \"blue\" on it.");
        for (int number = 1; number <= NODES; number++) {
            configure(number);
        }
        for (Node end : List.of(node(1), node(NODES))) {
            end.nms.awaitTrap(VccvdMib.LSP_UP, "vccvdLspUp");
            end.nms.awaitTrap(VccvdMib.BFD_UP, "vccvdBfdUp");
            out.println("   " + end.name + "  traps vccvdLspUp for the LSP, vccvdBfdUp for the pseudowire");
        }

        out.println("3. Recording the route in one pass: vccvd trace east");
        trace(true);
        showMessages(NODES - 1, 1);

        out.println("4. The same one hop at a time: vccvd trace east --method hop-by-hop");
        trace(true, "--method", "hop-by-hop");
        showMessages(NODES - 1, NODES - 1);

        out.println("5. Turning route verification off at lsr3. The trace falls back by itself:");
        node(3).editLocally(xml ->
                verification(xml.start("mpls-tp", Listing.MPLS_TP), false).end());
        showFault("silent-hop", node(3), "--timeout", "1500");
        node(3).editLocally(xml ->
                verification(xml.start("mpls-tp", Listing.MPLS_TP), true).end());

        out.println("6. Giving lsr3 the wrong out-label:");
        setOutLabel(999);
        showFault("failure", node(4));
        setOutLabel(label(4, 3));

        out.println("7. Repairing it:");
        trace(true, "--operation", "verify");
        out.println("Every step worked.");
    }

    @Override
    public void stayUp() throws IOException {
        out.printf("""

                The agents are still running. In another terminal, try:

                  %1$s show lsps east --state-dir %2$s
                  %1$s trace east --method echo --state-dir %2$s
                  %1$s ping blue --state-dir %2$s
                  tshark -r %3$s
                """, Stage.command(), node(1).stateDirectory, capture.file);
        stage.awaitEnd();
    }

    /** Only a trace that is meant to time out is given a short time-out. */
    private String trace(boolean succeeds, String... options) throws IOException, InterruptedException {
        List<String> arguments = new ArrayList<>(List.of("trace", LSP));
        arguments.addAll(List.of(options));
        if (!arguments.contains("--timeout")) {
            arguments.addAll(List.of("--timeout", "20000"));
        }
        String printed = node(1).command(arguments, succeeds ? 0 : 1);
        out.print(printed.indent(3));
        out.flush();
        return printed;
    }

    private void showMessages(long requests, long replies) throws IOException {
        List<Long> counts = capture.takeCounts();
        if (!counts.equals(List.of(requests, replies))) {
            throw new IOException(
                    "the capture has " + counts + " requests and replies, not " + List.of(requests, replies));
        }
        out.printf(
                "   The capture has %d messages: %d requests, %d %s.%n",
                counts.getFirst() + counts.getLast(),
                counts.getFirst(),
                counts.getLast(),
                counts.getLast() == 1 ? "reply" : "replies");
    }

    private void showFault(String outcome, Node culprit, String... options) throws IOException, InterruptedException {
        node(1).nms.clear();
        String printed = trace(false, options);
        String detail = node(1).nms
                .awaitTrap(VccvdMib.ROUTE_FAILED, "vccvdRouteFailed")
                .get(DETAIL_BINDING)
                .toString();
        if (!printed.contains(outcome + ": ") || !detail.contains(CanonicalForm.of(culprit.address))) {
            throw new IOException("the trace did not blame " + culprit.name + ": " + detail);
        }
        out.println("   lsr1  trap vccvdRouteFailed, naming " + culprit.name);
    }

    private void setOutLabel(int label) throws IOException, DataException {
        node(3).editLocally(xml -> xml.start("mpls-tp", Listing.MPLS_TP)
                .start("lsp")
                .leaf("name", LSP)
                .start("toward-z")
                .leaf("out-label", label)
                .end()
                .end()
                .end());
    }

    private void configure(int number) throws IOException, DataException {
        Map<Integer, Relay> ways = new TreeMap<>();
        for (int neighbour : IntStream.of(number - 1, number + 1)
                .filter(other -> other >= 1 && other <= NODES)
                .toArray()) {
            ways.put(
                    neighbour,
                    stage.own(new Relay(
                            node(number).address,
                            ports.get(neighbour - 1),
                            packet -> capture.saw(number, neighbour, packet))));
        }
        boolean end = ways.size() == 1;
        node(number).editLocally(xml -> {
            xml.start("tunnels", Listing.NAMESPACE);
            ways.forEach((neighbour, way) -> way.writeTunnel(xml, ports.get(number - 1), node(neighbour)));
            if (end) {
                xml.start("tunnel")
                        .leaf("name", LSP)
                        .leaf("local-address", addressOf(number))
                        .leaf("remote-address", addressOf(NODES + 1 - number));
                xml.start("mpls-tp").leaf("lsp", LSP).end().end();
            }
            writeLsp(xml.end(), number, ways.keySet());
            if (end) {
                xml.start("pseudowires", Listing.NAMESPACE)
                        .start("pseudowire")
                        .leaf("name", "blue")
                        .leaf("tunnel", LSP)
                        .leaf("pw-id", 100);
                xml.start("static-mpls")
                        .leaf("in-label", 1000)
                        .leaf("out-label", 1000)
                        .end();
                xml.start("vccv")
                        .leaf("cv-types", "lsp-ping bfd-ach")
                        .end()
                        .end()
                        .end();
            }
        });
    }

    private void writeLsp(XmlWriter xml, int number, Set<Integer> neighbours) {
        verification(xml.start("mpls-tp", Listing.MPLS_TP).leaf("node-id", addressOf(number)), true);
        xml.start("lsp").leaf("name", LSP);
        xml.start("a-end")
                .leaf("node-id", addressOf(1))
                .leaf("tunnel-number", 1)
                .end();
        xml.start("z-end")
                .leaf("node-id", addressOf(NODES))
                .leaf("tunnel-number", 1)
                .end();
        neighbours.forEach(neighbour -> xml.start(neighbour < number ? "toward-a" : "toward-z")
                .leaf("tunnel", "to-" + node(neighbour).name)
                .leaf("in-label", label(number, neighbour))
                .leaf("out-label", label(neighbour, number))
                .end());
        if (neighbours.size() == 1) {
            xml.leaf("cc-cv", "");
        }
        xml.end().end();
    }

    private static XmlWriter verification(XmlWriter xml, boolean enabled) {
        return xml.start("route-verification").leaf("enabled", enabled).end();
    }

    /** The label that a node expects from a neighbour: 302 is lsr3's for lsr2. */
    private static int label(int node, int from) {
        return 100 * node + from;
    }

    private Node node(int number) {
        return nodes.get(number - 1);
    }

    private String addressOf(int number) {
        return CanonicalForm.of(node(number).address);
    }
}
