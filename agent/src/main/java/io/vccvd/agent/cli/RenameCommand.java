package io.vccvd.agent.cli;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "rename",
        description =
                "Gives a pseudowire another name, without disturbing it. It keeps its indexes, counters and history.",
        sortOptions = false,
        footer =
                "%nExamples:%n  vccvd rename blue acme-london%n  vccvd rename blue acme-london --comment 'ticket 4711'")
final class RenameCommand implements Callable<Integer> {
    @Parameters(index = "0", paramLabel = "OLD", description = "The pseudowire.")
    String oldName;

    @Parameters(index = "1", paramLabel = "NEW", description = "Its new name.")
    String newName;

    @Mixin
    ChangeOptions change;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException, DataException {
        change.callOnPseudowire(
                agent,
                "rename-service",
                oldName,
                xml -> xml.leaf("new-name", newName),
                "Pseudowire " + DataError.quote(oldName) + " is now " + DataError.quote(newName));
        return 0;
    }
}
