package io.vccvd.agent.history;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** Reads what earlier runs stored. Whatever is wrong with the files, it keeps what is sound and marks the rest as unknown. */
final class Recovery {
    private static final Logger LOG = LogManager.getLogger(Recovery.class);

    /**
     * What was found.
     *
     * @param end the running time at which the last run ended
     * @param written the time of the last mark in the file
     * @param complete the time up to which the file has everything
     * @param damaged whether a file was not as it was written
     */
    record Found(Ledger ledger, long end, long written, long complete, boolean damaged) {}

    private final Ledger ledger = new Ledger();
    private long mark;
    private boolean damaged;

    private Recovery() {}

    static Found of(Path folder) {
        return new Recovery().recover(folder);
    }

    private Found recover(Path folder) {
        Optional<Alive> alive = Alive.read(read(folder.resolve(HistoryFiles.ALIVE)));
        ByteBuffer file = read(folder.resolve(HistoryFiles.CHANGES));
        replay(file);
        long end = mark;
        long complete = mark;
        if (alive.isEmpty() && Files.exists(folder.resolve(HistoryFiles.CHANGES))) {
            damaged = true;
        } else if (alive.isPresent() && alive.get().now() >= mark) {
            ledger.date(List.of(alive.get().run()));
            end = alive.get().now();
            boolean cutShort = mark < alive.get().written();
            damaged |= cutShort;
            complete = cutShort ? mark : Math.max(mark, alive.get().complete());
            if (complete < end) {
                ledger.loseTrack(complete);
                ledger.noteLoss(
                        Math.max(complete, ledger.runs().all().getFirst().start()),
                        "the history from here until the agent stopped was not stored");
                LOG.warn(
                        "the history in {} lacks the last {} s of the agent's running",
                        folder,
                        (end - complete) / 1000);
            }
        }
        long latest =
                ledger.tracks().stream().mapToLong(track -> track.latest).max().orElse(0);
        long lastStart =
                ledger.runs().all().stream().mapToLong(Runs.Run::start).max().orElse(0);
        end = Math.max(end, Math.max(latest, lastStart));
        if (damaged) {
            ledger.noteLoss(end + 1, "a file was damaged, and part of the history before this is lost");
        }
        return new Found(ledger, end, mark, complete, damaged);
    }

    /** Bytes that make no sense at the very end are an addition that a crash cut short, and {@link Alive} covers that. */
    private void replay(ByteBuffer file) {
        boolean skipped = false;
        boolean inSnapshot = true;
        while (file.hasRemaining()) {
            Optional<ByteBuffer> frame = Frames.next(file);
            try {
                if (frame.isPresent()) {
                    Frames.Kind kind = Frames.readKind(frame.get());
                    inSnapshot &= kind != Frames.Kind.OWNER && kind != Frames.Kind.ENTRY;
                    if (skipped && !inSnapshot) {
                        // What was lost could be any service's change.
                        ledger.loseTrack(mark);
                    }
                    damaged |= skipped;
                    apply(kind, frame.get());
                    inSnapshot &= kind != Frames.Kind.MARK;
                }
                skipped = frame.isEmpty();
            } catch (RuntimeException _) {
                // Its checksum is right and its content is not.
                skipped = true;
            }
        }
    }

    private void apply(Frames.Kind kind, ByteBuffer in) {
        switch (kind) {
            case TRACK -> ledger.put(Track.read(in));
            case RUNS -> {
                List<Runs.Run> runs = new ArrayList<>();
                while (in.hasRemaining()) {
                    runs.add(Runs.Run.read(in));
                }
                ledger.date(runs);
            }
            case MARK -> mark = Packer.readNumber(in);
            case OWNER -> ledger.own(Packer.readNumber(in), Owner.read(in));
            case ENTRY -> ledger.find(Packer.readNumber(in)).ifPresent(track -> add(track, Entry.read(in)));
            case ALIVE -> throw new IllegalArgumentException("it belongs in another file");
        }
    }

    private void add(Track track, Entry entry) {
        if (entry instanceof Entry.Status status) {
            ledger.set(track.id, status.time(), status.state(), status.detail());
        } else {
            ledger.add(track.id, entry);
        }
    }

    private ByteBuffer read(Path path) {
        if (!Files.isRegularFile(path)) {
            return ByteBuffer.allocate(0);
        }
        try (InputStream in = Files.newInputStream(path)) {
            byte[] bytes = new byte
                    [(int) Math.min(
                            Files.size(path),
                            Math.min(1 << 30, Runtime.getRuntime().maxMemory() / 4))];
            int length = 0;
            // In pieces, since the JDK keeps a native buffer as large as the largest read.
            for (int more = 1; more > 0; length += more) {
                more = in.readNBytes(bytes, length, Math.min(1 << 16, bytes.length - length));
            }
            return ByteBuffer.wrap(bytes, 0, length);
        } catch (IOException e) {
            LOG.error("cannot read {}: {}", path, e.toString());
            damaged = true;
            return ByteBuffer.allocate(0);
        }
    }
}
