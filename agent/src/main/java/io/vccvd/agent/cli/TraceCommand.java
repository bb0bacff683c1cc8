package io.vccvd.agent.cli;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.Listing;
import io.vccvd.agent.view.LspView;
import io.vccvd.dataplane.tp.TraceRequest;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.LinkedHashMap;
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
                "Verifies the route of an MPLS-TP LSP from this end, and prints each hop. It fails if it finds a fault.",
        sortOptions = false,
        footer =
                "%nExamples:%n  vccvd trace east%n  vccvd trace east --target 192.0.2.3 --operation record-and-check%n  vccvd trace east --method echo        (through other vendors' routers)")
final class TraceCommand implements Callable<Integer> {
    @Parameters(paramLabel = "LSP", description = "An LSP that ends at this node.")
    String name;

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

    @Option(names = "--encapsulation", paramLabel = "FORM", description = "non-ip (the default), ip-ach or ip.")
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
        try (NetconfClient client = agent.connect()) {
            reply = Requests.action(client, Listing.LSPS, name, "trace", input);
        }
        if (agent.json) {
            Output.json(reply, Listing.LSPS, "trace", agent.out());
        } else {
            LspView.trace(reply, agent.terminal());
        }
        return reply.textAt("outcome").equals(Optional.of("success")) ? 0 : Main.FAILED;
    }
}
