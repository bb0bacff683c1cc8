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
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "delete",
        description =
                "Deletes one pseudowire from a running agent's configuration, and from its redundancy group. Its tunnel stays. Given a group or a switch, it deletes that, and its pseudowires stay.",
        sortOptions = false,
        footer = "%nExamples:%n  vccvd delete blue --dry-run%n  vccvd delete blue --comment 'contract ended'")
final class DeleteCommand implements Callable<Integer> {
    @Parameters(
            paramLabel = "NAME",
            description = "The pseudowire or, if none has this name, the redundancy group or the switch.")
    String name;

    @Mixin
    ChangeOptions change;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException, DataException {
        String kind = kind();
        change.callOnPseudowire(agent, "delete-service", name, _ -> {}, kind + DataError.quote(name) + " is deleted");
        return 0;
    }

    /** What the name is the name of, to begin a sentence. */
    private String kind() throws IOException, DataException {
        try (NetconfClient client = agent.connect()) {
            List<Listing> listings = List.of(Listing.PSEUDOWIRES, Listing.GROUPS, Listing.SWITCHES);
            Element data = client.get(
                    xml -> listings.forEach(listing -> listing.select(xml, Optional.of(name), List.of("name"))));
            String noun = listings.stream()
                    .filter(listing -> listing.entries(data).findAny().isPresent())
                    .findFirst()
                    .orElse(Listing.PSEUDOWIRES)
                    .noun();
            return Character.toUpperCase(noun.charAt(0)) + noun.substring(1) + " ";
        }
    }
}
