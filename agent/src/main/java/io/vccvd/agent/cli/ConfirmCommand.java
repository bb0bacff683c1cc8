package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "confirm",
        description = "Keeps what 'vccvd load --confirm' loaded, or rolls it back now.",
        footer = "%nExample:%n  vccvd confirm --cancel")
final class ConfirmCommand implements Callable<Integer> {
    @Option(names = "--cancel", description = "Roll back now.")
    boolean cancel;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException, DataException {
        try (NetconfClient client = agent.connect()) {
            if (!cancel) {
                // A commit would take along whatever someone else has left in the candidate.
                Requests.lockCandidate(client);
            }
            client.call(xml -> xml.start(cancel ? "cancel-commit" : "commit")
                    .leaf("persist-id", LoadCommand.PERSIST_ID)
                    .end());
        } catch (DataException e) {
            if (e.errors().getFirst().tag() == ErrorTag.INVALID_VALUE) {
                throw new IOException("no load is waiting to be confirmed; it may have been rolled back already", e);
            }
            throw e;
        }
        agent.done(cancel ? "The load was rolled back." : "The load is confirmed.");
        return 0;
    }
}
