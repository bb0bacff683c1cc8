package io.vccvd.agent.cli;

import io.vccvd.agent.view.Entry;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "unshelve",
        description =
                "Ends a shelf now, and notifies the faults that still hold. With no NAME and no --tunnel it ends the node's shelf or, if the node has none, every shelf.",
        footer = "%nExamples:%n  vccvd unshelve blue%n  vccvd unshelve --tunnel to-pe2%n  vccvd unshelve")
final class UnshelveCommand implements Callable<Integer> {
    @Mixin
    ShelfSelector selector;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException, DataException {
        Entry reply = selector.call(agent, "unshelve", _ -> {});
        ShelfSelector.warnIfUnstored(agent, reply);
        List<String> ended = reply.element()
                .children("ended")
                .map(Entry::new)
                .map(shelf -> shelf.optional("name")
                        .map(name -> shelf.at("scope") + " " + name)
                        .orElse("the node"))
                .toList();
        boolean stillShelved = reply.at("still-shelved").equals("true");
        if (ended.isEmpty() && stillShelved) {
            throw new IOException(DataError.printable(selector.describe())
                    + " has no shelf of its own, and others cover it; 'vccvd show alarms' lists them");
        }
        agent.done(
                ended.isEmpty()
                        ? "There is no shelf on " + selector.describe() + "."
                        : "Unshelved: " + String.join(", ", ended) + "."
                                + (stillShelved ? " Other shelves still apply; 'vccvd show alarms' lists them." : ""));
        return 0;
    }
}
