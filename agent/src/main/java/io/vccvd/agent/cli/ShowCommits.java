package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.CommitView;
import io.vccvd.agent.view.DifferenceView;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine.ParameterException;

/** {@code vccvd show commits ID}, which needs an operation besides the data. */
final class ShowCommits {
    static final String SUBJECT = "commits";

    private ShowCommits() {}

    static long parseId(String text, AgentOptions agent) {
        if (!text.matches("[0-9]{1,10}") || Long.parseLong(text) > 0xFFFF_FFFFL) {
            throw new ParameterException(
                    agent.spec.commandLine(),
                    DataError.quote(text) + " is not a commit's ID; 'vccvd show commits' lists them");
        }
        return Long.parseLong(text);
    }

    /** Prints who made a commit, and its difference. */
    static void one(String text, AgentOptions agent) throws IOException, DataException {
        String id = String.valueOf(parseId(text, agent));
        try (NetconfClient client = agent.connect()) {
            CommitView view = new CommitView();
            Element data = client.get(xml -> view.select(xml, Optional.of(id), true));
            if (!agent.json) {
                // Who made it is worth seeing even if its difference turns out to be lost.
                view.print(data, true, agent.terminal());
                agent.out().flush();
            }
            DifferenceView difference = DifferenceView.read(client.call(xml ->
                    xml.start("get-commit", CommitView.NAMESPACE).leaf("id", id).end()));
            if (agent.json) {
                difference.printJson(new EscapingWriter(agent.out(), true), CommitView.leavesOf(data));
            } else {
                difference.print(agent.terminal());
            }
        }
    }
}
