package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.Listing;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "switchover",
        description =
                "Moves a redundancy group's frames to another member, at both ends. It exits with 1, and says why, if that cannot be done.",
        sortOptions = false,
        footer = "%nExamples:%n  vccvd switchover acme%n  vccvd switchover acme --to acme-south")
final class SwitchoverCommand implements Callable<Integer> {
    @Parameters(paramLabel = "GROUP", description = "The redundancy group.")
    String name;

    @Option(
            names = "--to",
            paramLabel = "PSEUDOWIRE",
            description = "The member (default: the most preferred of the others that are usable).")
    @Nullable
    String to;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException, DataException {
        Map<String, @Nullable Object> input = new LinkedHashMap<>();
        input.put("to", to);
        Element reply;
        try (NetconfClient client = agent.connect()) {
            reply = Requests.action(client, Listing.GROUPS, name, "switchover", input);
        }
        if (agent.json) {
            Output.json(reply, Listing.GROUPS, "switchover", agent.out());
        } else {
            agent.done("Redundancy group " + DataError.quote(name) + " now uses "
                    + reply.textAt("active").map(DataError::quote).orElse("no member") + ".");
        }
        return 0;
    }
}
