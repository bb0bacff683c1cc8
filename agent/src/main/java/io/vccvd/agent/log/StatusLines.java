package io.vccvd.agent.log;

import java.util.ArrayList;
import java.util.List;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.LoggerContext;
import org.apache.logging.log4j.core.util.Throwables;
import org.apache.logging.log4j.status.StatusData;
import org.apache.logging.log4j.status.StatusListener;

/**
 * Makes lines of Log4j's own warnings and errors. Left to itself, it would print them on standard error, and wait for
 * that on whichever thread met the trouble.
 */
final class StatusLines implements StatusListener {
    /** Its lines go to the flags' destination alone, since they are about the appenders of the operator's file. */
    static final String LOGGER = StatusLines.class.getName();

    private static final ScopedValue<List<StatusData>> COLLECTED = ScopedValue.newInstance();

    private final LoggerContext context;

    StatusLines(LoggerContext context) {
        this.context = context;
    }

    /** Runs a task, and returns what Log4j complained of on this thread meanwhile, instead of logging it. */
    static List<StatusData> during(Runnable task) {
        List<StatusData> collected = new ArrayList<>();
        ScopedValue.where(COLLECTED, collected).run(task);
        return collected;
    }

    static void warn(LoggerContext context, String text) {
        context.getLogger(LOGGER).warn("{}", text);
    }

    static String describe(StatusData status) {
        String text = status.getMessage().getFormattedMessage();
        String cause = status.getThrowable() == null ? "" : describe(status.getThrowable());
        return text.contains(cause) ? text : text + " (" + cause + ")";
    }

    static String describe(Throwable failure) {
        Throwable root = Throwables.getRootCause(failure);
        return root.getMessage() == null ? root.toString() : root.getMessage();
    }

    @Override
    public void log(StatusData status) {
        if (COLLECTED.isBound()) {
            COLLECTED.get().add(status);
        } else {
            // If logging this fails too, that complaint is dropped rather than followed in a circle.
            var _ = during(() -> context.getLogger(LOGGER).log(status.getLevel(), "Log4j: {}", describe(status)));
        }
    }

    @Override
    public Level getStatusLevel() {
        return Level.WARN;
    }

    @Override
    public void close() {}
}
