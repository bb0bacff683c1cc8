package io.vccvd.agent.cli;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.Listing;
import io.vccvd.agent.view.LspView;
import io.vccvd.agent.view.SegmentView;
import io.vccvd.dataplane.tp.TraceRequest;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "trace",
        description =
                "Verifies the route of an MPLS-TP LSP or of a pseudowire, and prints each hop or segment. It fails if it finds a fault.",
        sortOptions = false,
        footer =
                "%nExamples:%n  vccvd trace east%n  vccvd trace east --target 192.0.2.3 --operation record-and-check%n  vccvd trace east --method echo        (through other vendors' routers)%n  vccvd trace blue --pseudowire         (where an LSP is named blue too)")
final class TraceCommand implements Callable<Integer> {
    @Parameters(
            paramLabel = "NAME",
            description = "An LSP that ends at this node or, if none has the name, a pseudowire.")
    String name;

    @Option(names = "--pseudowire", description = "NAME is a pseudowire, even if an LSP has it too.")
    boolean pseudowire;

    @Option(
            names = "--method",
            paramLabel = "HOW",
            description = "one-pass, hop-by-hop or echo (default: one-pass where route-verification is enabled).")
    @Nullable
    String method;

    @Option(
            names = "--operation",
            paramLabel = "WHAT",
            description = "For one pass: verify, record (the default) or record-and-check; or 0 to 2.")
    @Nullable
    String operation;

    @Option(names = "--target", paramLabel = "NODE-ID", description = "The node to stop at (default: the far end).")
    @Nullable
    String target;

    @Option(
            names = "--encapsulation",
            paramLabel = "FORM",
            description = "non-ip (an LSP's default), ip-ach, or ip (a pseudowire's).")
    @Nullable
    String encapsulation;

    @Option(
            names = {"-W", "--timeout"},
            paramLabel = "MS",
            description = "Milliseconds to wait for each reply (default: 1000).")
    @Nullable
    Long timeout;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException, DataException {
        Map<String, @Nullable Object> input = new LinkedHashMap<>();
        input.put("method", method);
        input.put(
                "operation",
                operation != null && operation.matches("[0-2]")
                        ? CanonicalForm.of(TraceRequest.Operation.values()[Integer.parseInt(operation)])
                        : operation);
        input.put("target", target);
        input.put("encapsulation", encapsulation);
        input.put("timeout", timeout);
        Element reply;
        Listing listing;
        try (NetconfClient client = agent.connect()) {
            listing = pseudowire ? Listing.PSEUDOWIRES : listingOf(client);
            reply = Requests.action(client, listing, name, "trace", input);
        }
        if (agent.json) {
            Output.json(reply, listing, "trace", agent.out());
        } else if (listing == Listing.LSPS) {
            LspView.trace(reply, agent.terminal());
        } else {
            SegmentView.trace(reply, agent.terminal());
        }
        return reply.textAt("outcome").equals(Optional.of("success")) ? 0 : Main.FAILED;
    }

    private Listing listingOf(NetconfClient client) throws IOException, DataException {
        List<Listing> listings = List.of(Listing.LSPS, Listing.PSEUDOWIRES);
        Element data = client.get(
                xml -> listings.forEach(listing -> listing.select(xml, Optional.of(name), List.of("description"))));
        for (Listing listing : listings) {
            if (listing.entries(data).findAny().isPresent()) {
                return listing;
            }
        }
        throw Requests.missing(client, listings, name);
    }
}
