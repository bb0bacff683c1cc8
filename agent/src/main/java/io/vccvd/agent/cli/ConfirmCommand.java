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
        description = "Keeps a change that was made with --confirm, or rolls it back now.",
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
            String what = end(client, LoadCommand.PERSIST_ID) ? "load" : "change";
            if (what.equals("change") && !end(client, ChangeOptions.PERSIST_ID)) {
                throw new IOException(
                        "no load is waiting to be confirmed, nor any other change; it may have been rolled back already");
            }
            agent.done("The " + what + (cancel ? " was rolled back." : " is confirmed."));
        }
        return 0;
    }

    /** Confirms or cancels the commit with a persist-id, and says whether there was one. */
    private boolean end(NetconfClient client, String persistId) throws IOException, DataException {
        try {
            client.call(xml -> xml.start(cancel ? "cancel-commit" : "commit")
                    .leaf("persist-id", persistId)
                    .end());
            return true;
        } catch (DataException e) {
            if (e.errors().getFirst().tag() == ErrorTag.INVALID_VALUE) {
                return false;
            }
            throw e;
        }
    }
}
