package io.vccvd.agent.log;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.apache.logging.log4j.core.LogEvent;
import org.jspecify.annotations.Nullable;

/**
 * The queue of one AsyncAppender. It is limited in bytes, since lines differ a hundredfold in size, and between the lines
 * it hands out notices of those that were suppressed or lost. Any thread may offer; only the appender's own takes.
 */
final class LineQueue extends LinkedBlockingQueue<LogEvent> {
    private final FloodLimit limit;
    private final Losses losses;
    private final Semaphore room;
    private final Queue<String> suppressed = new ArrayDeque<>();

    /** Whether losses have been told since the last line or pause, so that a notice that fails is not tried in a loop. */
    private boolean lossesTold;

    LineQueue(FloodLimit limit, Losses losses, int bytes) {
        this.limit = limit;
        this.losses = losses;
        room = new Semaphore(bytes);
    }

    @Override
    public boolean offer(LogEvent line) {
        return room.tryAcquire(PlainText.size(line)) && super.offer(line);
    }

    /** With nothing left to tell, it sleeps until the next line. */
    @Override
    public LogEvent take() throws InterruptedException {
        while (true) {
            try {
                suppressed.addAll(limit.dueReport());
                LogEvent next = notice();
                if (next == null) {
                    lossesTold = false;
                    next = removed(losses.any() || limit.mayReport() ? super.poll(1, TimeUnit.SECONDS) : super.take());
                }
                if (next != null) {
                    return losses.writing(next);
                }
            } catch (OutOfMemoryError _) {
                // It would end the appender's thread for good. The heap may have room again soon.
                TimeUnit.MILLISECONDS.sleep(100);
            }
        }
    }

    /** The appender empties its queue with this when it stops, so now everything is told. */
    @Override
    public @Nullable LogEvent poll() {
        LogEvent next = removed(super.poll());
        if (next == null) {
            suppressed.addAll(limit.report());
            next = notice();
        } else {
            lossesTold = false;
        }
        return next == null ? null : losses.writing(next);
    }

    private @Nullable LogEvent removed(@Nullable LogEvent line) {
        if (line != null) {
            room.release(PlainText.size(line));
        }
        return line;
    }

    private @Nullable LogEvent notice() {
        if (!suppressed.isEmpty()) {
            return Log.notice(suppressed.remove());
        }
        if (lossesTold || !losses.any() || !isEmpty()) {
            return null;
        }
        lossesTold = true;
        return losses.notice();
    }
}
