package io.vccvd.agent.log;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.filter.AbstractFilter;
import org.apache.logging.log4j.message.ParameterizedMessage;

/**
 * Lets so many lines of each kind through in a window, so that a flood of one kind hides no other. Log4j's BurstFilter
 * knows no kinds, and does not count.
 */
final class FloodLimit extends AbstractFilter {
    static final Duration WINDOW = Duration.ofSeconds(10);

    private final int limit;
    private final LongSupplier nanoTime;
    private final Map<String, Long> seen = new HashMap<>();
    private final Map<String, Long> suppressed = new HashMap<>();
    private long windowStart;
    private long lastReport;

    /** A limit of 0 lets all through. */
    FloodLimit(int limit, LongSupplier nanoTime) {
        this.limit = limit;
        this.nanoTime = nanoTime;
        windowStart = nanoTime.getAsLong();
        lastReport = windowStart;
    }

    @Override
    public Result filter(LogEvent event) {
        // Our own patterns are constants. A library's may hold a peer's text, and so be of any number.
        String kind = LibraryFilter.isOurs(event.getLoggerName())
                        && event.getMessage() instanceof ParameterizedMessage pattern
                ? pattern.getFormat()
                : event.getLoggerName();
        return limit == 0 || admits(kind) ? Result.NEUTRAL : Result.DENY;
    }

    private synchronized boolean admits(String kind) {
        long now = nanoTime.getAsLong();
        if (now - windowStart >= WINDOW.toNanos()) {
            windowStart = now;
            seen.clear();
        }
        if (seen.merge(kind, 1L, Long::sum) <= limit) {
            return true;
        }
        suppressed.merge(kind, 1L, Long::sum);
        return false;
    }

    /** Whether a report may fall due although no further line is let through. */
    synchronized boolean mayReport() {
        return !suppressed.isEmpty()
                || (nanoTime.getAsLong() - windowStart < WINDOW.toNanos()
                        && seen.values().stream().anyMatch(count -> count >= limit));
    }

    /** What was suppressed, at most once in a window. */
    synchronized List<String> dueReport() {
        return nanoTime.getAsLong() - lastReport >= WINDOW.toNanos() ? report() : List.of();
    }

    /** What was suppressed since the last report. */
    synchronized List<String> report() {
        lastReport = nanoTime.getAsLong();
        List<String> report = new ArrayList<>();
        suppressed.forEach((kind, count) -> report.add("log lines suppressed: " + count + " like \"" + kind + "\""));
        suppressed.clear();
        return report;
    }
}
