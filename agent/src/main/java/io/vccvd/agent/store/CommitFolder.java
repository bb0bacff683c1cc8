package io.vccvd.agent.store;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The folder {@code commits} of the state directory: a file for each commit, named by its ID. A file appears whole and
 * never changes, so the folder can be copied at any time. Nothing here waits for the disk to make a file durable.
 */
final class CommitFolder {
    private static final Pattern NAME = Pattern.compile("([0-3][0-9]{9})\\.zip");
    private static final String DRAFT = "commit.new";

    /** The last of the disk's space is left to the configuration. */
    private static final long SPARE_BYTES = 128 << 10;

    private final StateDirectory directory;
    private final Path path;

    CommitFolder(StateDirectory directory) {
        this.directory = directory;
        path = directory.resolve("commits");
    }

    Path path() {
        return path;
    }

    /** The size of each file, by ID. */
    Map<Long, Long> list() throws IOException {
        Map<Long, Long> sizes = new HashMap<>();
        if (Files.exists(path)) {
            try (DirectoryStream<Path> files = Files.newDirectoryStream(path)) {
                for (Path file : files) {
                    Matcher name = NAME.matcher(String.valueOf(file.getFileName()));
                    if (name.matches()) {
                        sizes.put(Long.valueOf(name.group(1)), file.toFile().length());
                    }
                }
            } catch (DirectoryIteratorException e) {
                throw new IOException(e);
            }
        }
        return sizes;
    }

    InputStream read(long id) throws IOException {
        return new BufferedInputStream(Files.newInputStream(file(id)));
    }

    void write(long id, byte[] content) throws IOException {
        if (directory.path().toFile().getUsableSpace() < content.length + SPARE_BYTES) {
            throw new IOException("the disk is full, or nearly");
        }
        if (!Files.isDirectory(path)) {
            Files.createDirectory(
                    path, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
        }
        Path draft = path.resolve(DRAFT);
        try {
            Files.deleteIfExists(draft);
            Files.write(Files.createFile(draft, StateDirectory.PRIVATE_FILE), content);
            Files.move(draft, file(id), StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            var _ = draft.toFile().delete();
            throw e;
        }
    }

    /** A file that cannot be removed now is found again at the next start. */
    void delete(long id) {
        var _ = file(id).toFile().delete();
    }

    Path file(long id) {
        String digits = String.valueOf(id);
        return path.resolve("0".repeat(Math.max(0, 10 - digits.length())) + digits + ".zip");
    }
}
