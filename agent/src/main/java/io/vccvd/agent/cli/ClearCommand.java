package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.Listing;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

@Command(
        name = "clear",
        description =
                "Sets the counters of packets, discards and BFD's ups and failures to zero: all of them, or those of one pseudowire or LSP.",
        footer = "%nExamples:%n  vccvd clear%n  vccvd clear blue%n  vccvd clear --lsp east")
final class ClearCommand implements Callable<Integer> {
    @Parameters(arity = "0..1", paramLabel = "NAME", description = "A pseudowire.")
    @Nullable
    String name;

    @Option(names = "--lsp", description = "NAME is an LSP.")
    boolean lsp;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException, DataException {
        if (lsp && name == null) {
            throw new ParameterException(agent.spec.commandLine(), "--lsp needs the LSP's name");
        }
        try (NetconfClient client = agent.connect()) {
            if (name == null) {
                client.call(xml -> xml.start("action", Element.YANG)
                        .start("engine", Listing.NAMESPACE)
                        .leaf("clear-counters", "")
                        .end()
                        .end());
            } else {
                Requests.action(client, lsp ? Listing.LSPS : Listing.PSEUDOWIRES, name, "clear-counters", Map.of());
            }
        }
        agent.done(
                name == null
                        ? "All packet, discard and BFD counters are cleared."
                        : "The counters of " + name + " are cleared.");
        return 0;
    }
}
