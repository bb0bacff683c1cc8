package io.vccvd.agent.cli;

import io.vccvd.agent.Agent;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.StateDirectory;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** The file that gives an empty state directory its configuration. Once there is one, the file may change or go. */
record Seed(Path file, Path stateDirectory) implements Agent.Seeder {
    private static final Logger LOG = LogManager.getLogger(Seed.class);
    private static final String DIGEST = "seed.sha256";

    /** A file of more than this share of the heap is not parsed only to be compared. */
    private static final int HEAP_TO_FILE = 200;

    @Override
    public void seed(Datastore datastore, StateDirectory directory, boolean stored) throws IOException {
        if (stored) {
            noticeChange(datastore, directory);
            return;
        }
        InputFile input = new InputFile(file);
        directory.writeWhenAble(DIGEST, input.digest());
        input.use(config -> {
            datastore.seed(config.edit());
            return config;
        });
    }

    /** Warns once of each change of the file, unless the running configuration has it already. */
    private void noticeChange(Datastore datastore, StateDirectory directory) {
        if (!Files.isRegularFile(file)) {
            return;
        }
        try (InputStream content = Files.newInputStream(file)) {
            String digest = DigestUtils.sha256Hex(content);
            if (directory.read(DIGEST).equals(Optional.of(digest))) {
                return;
            }
            if (!isRunning(datastore)) {
                LOG.warn(
                        "{} is not what seeded {}, and is ignored; to see what applying it would change: vccvd load {} --replace --dry-run --state-dir {}",
                        file,
                        stateDirectory,
                        file,
                        stateDirectory);
            }
            directory.write(DIGEST, digest);
        } catch (IOException e) {
            LOG.debug("cannot tell whether {} has changed", file, e);
        }
    }

    private boolean isRunning(Datastore datastore) {
        try {
            return Files.size(file) < Runtime.getRuntime().maxMemory() / HEAP_TO_FILE
                    && new InputFile(file).use(config -> datastore.isRunning(config.edit()));
        } catch (IOException _) {
            return false;
        }
    }
}
