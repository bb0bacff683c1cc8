package io.vccvd.agent.cli;

import io.vccvd.agent.store.Datastore;
import io.vccvd.yang.codec.ConfigFile;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.schema.Schema;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.apache.commons.codec.digest.DigestUtils;

/** A configuration file that was named on the command line. */
final class InputFile {
    /** Does something with the parsed file that may find fault with it. */
    interface Use<T> {
        T apply(ConfigFile config) throws DataException, IOException;
    }

    private final Path path;
    private final byte[] bytes;

    InputFile(Path path) throws InvalidFileException {
        this.path = path;
        try (InputStream in = Files.newInputStream(path)) {
            bytes = in.readNBytes(ConfigFile.MAX_BYTES + 1);
        } catch (IOException e) {
            throw new InvalidFileException(
                    "cannot read " + (e instanceof FileSystemException ? "" : path + ": ") + Main.describe(e));
        }
        if (bytes.length > ConfigFile.MAX_BYTES) {
            throw new InvalidFileException(path + " is larger than the limit of " + (ConfigFile.MAX_BYTES >> 20)
                    + " MiB" + (ConfigFile.MAX_BYTES < 1 << 30 ? "; raise -Xmx in VCCVD_JAVA_OPTS" : ""));
        }
    }

    Path path() {
        return path;
    }

    String digest() {
        return DigestUtils.sha256Hex(bytes);
    }

    /** Parses the file and uses it. Any fault that is found is given the file's name and line. */
    <T> T use(Use<T> use) throws IOException {
        ConfigFile config;
        try {
            config = ConfigFile.parse(bytes, Schema.get());
        } catch (DataException e) {
            throw new InvalidFileException(path, e);
        }
        try {
            return use.apply(config);
        } catch (DataException e) {
            if (e.errors().getFirst().appTag().equals(Optional.of(Datastore.STORAGE_FAILED))) {
                throw new IOException(e.getMessage(), e);
            }
            throw new InvalidFileException(path, config.locate(e));
        }
    }
}
