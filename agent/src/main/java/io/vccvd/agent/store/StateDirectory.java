package io.vccvd.agent.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The directory that holds all that survives a restart. It is private to its owner, and one agent has it at a time. */
public final class StateDirectory implements AutoCloseable {
    /** The name of the socket that the command line talks to. */
    public static final String SOCKET = "vccvd.sock";

    private static final int FORMAT = 1;
    private static final Pattern FORMAT_LINE = Pattern.compile("vccvd state format ([0-9]{1,9})\\s*");
    private static final Set<PosixFilePermission> PRIVATE_DIRECTORY = PosixFilePermissions.fromString("rwx------");
    private static final FileAttribute<Set<PosixFilePermission>> PRIVATE_FILE =
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"));

    private final Path path;
    private final FileChannel lock;

    private StateDirectory(Path path, FileChannel lock) {
        this.path = path;
        this.lock = lock;
    }

    /** Opens a state directory, making it if need be. */
    public static StateDirectory open(Path path) throws IOException {
        if (Files.exists(path) && !Files.isDirectory(path)) {
            throw new StateException(path + " is not a directory");
        }
        Files.createDirectories(path);
        if (((int) Files.getAttribute(path, "unix:mode") & 01000) != 0) {
            throw new StateException(path + " is shared with other users; name a directory of the agent's own");
        }
        Files.setPosixFilePermissions(path, PRIVATE_DIRECTORY);
        FileChannel lock = FileChannel.open(
                path.resolve("lock"), Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE), PRIVATE_FILE);
        StateDirectory directory = new StateDirectory(path, lock);
        try {
            directory.takeLock();
            directory.checkFormat();
            return directory;
        } catch (IOException e) {
            lock.close();
            throw e;
        }
    }

    private void takeLock() throws IOException {
        try {
            if (lock.tryLock() != null) {
                return;
            }
        } catch (OverlappingFileLockException _) {
            // This very process has it.
        }
        throw new StateException(path
                + " is locked: it is in use by another vccvd. Stop that one, or give this one another --state-dir");
    }

    private void checkFormat() throws IOException {
        Optional<String> line = read("format");
        if (line.isEmpty() && !holdsConfiguration()) {
            write("format", "vccvd state format " + FORMAT + "\n");
            return;
        }
        Matcher format = FORMAT_LINE.matcher(line.orElse(""));
        if (!format.matches()) {
            throw StateException.damaged(
                    resolve("format"),
                    "it does not name a format",
                    "restore the directory from a backup, or write the line \"vccvd state format " + FORMAT
                            + "\" into the file");
        }
        if (Integer.parseInt(format.group(1)) != FORMAT) {
            throw new StateException(
                    "%s has state format %s, and this vccvd reads format %d; use the release that wrote it, or a later one"
                            .formatted(path, format.group(1), FORMAT));
        }
    }

    /** Whether a configuration has ever been stored here. */
    public boolean holdsConfiguration() {
        return Files.exists(resolve(Journal.FILE)) || Files.exists(resolve(JournalExtent.FILE));
    }

    public Path resolve(String name) {
        return path.resolve(name);
    }

    /** The content of a small text file, if it exists. */
    public Optional<String> read(String name) throws IOException {
        return Files.exists(resolve(name))
                ? Optional.of(new String(Files.readAllBytes(resolve(name)), UTF_8))
                : Optional.empty();
    }

    public void write(String name, String content) throws IOException {
        write(name, content.getBytes(UTF_8));
    }

    /** Replaces a file durably. After a crash it has the old content or the new, whole. */
    public void write(String name, byte[] content) throws IOException {
        Path draft = resolve(name + ".new");
        try (FileChannel directory = FileChannel.open(path)) {
            Files.deleteIfExists(draft);
            try (FileChannel file = FileChannel.open(
                    draft, Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE), PRIVATE_FILE)) {
                Channels.newOutputStream(file).write(content);
                file.force(true);
            }
            Files.move(draft, resolve(name), StandardCopyOption.ATOMIC_MOVE);
            directory.force(true);
        } catch (FileSystemException e) {
            throw e;
        } catch (IOException e) {
            // A full disk's error names no file.
            throw new IOException("cannot write " + resolve(name) + ": " + e.getMessage(), e);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }
}
