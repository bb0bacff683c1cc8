package io.vccvd.agent.backup;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** A private folder for files that hold secrets. It is removed when it is closed, or when a signal ends the command. */
final class Scratch implements Closeable {
    static final FileAttribute<Set<PosixFilePermission>> PRIVATE_FOLDER =
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"));
    private static final FileAttribute<Set<PosixFilePermission>> PRIVATE_FILE =
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"));

    /** The folders that are open. Its monitor guards {@link #ending} too. */
    private static final Set<Scratch> OPEN = new HashSet<>();

    private static boolean ending;

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            synchronized (OPEN) {
                ending = true;
                List.copyOf(OPEN).forEach(Scratch::close);
            }
        }));
    }

    /** Work that relies on the folders' content. */
    interface Step<T> {
        T run() throws IOException;
    }

    private final Path path;

    private Scratch(Path path) {
        this.path = path;
    }

    /** A signal waits for the step to end. After a signal, when files may be gone, the step is refused. */
    static <T> T uninterrupted(Step<T> step) throws IOException {
        synchronized (OPEN) {
            if (ending) {
                throw new InterruptedIOException("it was interrupted");
            }
            return step.run();
        }
    }

    static Scratch in(Path parent) throws IOException {
        return in(parent, ".vccvd-");
    }

    static Scratch in(Path parent, String prefix) throws IOException {
        return uninterrupted(() -> {
            Scratch scratch = new Scratch(Files.createTempDirectory(parent, prefix, PRIVATE_FOLDER));
            OPEN.add(scratch);
            return scratch;
        });
    }

    Path path() {
        return path;
    }

    /** Makes a file, and the folders above it. */
    FileChannel create(String name) throws IOException {
        Path file = path.resolve(name);
        return uninterrupted(() -> {
            Files.createDirectories(file.getParent(), PRIVATE_FOLDER);
            return FileChannel.open(
                    file, Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE), PRIVATE_FILE);
        });
    }

    /** A file or a folder with all that is in it, each folder before its content. Links are not followed. */
    static List<Path> tree(Path top) throws IOException {
        if (!Files.exists(top, NOFOLLOW_LINKS)) {
            return List.of();
        }
        try (Stream<Path> all = Files.walk(top)) {
            return all.sorted().toList();
        }
    }

    static void delete(Path top) throws IOException {
        for (Path file : tree(top).reversed()) {
            Files.deleteIfExists(file);
        }
    }

    /** Waits until a file's content, or a folder's names, are on the disk. */
    static void sync(Path path) throws IOException {
        try (FileChannel channel = FileChannel.open(path)) {
            channel.force(true);
        }
    }

    @Override
    public void close() {
        synchronized (OPEN) {
            OPEN.remove(this);
            try {
                delete(path);
            } catch (IOException e) {
                System.err.println("vccvd: cannot remove " + path + ": " + e.getMessage());
            }
        }
    }
}
