package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.Listing;
import io.vccvd.agent.view.MeasurementView;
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
        name = "measure",
        description =
                "Measures the delay and the loss of a pseudowire or an LSP (RFC 6374). The far end must have the container measurement. It fails if something that was to be measured gives no result.",
        sortOptions = false,
        footer =
                "%nExamples:%n  vccvd measure blue%n  vccvd measure blue --loss --count 60%n  vccvd measure east --lsp --delay --json")
final class MeasureCommand implements Callable<Integer> {
    @Parameters(paramLabel = "NAME", description = "A pseudowire or, if none has that name, an LSP that ends here.")
    String name;

    @Option(names = "--delay", description = "Measure two-way delay and its variation (default: delay and loss).")
    boolean delay;

    @Option(names = "--loss", description = "Measure the loss in each direction.")
    boolean loss;

    @Option(
            names = {"-c", "--count"},
            paramLabel = "N",
            description = "How many delays, and intervals of loss, to measure, up to 10000 (default: 5).")
    @Nullable
    Long count;

    @Option(
            names = {"-i", "--interval"},
            paramLabel = "MS",
            description = "Milliseconds between queries, at least 10 (default: 1000).")
    @Nullable
    Long interval;

    @Option(
            names = {"-W", "--timeout"},
            paramLabel = "MS",
            description = "Milliseconds to wait for each response (default: 1000).")
    @Nullable
    Long timeout;

    @Option(
            names = "--mode",
            paramLabel = "MODE",
            description =
                    "For loss: direct counts the traffic, and inferred counts test packets (default: as configured, or direct).")
    @Nullable
    String mode;

    @Option(names = "--lsp", description = "NAME is an MPLS-TP LSP, even if a pseudowire has the same name.")
    boolean lsp;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException, DataException {
        Listing listing;
        Element reply;
        try (NetconfClient client = agent.connect()) {
            listing = find(client);
            client.onNotification(notification -> notification
                    .child("measure-progress")
                    .ifPresent(result -> {
                        MeasurementView.result(result, agent.terminal());
                        agent.out().flush();
                    }));
            reply = Requests.action(client, listing, name, "measure", input());
        }
        if (agent.json) {
            Output.json(reply, listing, "measure", agent.out());
        } else {
            MeasurementView.summary(reply, agent.terminal());
        }
        return reply.textAt("passed").equals(Optional.of("true")) ? 0 : Main.FAILED;
    }

    private Listing find(NetconfClient client) throws IOException, DataException {
        List<Listing> listings = lsp ? List.of(Listing.LSPS) : List.of(Listing.PSEUDOWIRES, Listing.LSPS);
        Element data = client.get(
                xml -> listings.forEach(listing -> listing.select(xml, Optional.of(name), List.of("description"))));
        for (Listing listing : listings) {
            if (listing.entries(data).findAny().isPresent()) {
                return listing;
            }
        }
        throw Requests.missing(client, listings, name);
    }

    private Map<String, @Nullable Object> input() {
        Map<String, @Nullable Object> input = new LinkedHashMap<>();
        input.put("delay", delay);
        input.put("loss", loss);
        input.put("mode", mode);
        input.put("count", count);
        input.put("interval", interval);
        input.put("timeout", timeout);
        input.put("progress", !agent.json);
        return input;
    }
}
