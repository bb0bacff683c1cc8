package io.vccvd.agent.log;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.logging.log4j.core.ErrorHandler;
import org.apache.logging.log4j.core.LogEvent;
import org.jspecify.annotations.Nullable;

/** Counts the lines that one appender lost: because its queue was full, or because it failed to write them. */
final class Losses {
    static final String MEANWHILE = "; lines are lost until it takes them";

    private final AtomicLong count = new AtomicLong();
    private final Consumer<String> whenFailing;

    // The rest is read and written only on the appender's thread.
    private @Nullable LogEvent notice;
    private long countInNotice;
    private boolean writingNotice;
    private boolean failed;
    private boolean failedBefore;

    /** The consumer hears the cause of the first failure in each run of them. */
    Losses(Consumer<String> whenFailing) {
        this.whenFailing = whenFailing;
    }

    boolean any() {
        return count.get() > 0;
    }

    /** Says how many were lost. If it cannot be written either, they are counted again. */
    LogEvent notice() {
        long lost = count.get();
        notice = Log.notice("log lines lost: " + lost + ", because the destination did not take them");
        count.addAndGet(-lost);
        countInNotice = lost;
        return notice;
    }

    /** Notes that this line is the next to be written, and returns it. */
    @SuppressWarnings("ReferenceEquality")
    LogEvent writing(LogEvent line) {
        // The event that stops the appender's thread has no message, and is not written.
        if (line.getMessage() != null) {
            writingNotice = line == notice;
            failedBefore = failed;
            failed = false;
        }
        return line;
    }

    /** For the appender that queues. Each of its errors is a line that it turned away. */
    ErrorHandler ofQueue() {
        return new Handler(_ -> count.incrementAndGet());
    }

    /** For the appender that writes, which may report one failure twice. */
    ErrorHandler ofWriter() {
        return new Handler(cause -> {
            if (!failed) {
                failed = true;
                count.addAndGet(writingNotice ? countInNotice : 1);
                if (!failedBefore) {
                    whenFailing.accept(cause);
                }
            }
        });
    }

    private record Handler(Consumer<String> failure) implements ErrorHandler {
        @Override
        public void error(String message) {
            error(message, null);
        }

        @Override
        public void error(String message, LogEvent line, @Nullable Throwable cause) {
            error(message, cause);
        }

        @Override
        public void error(String message, @Nullable Throwable cause) {
            failure.accept(cause == null ? message : StatusLines.describe(cause));
        }
    }
}
