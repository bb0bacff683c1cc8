package io.vccvd.agent.history;

import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/**
 * Writes the folder {@code history}. The file of changes begins with a snapshot of all tracks, and gains one batch of frames
 * with one fsync in each second in which anything happened. It is only added to or replaced whole, so it can be copied at
 * any time. One thread at a time uses this.
 */
final class HistoryFiles {
    static final String ALIVE = "alive";

    /** Another format gets another name, so that no release takes a later one's file for a damaged one. */
    static final String CHANGES = "changes-1";

    /** The last of the disk is left to the configuration. */
    private static final long RESERVED_BYTES = 256 << 10;

    /** A small file is not worth replacing just because most of it is obsolete. */
    private static final long SLACK_BYTES = 1 << 20;

    /** A mark is added this often even if nothing happens, since damage costs the time back to the mark before it. */
    private static final long MARK_PERIOD = Duration.ofHours(1).toMillis();

    /** All tracks, as they were when the batch was taken. */
    record Snapshot(List<Track> tracks, Runs runs, long size) {}

    /** What is to be stored, up to a running time: frames to add, or else a snapshot to replace the file with. */
    record Batch(long now, Runs.Run run, ByteBuffer frames, Optional<Snapshot> snapshot) {}

    private final Path folder;
    private long written;
    private long complete;

    /** The length that the file has if it is as it was left, or -1 if it must be replaced. */
    private long length = -1;

    HistoryFiles(Path folder, Recovery.Found found) {
        this.folder = folder;
        written = found.written();
        complete = found.complete();
    }

    /** The file's length, if frames can be added to it. They cannot if somebody has removed or changed it. */
    OptionalLong soundLength() {
        return folder.resolve(CHANGES).toFile().length() == length ? OptionalLong.of(length) : OptionalLong.empty();
    }

    static boolean isWorthReplacing(long length, long trackBytes, long limit) {
        return length > Math.min(2 * limit, 2 * trackBytes + SLACK_BYTES) && length > trackBytes;
    }

    /** If this throws, the next batch must be a snapshot. */
    void store(Batch batch) throws IOException {
        try {
            if (batch.snapshot().isPresent()) {
                replace(batch, batch.snapshot().get());
            } else if (batch.frames().hasRemaining() || batch.now() - written >= MARK_PERIOD) {
                append(batch);
            }
            complete = batch.now();
        } finally {
            if (Files.isDirectory(folder)) {
                noteAlive(batch, false);
            }
        }
    }

    private void append(Batch batch) throws IOException {
        long before = length;
        length = -1;
        requireRoom(batch.frames().remaining());
        try (FileOutputStream file =
                new FileOutputStream(folder.resolve(CHANGES).toFile(), true)) {
            byte[] frames = batch.frames().array();
            byte[] mark = Frames.mark(batch.now());
            file.write(frames);
            file.write(mark);
            file.getFD().sync();
            length = before + frames.length + mark.length;
            written = batch.now();
        }
    }

    private void replace(Batch batch, Snapshot snapshot) throws IOException {
        length = -1;
        Path draft = folder.resolve(CHANGES + ".new");
        if (!Files.isDirectory(folder)) {
            Files.createDirectory(folder, permissions("rwx------"));
        }
        if (!Files.exists(folder.resolve(ALIVE))) {
            noteAlive(batch, true);
        }
        Files.deleteIfExists(draft);
        requireRoom(snapshot.size());
        try {
            Files.createFile(draft, permissions("rw-------"));
            try (FileOutputStream file = new FileOutputStream(draft.toFile())) {
                write(snapshot, batch.now(), new BufferedOutputStream(file, 1 << 16));
                file.getFD().sync();
            }
            Files.move(draft, folder.resolve(CHANGES), StandardCopyOption.ATOMIC_MOVE);
            try (FileChannel directory = FileChannel.open(folder)) {
                directory.force(true);
            }
        } finally {
            var _ = draft.toFile().delete();
        }
        length = Files.size(folder.resolve(CHANGES));
        written = batch.now();
    }

    /** Every date depends on the runs, so they are written twice, far apart. */
    private static void write(Snapshot snapshot, long now, OutputStream out) throws IOException {
        byte[] runs = Frames.runs(snapshot.runs().all());
        out.write(runs);
        for (Track track : snapshot.tracks()) {
            out.write(Frames.end(track.write(Frames.begin(Frames.Kind.TRACK))));
        }
        out.write(runs);
        out.write(Frames.mark(now));
        out.flush();
    }

    private void requireRoom(long bytes) throws IOException {
        long free = folder.toFile().getUsableSpace();
        if (free < bytes + RESERVED_BYTES) {
            throw new IOException("the disk is full, or nearly");
        }
    }

    /** It is not synced once it exists, which would wear flash memory out. A power cut loses its last seconds. */
    private void noteAlive(Batch batch, boolean sync) throws IOException {
        try (FileChannel file = FileChannel.open(
                folder.resolve(ALIVE),
                Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE),
                permissions("rw-------"))) {
            file.write(ByteBuffer.wrap(new Alive(batch.now(), written, complete, batch.run()).toBytes()));
            if (sync) {
                file.force(true);
            }
        }
    }

    private static FileAttribute<Set<PosixFilePermission>> permissions(String text) {
        return PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(text));
    }
}
