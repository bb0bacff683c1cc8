package io.vccvd.agent.backup;

import io.vccvd.agent.netconf.HostKeys;
import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.store.StoredState;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.apache.commons.codec.digest.DigestUtils;

/** Writes a state directory to an archive, whether its agent runs, hangs or has stopped. */
public final class Backup {
    private Backup() {}

    /** It writes nothing in the state directory, and no archive that this release would refuse to restore. */
    public static Summary write(
            Path stateDirectory, Path file, boolean overwrite, Manifest manifest, Consumer<String> warnings)
            throws IOException {
        checkDirectory(stateDirectory);
        try (ArchiveWriter archive = new ArchiveWriter(file, overwrite, Layout.FOLDER);
                Scratch copy = Scratch.in(archive.parent())) {
            try {
                new Snapshot(stateDirectory, warnings).copyTo(copy);
            } catch (FileSystemException e) {
                throw e;
            } catch (IOException e) {
                throw archive.failed(e);
            }
            Summary summary = Summary.of(manifest, copy.path(), stateDirectory.toString());
            if (StoredState.dropUnconfirmed(copy.path())) {
                warnings.accept("a commit has not been confirmed, and is left out");
            }
            HostKeys.FILES.stream()
                    .filter(name -> !Files.exists(copy.path().resolve(name)))
                    .forEach(name -> warnings.accept(stateDirectory.resolve(name)
                            + " is missing, so a restored agent will make a key that SSH clients do not know"));
            pack(manifest, copy.path(), archive);
            archive.finish();
            return summary;
        }
    }

    private static void checkDirectory(Path directory) throws IOException {
        if (Files.exists(directory) && !Files.isExecutable(directory) && Files.isDirectory(directory)) {
            throw new IOException(
                    "only the agent's own user, or root, can use " + directory,
                    new AccessDeniedException(directory.toString()));
        }
        if (Files.exists(directory.resolve(StateDirectory.RESTORING))) {
            throw new IOException("a restore into " + directory + " has not finished");
        }
        if (!Files.exists(directory.resolve(Layout.FORMAT))) {
            throw new IOException("no agent has stored anything in " + directory + "; name its --state-dir");
        }
    }

    private static void pack(Manifest manifest, Path copy, ArchiveWriter archive) throws IOException {
        List<Path> files =
                Scratch.tree(copy).stream().filter(Files::isRegularFile).toList();
        archive.add(Manifest.NAME, manifest.text());
        StringBuilder sums = new StringBuilder(DigestUtils.sha256Hex(manifest.text()) + "  " + Manifest.NAME + "\n");
        long bytes = 0;
        for (Path file : files) {
            String name = Layout.STATE + copy.relativize(file);
            bytes += Files.size(file);
            if (Files.size(file) > Layout.limitOf(name)
                    || bytes + Layout.limitOf(Layout.SUMS) > Layout.MOST_BYTES
                    || files.size() > Layout.MOST_FILES
                    || sums.length() + 2048 > Layout.limitOf(Layout.SUMS)) {
                throw new IOException("with " + copy.relativize(file) + ", the state is larger than a backup may be");
            }
            archive.add(name, file);
            try (InputStream content = Files.newInputStream(file)) {
                sums.append(DigestUtils.sha256Hex(content) + "  " + name + "\n");
            }
        }
        archive.add(Layout.SUMS, sums.toString());
    }
}
