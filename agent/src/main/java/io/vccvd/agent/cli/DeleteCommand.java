package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.Listing;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "delete",
        description =
                "Deletes one pseudowire from a running agent's configuration, and from its redundancy group. Its tunnel stays. Given a group, it deletes that, and the members stay.",
        sortOptions = false,
        footer = "%nExamples:%n  vccvd delete blue --dry-run%n  vccvd delete blue --comment 'contract ended'")
final class DeleteCommand implements Callable<Integer> {
    @Parameters(paramLabel = "NAME", description = "The pseudowire or, if none has this name, the redundancy group.")
    String name;

    @Mixin
    ChangeOptions change;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException, DataException {
        String kind = isGroup() ? "Redundancy group " : "Pseudowire ";
        change.callOnPseudowire(agent, "delete-service", name, _ -> {}, kind + DataError.quote(name) + " is deleted");
        return 0;
    }

    private boolean isGroup() throws IOException, DataException {
        try (NetconfClient client = agent.connect()) {
            Element data = client.get(xml -> Stream.of(Listing.PSEUDOWIRES, Listing.GROUPS)
                    .forEach(listing -> listing.select(xml, Optional.of(name), List.of("name"))));
            return Listing.PSEUDOWIRES.entries(data).findAny().isEmpty()
                    && Listing.GROUPS.entries(data).findAny().isPresent();
        }
    }
}
