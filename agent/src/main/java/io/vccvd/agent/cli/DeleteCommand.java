package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.Listing;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "delete",
        description = "Deletes one pseudowire from a running agent's configuration. Its tunnel stays.",
        sortOptions = false,
        footer = "%nExamples:%n  vccvd delete blue --dry-run%n  vccvd delete blue --comment 'contract ended'")
final class DeleteCommand implements Callable<Integer> {
    @Parameters(paramLabel = "NAME", description = "The pseudowire.")
    String name;

    @Mixin
    ChangeOptions change;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException, DataException {
        try (NetconfClient client = agent.connect()) {
            try {
                var _ = change.call(
                        client,
                        agent,
                        "delete-service",
                        xml -> xml.leaf("name", name),
                        "Pseudowire " + DataError.quote(name) + " is deleted");
            } catch (DataException e) {
                if (e.errors().getFirst().message().endsWith(": it does not exist")) {
                    throw Requests.missing(client, List.of(Listing.PSEUDOWIRES), name);
                }
                throw e;
            }
        }
        return 0;
    }
}
