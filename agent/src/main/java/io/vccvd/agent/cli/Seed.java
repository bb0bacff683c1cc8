package io.vccvd.agent.cli;

import io.vccvd.agent.Agent;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Origin;
import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.store.Target;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.apache.logging.log4j.LogManager;

/** The file that gives an empty state directory its configuration. Once there is one, the file may change or go. */
record Seed(Path file, Path stateDirectory) implements Agent.Seeder {
    private static final String DIGEST = "seed.sha256";

    @Override
    public void seed(Datastore datastore, StateDirectory directory, boolean stored) throws IOException {
        if (!stored) {
            InputFile input = new InputFile(file);
            directory.write(DIGEST, input.digest());
            input.use(config -> {
                datastore.edit(Origin.AGENT, Target.RUNNING, config.edit(), true, false);
                return config;
            });
        } else if (Files.isReadable(file)
                && !directory.read(DIGEST).equals(Optional.of(new InputFile(file).digest()))) {
            LogManager.getLogger(Seed.class)
                    .warn(
                            "{} is not what seeded {}, and is ignored; to see what applying it would change: vccvd load {} --replace --dry-run --state-dir {}",
                            file,
                            stateDirectory,
                            file,
                            stateDirectory);
        }
    }
}
