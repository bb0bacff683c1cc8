package io.vccvd.agent.backup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import io.vccvd.agent.snmp.usm.EngineFile;
import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.store.StateException;
import io.vccvd.agent.store.StoredState;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A backup that has been read whole and found sound, and its way into a state directory. */
public final class Restore {
    /** The folder of the state directory that keeps what the last restore replaced. */
    public static final String REPLACED = "before-restore";

    /** What a restore replaces, whether or not the backup has it. */
    private static final List<String> STORED = Stream.of(Layout.FILES, Layout.TREES, List.of(StoredState.EXTENT))
            .flatMap(List::stream)
            .toList();

    /** Begins the name of the folder in the state directory that a restore unpacks into. */
    private static final String STAGED = ".restore-";

    private record Move(Path from, Path to) {}

    private final Path file;
    private final BackupReader.Contents contents;
    private final Summary summary;

    private Restore(Path file, BackupReader.Contents contents, Summary summary) {
        this.file = file;
        this.contents = contents;
        this.summary = summary;
    }

    /** Checks a backup, and touches no state directory. */
    public static Restore of(Path file) throws IOException {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new IOException(file + " is not a plain file");
        }
        Path temporary = Path.of(System.getProperty("java.io.tmpdir"));
        try (Scratch trial = Scratch.in(temporary)) {
            // Nothing is written, even here, until the checksums are known to be right.
            BackupReader.Contents contents = BackupReader.read(file, _ -> OutputStream.nullOutputStream());
            BackupReader.read(
                    file,
                    name -> Layout.isInTree(name)
                            ? OutputStream.nullOutputStream()
                            : Channels.newOutputStream(trial.create(name)));
            return new Restore(file, contents, Summary.of(contents.manifest(), trial.path(), "state"));
        } catch (BadArchiveException e) {
            throw new IOException(file + " " + e.getMessage() + ". Nothing was changed", e);
        } catch (StateException e) {
            throw new IOException("in " + file + ", " + e.getMessage() + ". Nothing was changed", e);
        } catch (FileSystemException e) {
            throw e;
        } catch (IOException e) {
            // A full disk's error names no file.
            throw new IOException(
                    "cannot unpack " + file + " in " + temporary + " to check it: " + e.getMessage()
                            + ". Nothing was changed",
                    e);
        }
    }

    public Summary summary() {
        return summary;
    }

    /**
     * Puts the backup into a directory that no agent is using, and says whether it replaced stored state.
     *
     * @param owner who gets the files, if not the directory's owner
     * @param usedBoots an SNMP boot count that is known to have been used
     */
    public boolean into(Path stateDirectory, boolean overwrite, Optional<Owner> owner, int usedBoots, Instant now)
            throws IOException {
        try (Closeable _ = StateDirectory.reserve(stateDirectory)) {
            Path directory = stateDirectory.toRealPath();
            Owner present = Owner.of(directory);
            present.give(directory.resolve("lock"));
            boolean occupied = STORED.stream().anyMatch(name -> Files.exists(directory.resolve(name), NOFOLLOW_LINKS));
            if (occupied && !overwrite) {
                throw new IOException(stateDirectory + " holds an agent's state already; give --force to replace it");
            }
            deleteLeftovers(directory);
            long room = directory.toFile().getUsableSpace();
            if (room < contents.bytes() && directory.toFile().getTotalSpace() > 0) {
                throw new IOException("the backup needs %d bytes, and %s has room for %d. Nothing was changed"
                        .formatted(contents.bytes(), stateDirectory, room));
            }
            int stored = Math.max(bootsIn(directory), bootsIn(directory.resolve(StateDirectory.RESTORING)));
            EngineFile engine =
                    summary.engine().afterRestore(summary.manifest().time(), now, Math.max(usedBoots, stored));
            try (Scratch staged = Scratch.in(directory, STAGED)) {
                stage(staged, engine, owner.orElse(present));
                return Scratch.uninterrupted(() -> {
                    exchange(directory, staged.path());
                    for (Path path : List.of(directory, directory.resolve("lock"), directory.resolve(REPLACED))) {
                        if (Files.exists(path)) {
                            owner.orElse(present).give(path);
                        }
                    }
                    return occupied;
                });
            } catch (IOException e) {
                throw new IOException("cannot restore " + file + " into " + stateDirectory + ": " + e.getMessage(), e);
            }
        }
    }

    /** Removes what a restore that was killed had unpacked. The directory's lock shows that none is running. */
    private static void deleteLeftovers(Path directory) throws IOException {
        try (DirectoryStream<Path> leftovers = Files.newDirectoryStream(directory, STAGED + "[0-9]*")) {
            for (Path leftover : leftovers) {
                Scratch.delete(leftover);
            }
        }
    }

    /** How often the backup's own engine has started in a directory. */
    private int bootsIn(Path directory) throws IOException {
        Path stored = directory.resolve(EngineFile.NAME);
        return Files.isRegularFile(stored) && Files.size(stored) <= Layout.limitOf(EngineFile.NAME)
                ? EngineFile.parse(Files.readString(stored, ISO_8859_1))
                        .filter(engine -> engine.id().equals(summary.engine().id()))
                        .map(EngineFile::boots)
                        .orElse(0)
                : 0;
    }

    private void stage(Scratch staged, EngineFile engine, Owner owner) throws IOException {
        if (!BackupReader.read(file, name -> Channels.newOutputStream(staged.create(name)))
                .equals(contents)) {
            throw new IOException("it changed while it was being read");
        }
        Files.writeString(staged.path().resolve(EngineFile.NAME), engine.text());
        List<Path> tree = Scratch.tree(staged.path());
        // A folder is given away after what is in it, and the top one never, so that nobody can slip a link in.
        for (Path path : tree.subList(1, tree.size()).reversed()) {
            Scratch.sync(path);
            owner.give(path);
        }
    }

    /** No agent starts while the folder {@link StateDirectory#RESTORING} exists, so none sees a mixture of old and new. */
    private static void exchange(Path directory, Path staged) throws IOException {
        Path aside = directory.resolve(StateDirectory.RESTORING);
        boolean resumed = Files.isDirectory(aside, NOFOLLOW_LINKS);
        if (!resumed) {
            Files.createDirectory(aside, Scratch.PRIVATE_FOLDER);
        }
        Deque<Move> done = new ArrayDeque<>();
        try {
            Scratch.sync(directory);
            for (String name : STORED) {
                if (Files.exists(aside.resolve(name), NOFOLLOW_LINKS)) {
                    // The restore that was interrupted had set the original aside already.
                    Scratch.delete(directory.resolve(name));
                }
                move(directory.resolve(name), aside.resolve(name), done);
                move(staged.resolve(name), directory.resolve(name), done);
            }
            Scratch.sync(aside);
            Scratch.sync(directory);
        } catch (IOException e) {
            for (Move move : done) {
                Files.move(move.to(), move.from(), StandardCopyOption.ATOMIC_MOVE);
            }
            if (!resumed) {
                Files.delete(aside);
            }
            throw e;
        }
        if (Scratch.tree(aside).size() == 1) {
            Files.delete(aside);
        } else {
            Scratch.delete(directory.resolve(REPLACED));
            Files.move(aside, directory.resolve(REPLACED), StandardCopyOption.ATOMIC_MOVE);
        }
        Scratch.sync(directory);
    }

    private static void move(Path from, Path to, Deque<Move> done) throws IOException {
        if (Files.exists(from, NOFOLLOW_LINKS)) {
            Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
            done.push(new Move(from, to));
        }
    }
}
