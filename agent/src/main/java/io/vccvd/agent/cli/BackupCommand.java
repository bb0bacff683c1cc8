package io.vccvd.agent.cli;

import io.vccvd.agent.backup.Backup;
import io.vccvd.agent.backup.Manifest;
import io.vccvd.agent.backup.Summary;
import io.vccvd.agent.managed.state.Version;
import io.vccvd.agent.view.Terminal;
import io.vccvd.yang.data.DataError;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "backup",
        description =
                "Writes all that an agent has stored to one file, secrets and keys included. The agent may be running.",
        footer = "%nExample:%n  vccvd backup pe1.tar.gz")
final class BackupCommand implements Callable<Integer> {
    @Parameters(paramLabel = "FILE", description = "The .tar.gz file to write.")
    Path file;

    @Option(names = "--force", description = "Replace FILE if it exists.")
    boolean force;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException {
        Summary summary = Backup.write(
                agent.stateDirectory,
                file,
                force,
                new Manifest(Version.NUMBER, Instant.now().truncatedTo(ChronoUnit.SECONDS)),
                warning -> warn(agent, warning));
        agent.done("Wrote " + file + ": " + describe(summary) + ". It holds secrets; keep it private.");
        return 0;
    }

    static void warn(AgentOptions agent, String warning) {
        agent.spec.commandLine().getErr().println("vccvd: warning: " + DataError.printable(warning));
    }

    static String describe(Summary summary) {
        return (summary.pseudowires().isPresent()
                        ? Terminal.count(summary.pseudowires().getAsInt(), "pseudowire")
                        : "no configuration")
                + ", SNMP engine " + summary.engine().id();
    }
}
