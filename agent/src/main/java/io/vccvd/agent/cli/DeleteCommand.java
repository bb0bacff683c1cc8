package io.vccvd.agent.cli;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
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
        change.callOnPseudowire(
                agent, "delete-service", name, _ -> {}, "Pseudowire " + DataError.quote(name) + " is deleted");
        return 0;
    }
}
