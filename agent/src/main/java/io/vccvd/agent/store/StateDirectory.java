package io.vccvd.agent.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The directory that holds all that survives a restart. It is private to its owner, and one agent has it at a time.
 *
 * <p>It opens on a disk that is full or read-only. What the start has to write then waits, in order, until {@link
 * #check} finds that the disk takes it.
 */
public final class StateDirectory implements AutoCloseable {
    /** The name of the socket that the command line talks to. */
    public static final String SOCKET = "vccvd.sock";

    /** The name of a folder that exists while a restore exchanges the files, and so after one that was interrupted. */
    public static final String RESTORING = "restoring";

    static final FileAttribute<Set<PosixFilePermission>> PRIVATE_FILE =
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"));

    private static final String FORMAT_FILE = "format";
    private static final Pattern FORMAT_LINE = Pattern.compile("vccvd state format ([0-9]{1,9})\\s*");

    /** With this much free, the disk is not tried by writing to it, which would wear flash memory out. */
    private static final long AMPLE_BYTES = 64 << 10;

    private static final int TRIAL_BYTES = 4 << 10;

    /** Writes the content of a file. */
    interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    /** Something that needs the disk. */
    interface Step {
        void run() throws IOException;
    }

    private record Waiting(Step step, CompletableFuture<Boolean> done) {}

    private final Path path;
    private final DirectoryLock lock;
    private final Queue<Waiting> waiting = new ArrayDeque<>();
    private int format = StateFormat.FIRST;

    /** Whether a write has failed since the disk was last tried. */
    private boolean suspect;

    private boolean closed;

    private StateDirectory(Path path) {
        this.path = path;
        lock = new DirectoryLock(path);
    }

    /** Opens a state directory, making it if need be. */
    public static StateDirectory open(Path path) throws IOException {
        if (Files.exists(path) && !Files.isDirectory(path)) {
            throw new StateException(path + " is not a directory");
        }
        StateDirectory directory = new StateDirectory(path);
        try {
            directory.takeLock();
            directory.checkWhole();
            directory.checkFormat();
            return directory;
        } catch (IOException e) {
            directory.close();
            throw e;
        }
    }

    /** Opens a directory that an agent may be using. Nothing is locked, and the caller must write nothing. */
    static StateDirectory forReading(Path path) throws IOException {
        StateDirectory directory = new StateDirectory(path);
        directory.closed = true;
        directory.checkWhole();
        directory.checkFormat();
        return directory;
    }

    /** Keeps agents out of a directory, whatever its files hold, until the result is closed. It makes it if need be. */
    public static Closeable reserve(Path path) throws IOException {
        if (Files.exists(path) && !Files.isDirectory(path)) {
            throw new StateException(path + " is not a directory");
        }
        DirectoryLock lock = new DirectoryLock(path);
        try {
            lock.take();
            return lock::close;
        } catch (IOException e) {
            lock.close();
            throw e;
        }
    }

    private void checkWhole() throws StateException {
        if (Files.exists(resolve(RESTORING))) {
            throw new StateException("a restore into " + path
                    + " was interrupted, so its files may not belong together. Run 'vccvd restore --force' again");
        }
    }

    private void takeLock() throws IOException {
        try {
            lock.take();
        } catch (IOException e) {
            if (!lock.isDiskToBlame(e)) {
                throw e;
            }
            lock.takeForReading();
            waiting.add(new Waiting(lock::take, new CompletableFuture<>()));
        }
    }

    private void checkFormat() throws IOException {
        Optional<String> line = read(FORMAT_FILE);
        if (line.isEmpty() && !holdsConfiguration()) {
            writeWhenAble(FORMAT_FILE, formatLine(format) + "\n");
            return;
        }
        Matcher number = FORMAT_LINE.matcher(line.orElse(""));
        if (!number.matches() || Integer.parseInt(number.group(1)) < StateFormat.FIRST) {
            throw StateException.damaged(
                    resolve(FORMAT_FILE),
                    "it does not name a format",
                    "restore the directory from a backup, or write the line \"" + formatLine(StateFormat.NEWEST)
                            + "\" into the file");
        }
        format = Integer.parseInt(number.group(1));
        if (format > StateFormat.NEWEST) {
            throw new StateException(
                    "%s has state format %d, which is newer than this vccvd's, %d; use the release that wrote it, or a later one"
                            .formatted(path, format, StateFormat.NEWEST));
        }
    }

    private static String formatLine(int number) {
        return "vccvd state format " + number;
    }

    /** Must precede the writing of anything that needs this format. Says whether the directory had an older one. */
    synchronized boolean raiseFormat(int needed) throws IOException {
        if (needed <= format) {
            return false;
        }
        replace(FORMAT_FILE, out -> out.write((formatLine(needed) + "\n").getBytes(UTF_8)));
        format = needed;
        return true;
    }

    /** Whether a configuration has ever been stored here. */
    public boolean holdsConfiguration() {
        return Files.exists(resolve(Journal.FILE)) || Files.exists(resolve(JournalExtent.FILE));
    }

    public Path path() {
        return path;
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

    /** Replaces a file durably, or throws. */
    public synchronized void write(String name, byte[] content) throws IOException {
        catchUp();
        replace(name, out -> out.write(content));
    }

    /** Replaces a file durably: now, or as soon as the disk allows. It is for the start, since commits wait for it. */
    public void writeWhenAble(String name, String content) {
        var _ = whenWritable(() -> replace(name, out -> out.write(content.getBytes(UTF_8))));
    }

    /**
     * Writes a file that is shorter than a sector, even on a full disk if the file exists: overwriting it takes no space,
     * and cannot be torn. The result completes when the content is durable.
     */
    public CompletableFuture<?> update(String name, String content) {
        byte[] bytes = content.getBytes(UTF_8);
        return whenWritable(() -> {
            try {
                replace(name, out -> out.write(bytes));
            } catch (IOException e) {
                if (!Files.isWritable(resolve(name))) {
                    throw e;
                }
                try (RandomAccessFile file = new RandomAccessFile(resolve(name).toFile(), "rw")) {
                    file.write(bytes);
                    file.setLength(bytes.length);
                    file.getFD().sync();
                }
            }
        });
    }

    /** Takes a step now or, if it fails or an earlier one waits, when the disk takes it. */
    synchronized CompletableFuture<?> whenWritable(Step step) {
        Waiting entry = new Waiting(step, new CompletableFuture<>());
        waiting.add(entry);
        try {
            catchUp();
        } catch (IOException _) {
            // The next check says why.
        }
        return entry.done();
    }

    private void catchUp() throws IOException {
        while (!closed && !waiting.isEmpty()) {
            waiting.element().step().run();
            waiting.remove().done().complete(true);
        }
    }

    /** Writes what has been waiting, and says why the directory cannot be written, if it cannot. */
    public synchronized Optional<String> check() {
        try {
            catchUp();
            if (!closed && (suspect || !Files.isWritable(path) || path.toFile().getUsableSpace() < AMPLE_BYTES)) {
                replace("trial", out -> out.write(new byte[TRIAL_BYTES]));
                Files.delete(resolve("trial"));
                suspect = false;
            }
            return Optional.empty();
        } catch (IOException e) {
            suspect = true;
            return Optional.of(reasonOf(e));
        }
    }

    /** Has the next check try the disk, after a write that did not go through this class has failed. */
    synchronized void doubt() {
        suspect = true;
    }

    /** The system's words, without the name of a file that only the agent knows of. */
    private static String reasonOf(Throwable failure) {
        return switch (failure) {
            case AccessDeniedException _ -> "Permission denied";
            case NoSuchFileException _ -> "No such file or directory";
            case FileSystemException named -> Objects.requireNonNullElse(named.getReason(), named.toString());
            default -> failure.getCause() == null ? String.valueOf(failure.getMessage()) : reasonOf(failure.getCause());
        };
    }

    /** Replaces a file durably, or throws. After a crash it has the old content or the new, whole. */
    synchronized void replace(String name, Content content) throws IOException {
        Path draft = resolve(name + ".new");
        try (FileChannel directory = FileChannel.open(path)) {
            Files.deleteIfExists(draft);
            try (FileChannel file = FileChannel.open(
                    draft, Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE), PRIVATE_FILE)) {
                content.writeTo(Channels.newOutputStream(file));
                file.force(true);
            }
            Files.move(draft, resolve(name), StandardCopyOption.ATOMIC_MOVE);
            directory.force(true);
        } catch (IOException e) {
            suspect = true;
            var _ = draft.toFile().delete();
            // A full disk's error names no file.
            throw e instanceof FileSystemException
                    ? e
                    : new IOException("cannot write " + resolve(name) + ": " + e.getMessage(), e);
        }
    }

    /** Removes a file durably, if it exists. */
    synchronized void delete(String name) throws IOException {
        if (Files.deleteIfExists(resolve(name))) {
            try (FileChannel directory = FileChannel.open(path)) {
                directory.force(true);
            }
        }
    }

    @Override
    public synchronized void close() throws IOException {
        closed = true;
        lock.close();
    }
}
