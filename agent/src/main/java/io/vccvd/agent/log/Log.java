package io.vccvd.agent.log;

import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.Marker;
import org.apache.logging.log4j.message.Message;
import org.apache.logging.log4j.message.ParameterizedMessage;
import org.apache.logging.log4j.message.ParameterizedMessageFactory;
import org.apache.logging.log4j.simple.SimpleLogger;
import org.apache.logging.log4j.spi.ExtendedLogger;
import org.apache.logging.log4j.util.PropertiesUtil;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The process's log. Until it is started, only errors are logged, straight to standard error. */
public final class Log {
    private static final int QUEUE_BYTES = 16 << 20;
    private static final Duration LAST_WORDS = Duration.ofSeconds(2);
    private static final Map<String, Source> SOURCES = new ConcurrentHashMap<>();

    private static volatile Level threshold = Level.ERROR;
    private static volatile Optional<LineQueue> queue = Optional.empty();

    private Log() {}

    /**
     * Starts the log's thread. Call it before other threads log.
     *
     * @param socket the destination's socket, if it is not the usual one
     * @param limit lines of one kind in ten seconds, or 0 for any number
     */
    public static void start(
            LogDestination destination, Optional<String> socket, LogFormat format, Level level, int limit)
            throws IOException {
        queue = Optional.of(
                new LineQueue(destination.open(format, socket), new FloodLimit(limit, System::nanoTime), QUEUE_BYTES));
        threshold = level;
        SOURCES.values().forEach(Source::adjust);
        // If two libraries' threads were the first to use SLF4J at once, it would complain on standard error.
        LoggerFactory.getILoggerFactory();
    }

    /** Writes what is left, but does not wait long for a destination that is blocked. */
    public static void stop() {
        queue.ifPresent(lines -> lines.close(LAST_WORDS));
    }

    static ExtendedLogger logger(String name) {
        return SOURCES.computeIfAbsent(name, Source::new);
    }

    static boolean hasLogger(String name) {
        return SOURCES.containsKey(name);
    }

    private static final class Source extends SimpleLogger {
        private final boolean ours;

        Source(String name) {
            super(
                    name,
                    Level.ERROR,
                    false,
                    false,
                    false,
                    false,
                    null,
                    ParameterizedMessageFactory.INSTANCE,
                    PropertiesUtil.getProperties(),
                    System.err);
            ours = name.startsWith("io.vccvd.");
            adjust();
        }

        /** Below errors, the libraries log packets, and so secrets. */
        void adjust() {
            setLevel(ours || threshold.isMoreSpecificThan(Level.ERROR) ? threshold : Level.ERROR);
        }

        @Override
        public void logMessage(
                String caller, Level level, @Nullable Marker marker, Message message, @Nullable Throwable cause) {
            // Our own patterns are constants. A library's may hold a peer's text, and so be of any number.
            String kind = ours && message instanceof ParameterizedMessage pattern ? pattern.getFormat() : getName();
            queue.ifPresentOrElse(
                    lines -> lines.offer(kind, () -> line(level, message, cause)),
                    () -> LogDestination.console(LogFormat.TEXT).write(line(level, message, cause)));
        }

        private Line line(Level level, Message message, @Nullable Throwable cause) {
            return Line.of(level, getName(), String.valueOf(message.getFormattedMessage()), cause);
        }
    }
}
