package io.vccvd.agent.backup;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import io.vccvd.agent.store.StoredState;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Copies a state directory that an agent may be writing to, without holding the agent up.
 *
 * <p>The agent appends to a file or renames a new one over it, so an open file and its length keep what it held at that
 * moment. All are opened first, and again if a commit came in between. The copy is then what a crash would have left.
 */
public final class Snapshot {
    private static final int ATTEMPTS = 200;

    private record Held(String name, FileChannel channel, long size) implements Closeable {
        @Override
        public void close() throws IOException {
            channel.close();
        }
    }

    private record JournalVersion(Object file, long size, FileTime changed) {}

    private final Path directory;
    private final Consumer<String> warnings;

    /** The warnings tell of what is left out, once each. */
    public Snapshot(Path directory, Consumer<String> warnings) {
        this.directory = directory;
        Set<String> told = new HashSet<>();
        this.warnings = warning -> {
            if (told.add(warning)) {
                warnings.accept(warning);
            }
        };
    }

    /** The files of the history, by their paths from the state directory. */
    public List<String> historyFiles() throws IOException {
        return filesOf(Layout.HISTORY);
    }

    void copyTo(Scratch copy) throws IOException {
        for (int attempt = 1; !copyMoment(copy); attempt++) {
            if (attempt == ATTEMPTS) {
                throw new IOException("the configuration in " + directory + " changes without a pause");
            }
        }
        copyTree(Layout.HISTORY, copy);
    }

    /** Copies the files that the copy does not have yet. */
    private void copyTree(String tree, Scratch copy) throws IOException {
        for (String name : filesOf(tree)) {
            Optional<Held> held = Files.exists(copy.path().resolve(name)) ? Optional.empty() : hold(name);
            if (held.isPresent()) {
                try (Held file = held.get()) {
                    // A history that has been cut meanwhile is still of use.
                    var _ = copy(file, copy);
                }
            }
        }
    }

    /** Says whether the files stood still for long enough. If not, nothing of them is left in the copy. */
    private boolean copyMoment(Scratch copy) throws IOException {
        // The commit log comes first, since a start adds from the journal what the log lacks. A journal that has been
        // written afresh meanwhile no longer has those commits.
        Optional<Object> earlier = journalVersion().map(JournalVersion::file);
        copyTree(Layout.COMMITS, copy);
        Optional<JournalVersion> journal = journalVersion();
        if (!journal.map(JournalVersion::file).equals(earlier)) {
            return false;
        }
        List<Held> held = new ArrayList<>();
        try {
            // The extent is overwritten in place, so it is copied at once. Taken first, it never says too much.
            hold(StoredState.EXTENT).ifPresent(held::add);
            boolean still = held.isEmpty() || copy(held.getFirst(), copy);
            int copied = held.size();
            for (String name : Layout.FILES) {
                hold(name).ifPresent(held::add);
            }
            still &= journal.equals(journalVersion());
            for (Held file : held.subList(copied, held.size())) {
                still = still && copy(file, copy);
            }
            for (Held file : still ? List.<Held>of() : held) {
                Files.deleteIfExists(copy.path().resolve(file.name()));
            }
            return still;
        } finally {
            for (Held file : held) {
                file.close();
            }
        }
    }

    private Optional<JournalVersion> journalVersion() throws IOException {
        try {
            BasicFileAttributes file =
                    Files.readAttributes(directory.resolve(StoredState.JOURNAL), BasicFileAttributes.class);
            return Optional.of(new JournalVersion(file.fileKey(), file.size(), file.lastModifiedTime()));
        } catch (NoSuchFileException _) {
            return Optional.empty();
        }
    }

    /** Root must not be led by a link to a file that the agent's user could not read. */
    private Optional<Held> hold(String name) throws IOException {
        Path file = directory.resolve(name);
        try {
            if (!Files.readAttributes(file, BasicFileAttributes.class, NOFOLLOW_LINKS)
                    .isRegularFile()) {
                throw new FileSystemException(
                        file.toString(), null, "it is not a plain file, and a backup follows no link");
            }
            FileChannel channel = FileChannel.open(file, StandardOpenOption.READ, NOFOLLOW_LINKS);
            return Optional.of(new Held(name, channel, channel.size()));
        } catch (NoSuchFileException _) {
            // Not every directory has every file, and old history is deleted at any time.
            return Optional.empty();
        }
    }

    /** Says whether the file still had all its bytes. */
    private static boolean copy(Held file, Scratch copy) throws IOException {
        try (FileChannel out = copy.create(file.name())) {
            long done = 0;
            for (long count = 1; done < file.size() && count > 0; done += count) {
                count = file.channel().transferTo(done, file.size() - done, out);
            }
            return done == file.size();
        }
    }

    private List<String> filesOf(String name) throws IOException {
        Path path = directory.resolve(name);
        List<String> names = new ArrayList<>();
        if (name.endsWith(".new") || !Files.exists(path, NOFOLLOW_LINKS)) {
            return names;
        }
        if (!Layout.isInTree(name)) {
            warnings.accept(path + " is left out: the agent gives no file such a name");
        } else if (!Files.isReadable(path)) {
            if (Files.exists(path, NOFOLLOW_LINKS)) {
                warnings.accept(path + " is left out: it cannot be read");
            }
        } else if (Files.isRegularFile(path, NOFOLLOW_LINKS)) {
            names.add(name);
        } else if (Files.isDirectory(path, NOFOLLOW_LINKS)) {
            try (DirectoryStream<Path> children = Files.newDirectoryStream(path)) {
                for (Path child : children) {
                    names.addAll(filesOf(name + "/" + child.getFileName()));
                }
            } catch (NoSuchFileException _) {
                // It has just been deleted.
            }
        } else if (Files.exists(path, NOFOLLOW_LINKS)) {
            warnings.accept(path + " is left out: it is a link, or is not a plain file");
        }
        // The history's note of when the agent last ran is then copied before the changes, and is never ahead of them.
        names.sort(null);
        return names;
    }
}
