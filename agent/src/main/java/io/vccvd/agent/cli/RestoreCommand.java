package io.vccvd.agent.cli;

import io.vccvd.agent.backup.Owner;
import io.vccvd.agent.backup.Restore;
import io.vccvd.agent.snmp.usm.EngineFile;
import io.vccvd.yang.data.DataError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

@Command(
        name = "restore",
        description =
                "Puts a backup into a state directory that no agent is using. Managers then notice only a reboot.",
        footer = "%nExample:%n  systemctl stop vccvd && vccvd restore pe1.tar.gz --force && systemctl start vccvd")
final class RestoreCommand implements Callable<Integer> {
    private static final Path SERVICE_DIRECTORY = Path.of("/var/lib/vccvd");
    private static final String SERVICE_USER = "vccvd";

    @Parameters(paramLabel = "FILE", description = "A file that 'vccvd backup' wrote.")
    Path file;

    @Option(
            names = "--force",
            description = "Replace what the directory holds. That is kept in its folder " + Restore.REPLACED + ".")
    boolean force;

    @Option(
            names = "--owner",
            paramLabel = "USER",
            description = "For root: the user who will run the agent (default: the directory's owner).")
    @Nullable
    String owner;

    @Option(
            names = "--boots",
            paramLabel = "COUNT",
            description =
                    "The highest SNMP boot count that managers have seen. It is needed only if a clock was wrong.")
    int boots;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException {
        if (boots < 0 || boots > EngineFile.HIGHEST_RESTORED) {
            throw misuse("--boots is a number from 0 to " + EngineFile.HIGHEST_RESTORED);
        }
        Optional<Owner> user = owner();
        Restore restore = Restore.of(file);
        Instant made = restore.summary().manifest().time();
        Instant now = Instant.now();
        boolean replaced = restore.into(agent.stateDirectory, force, user, boots, now);
        if (now.isBefore(made)) {
            BackupCommand.warn(
                    agent,
                    "this host's clock is behind the backup's. Set it before the agent starts, or the SNMP boot count may not rise");
        }
        agent.done("Restored the backup of " + made + " into " + agent.stateDirectory + ": "
                + BackupCommand.describe(restore.summary()) + ".");
        if (!agent.json) {
            if (replaced) {
                agent.terminal().line("What it replaced is in " + agent.stateDirectory.resolve(Restore.REPLACED) + ".");
            }
            agent.terminal().line("Make sure that the old agent has stopped, and then start this one.");
        }
        return 0;
    }

    private Optional<Owner> owner() throws IOException {
        if (owner == null) {
            boolean forService =
                    agent.stateDirectory.toAbsolutePath().normalize().equals(SERVICE_DIRECTORY);
            return forService && !Files.exists(SERVICE_DIRECTORY) ? Owner.named(SERVICE_USER) : Optional.empty();
        }
        if (!Owner.canGiveAway()) {
            throw misuse("only root can give --owner");
        }
        String name = owner;
        return Optional.of(Owner.named(name).orElseThrow(() -> misuse("there is no user " + DataError.quote(name))));
    }

    private ParameterException misuse(String cure) {
        return new ParameterException(agent.spec.commandLine(), cure);
    }
}
