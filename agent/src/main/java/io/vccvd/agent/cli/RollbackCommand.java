package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "rollback",
        description = "Restores the configuration that held just after a commit, as a new commit.",
        sortOptions = false,
        footer =
                "%nExamples:%n  vccvd show commits%n  vccvd rollback 41 --dry-run%n  vccvd rollback 41 --confirm 120     (then: vccvd confirm)")
final class RollbackCommand implements Callable<Integer> {
    @Parameters(paramLabel = "ID", description = "The last commit whose effect is to stay.")
    String id;

    @Option(
            names = "--credentials",
            description = "Roll back users, communities, access rules and the protocols' keys too.")
    boolean credentials;

    @Mixin
    ChangeOptions change;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException, DataException {
        long commit = ShowCommits.parseId(id, agent);
        try (NetconfClient client = agent.connect()) {
            Element reply = change.call(
                    client,
                    agent,
                    "rollback",
                    xml -> xml.leaf("id", commit).leaf("credentials", credentials),
                    "The configuration of commit " + commit + " is restored");
            if (reply.child("credentials-kept").isPresent()) {
                agent.spec
                        .commandLine()
                        .getErr()
                        .println(
                                "note: the credentials have changed since, and stay as they are now; --credentials rolls them back too");
            }
        }
        return 0;
    }
}
