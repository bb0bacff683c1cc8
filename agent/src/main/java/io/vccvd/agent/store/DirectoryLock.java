package io.vccvd.agent.store;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Keeps other users and other agents out of a state directory. */
final class DirectoryLock implements AutoCloseable {
    static final Set<PosixFilePermission> PRIVATE = PosixFilePermissions.fromString("rwx------");

    private static final int STICKY = 01000;

    private final Path directory;
    private final Path file;
    private @Nullable FileChannel channel;

    DirectoryLock(Path directory) {
        this.directory = directory;
        file = directory.resolve("lock");
    }

    /** Makes the directory if need be, and takes it for writing. */
    void take() throws IOException {
        Files.createDirectories(directory);
        if (((int) Files.getAttribute(directory, "unix:mode") & STICKY) != 0) {
            throw new StateException(directory + " is shared with other users; name a directory of the agent's own");
        }
        Files.setPosixFilePermissions(directory, PRIVATE);
        hold(
                FileChannel.open(
                        file, Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE), StateDirectory.PRIVATE_FILE),
                false);
    }

    /** All that a read-only disk allows. It still keeps this agent and one that writes apart. */
    void takeForReading() throws IOException {
        if (Files.exists(file)) {
            hold(FileChannel.open(file), true);
        }
    }

    /** Whether {@link #take} failed for the state of the disk, and not because the path is the wrong one. */
    boolean isDiskToBlame(IOException failure) throws IOException {
        if (failure instanceof StateException || failure instanceof AccessDeniedException) {
            return false;
        }
        if (Files.exists(directory)) {
            Object self = Files.getAttribute(Path.of("/proc/self"), "unix:uid");
            return self.equals(0) || self.equals(Files.getAttribute(directory, "unix:uid"));
        }
        Path above = directory.toAbsolutePath().getParent();
        return above != null
                && Files.isDirectory(above)
                && Files.isWritable(above)
                && above.toFile().getTotalSpace() > 0;
    }

    private void hold(FileChannel opened, boolean shared) throws IOException {
        // Closing any channel to the file drops the process's locks on it, so the old one goes first.
        close();
        channel = opened;
        try {
            if (opened.tryLock(0, Long.MAX_VALUE, shared) != null) {
                return;
            }
        } catch (OverlappingFileLockException _) {
            // This very process has it.
        }
        throw new StateException(directory
                + " is locked: it is in use by another vccvd. Stop that one, or give this one another --state-dir");
    }

    @Override
    public void close() throws IOException {
        if (channel != null) {
            channel.close();
        }
    }
}
