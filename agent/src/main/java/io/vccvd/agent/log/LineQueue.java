package io.vccvd.agent.log;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.apache.logging.log4j.Level;

/** Stands between those who log and the sink. A sink that stalls costs lines, and never delays a trap or a commit. */
final class LineQueue {
    private static final Line END = notice("the end");

    private final Sink sink;
    private final FloodLimit limit;
    private final Semaphore room;
    private final BlockingQueue<Line> lines = new LinkedBlockingQueue<>();
    private final AtomicLong lost = new AtomicLong();
    private final Thread writer;

    LineQueue(Sink sink, FloodLimit limit, int bytes) {
        this.sink = sink;
        this.limit = limit;
        room = new Semaphore(bytes);
        writer = Thread.ofPlatform().name("log").daemon().start(this::writeAll);
    }

    /** A line that is suppressed is never made. */
    void offer(String kind, Supplier<Line> maker) {
        if (limit.admits(kind)) {
            Line line = maker.get();
            if (room.tryAcquire(line.size())) {
                lines.add(line);
            } else {
                lost.incrementAndGet();
            }
        }
    }

    /** Writes what is queued and what was suppressed, unless the sink takes longer than this. */
    void close(Duration patience) {
        lines.add(END);
        try {
            writer.join(patience);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
    }

    private void writeAll() {
        try {
            for (boolean open = true; open; ) {
                try {
                    Line line = lines.poll(1, TimeUnit.SECONDS);
                    open = !END.equals(line);
                    if (open && line != null) {
                        write(line);
                        room.release(line.size());
                    }
                    tell(open ? limit.dueReport() : limit.report());
                } catch (RuntimeException | OutOfMemoryError _) {
                    // No line was lost, and their count is told at the next turn.
                }
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
    }

    private void write(Line line) {
        try {
            if (sink.write(line)) {
                return;
            }
        } catch (RuntimeException | OutOfMemoryError _) {
            // There is nowhere else to tell of it.
        }
        lost.incrementAndGet();
    }

    private void tell(List<String> suppressed) {
        suppressed.forEach(report -> write(notice(report)));
        long count = lost.get();
        if (count > 0
                && lines.stream().allMatch(END::equals)
                && sink.write(notice("log lines lost: " + count + ", because the destination did not take them"))) {
            lost.addAndGet(-count);
        }
    }

    private static Line notice(String message) {
        return Line.of(Level.WARN, Log.class.getName(), message, null);
    }
}
