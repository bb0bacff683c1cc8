package io.vccvd.agent.log;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.apache.logging.log4j.core.LogEvent;
import org.jspecify.annotations.Nullable;

/** The last lines that were logged, wherever they went, for {@code vccvd support}. Keeping one never waits. */
public final class RecentLines {
    public static final RecentLines OF_PROCESS = new RecentLines(1000);

    private final AtomicReferenceArray<@Nullable LogEvent> ring;
    private final AtomicLong kept = new AtomicLong();

    RecentLines(int size) {
        ring = new AtomicReferenceArray<>(size);
    }

    /** Keeps an event that {@link PlainText} has rewritten, and returns it. */
    LogEvent keep(LogEvent event) {
        ring.set((int) (kept.getAndIncrement() % ring.length()), event);
        return event;
    }

    /** The oldest comes first. A line that went to several destinations is given once. */
    public List<String> lines() {
        List<String> lines = new ArrayList<>();
        long end = kept.get();
        for (long at = Math.max(0, end - ring.length()); at < end; at++) {
            LogEvent event = ring.get((int) (at % ring.length()));
            if (event != null) {
                lines.add("%s %-5s %s%s"
                        .formatted(
                                Instant.ofEpochMilli(event.getTimeMillis()),
                                event.getLevel(),
                                event.getMessage().getFormattedMessage(),
                                event.getThrown() == null ? "" : "\n\t" + event.getThrown()));
            }
        }
        return lines.stream().distinct().toList();
    }
}
