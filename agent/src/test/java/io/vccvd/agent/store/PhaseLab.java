package io.vccvd.agent.store;

import static java.util.stream.Collectors.toMap;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A datastore whose participants and disk can be made to fail, and whose crash can be tried at any moment. */
final class PhaseLab implements AutoCloseable {
    static final Origin SNMP = new Origin("nms", 0, Optional.empty(), true);

    /** What the tests change: the contact, each tunnel's index, and the index that the next tunnel would get. */
    record Content(String contact, Map<String, Long> tunnels, long nextIndex) {
        static Content of(Configuration configuration) {
            Indexes indexes = configuration.indexes();
            return new Content(
                    configuration.system().optional("contact").orElse(""),
                    configuration.root().list("tunnels/tunnel").stream()
                            .map(tunnel -> tunnel.text("name"))
                            .collect(toMap(name -> name, name -> indexes.numberOf(Indexes.Kind.TUNNEL, name))),
                    indexes.next(Indexes.Kind.TUNNEL));
        }
    }

    /** Follows the configuration, counts its reservations, and fails once where it is told to. */
    static final class Follower implements Participant {
        Configuration applied = Configuration.empty();
        int held;
        boolean refuses;
        boolean breaks;

        @Override
        public Reservation prepare(Commit commit) throws DataException {
            if (refuses) {
                refuses = false;
                throw DataError.of(ErrorTag.RESOURCE_DENIED, "it is in use").exception();
            }
            held++;
            return new Reservation() {
                @Override
                public void apply() {
                    applied = commit.after();
                    if (breaks) {
                        breaks = false;
                        throw new IllegalStateException("a fault");
                    }
                    abort();
                }

                @Override
                public void abort() {
                    held--;
                }
            };
        }
    }

    final List<Follower> followers = List.of(new Follower(), new Follower());
    final Path directory;
    final TestStore store;
    final Datastore datastore;

    private final Path scratch;

    PhaseLab(Path scratch) throws IOException, DataException {
        this.scratch = scratch;
        directory = scratch.resolve("state");
        store = new TestStore(directory, followers.toArray(Participant[]::new));
        datastore = store.datastore;
    }

    Transaction prepare(Origin origin, String xml) throws DataException {
        return datastore.prepare(origin, running -> TestStore.parse(xml).applyTo(running.root()), List.of());
    }

    Content running() {
        return Content.of(datastore.running());
    }

    /** What an agent would start with, if this one were killed now. */
    Content afterACrash() throws IOException, DataException {
        Path copy = Files.createTempDirectory(scratch, "crash");
        try (Stream<Path> files = Files.list(directory)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Files.copy(file, copy.resolve(file.getFileName()));
            }
        }
        try (TestStore restarted = new TestStore(copy)) {
            return Content.of(restarted.datastore.running());
        }
    }

    /** As on a full disk, no file can be made, and the directory has found that out. */
    void fillDisk() throws IOException {
        for (Path draft : drafts()) {
            Files.createDirectories(draft.resolve("obstacle"));
        }
        store.doubtDisk();
    }

    void freeDisk() throws IOException {
        for (Path draft : drafts()) {
            Files.deleteIfExists(draft.resolve("obstacle"));
            Files.deleteIfExists(draft);
        }
    }

    private List<Path> drafts() {
        return Stream.of("trial", "format", Journal.FILE, JournalExtent.FILE)
                .map(name -> directory.resolve(name + ".new"))
                .toList();
    }

    @Override
    public void close() throws IOException {
        store.close();
    }
}
