package io.vccvd.agent.log;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.Appender;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.LoggerContext;
import org.apache.logging.log4j.core.impl.Log4jContextFactory;
import org.apache.logging.log4j.core.impl.Log4jLogEvent;
import org.apache.logging.log4j.core.selector.BasicContextSelector;
import org.apache.logging.log4j.core.selector.ContextSelector;
import org.apache.logging.log4j.message.SimpleMessage;
import org.apache.logging.log4j.status.StatusLogger;
import org.slf4j.LoggerFactory;

/** The process's log. */
public final class Log {
    private static final int QUEUE_BYTES = 16 << 20;
    private static final Duration LAST_LINES = Duration.ofMillis(1500);
    private static final Duration CLOSING = Duration.ofMillis(500);

    /** How long the start waits for the destinations of an operator's file, and how often they are tried after that. */
    private static final Duration OPENING = Duration.ofSeconds(10);

    private final LoggerContext context;
    private final Flags flags;
    private final StatusLines status;

    private Log(LoggerContext context, Flags flags) {
        this.context = context;
        this.flags = flags;
        status = new StatusLines(context);
    }

    /**
     * Starts to log as the flags say. Call it before anything asks for a logger.
     *
     * @param socket the destination's socket, if it is not the usual one
     * @param limit lines of one kind in ten seconds, or 0 for any number
     */
    public static Log start(
            LogDestination destination, Optional<String> socket, LogFormat format, Level level, int limit)
            throws IOException {
        Flags flags = new Flags(
                FlagsAppender.open(destination, format, socket),
                level,
                new Safeguards(limit, QUEUE_BYTES, LAST_LINES, System::nanoTime));
        // One program has one context. Unlike LogManager, the selector returns it before it has sought a configuration.
        ContextSelector selector = new BasicContextSelector();
        LogManager.setFactory(new Log4jContextFactory(selector));
        Log log = start(selector.getContext(Log.class.getName(), null, false), flags);
        System.setProperty("slf4j.provider", LibraryBridge.class.getName());
        System.setProperty("slf4j.internal.verbosity", "ERROR");
        // If two libraries' threads were the first to use SLF4J at once, it would complain on standard error.
        LoggerFactory.getILoggerFactory();
        return log;
    }

    static Log start(LoggerContext context, Flags flags) {
        Log log = new Log(context, flags);
        context.start(flags.configuration(context));
        StatusLogger.getLogger().registerListener(log.status);
        return log;
    }

    /**
     * Puts an operator's {@code log4j2.xml} into effect. Where a destination in it cannot be opened, or not soon, the
     * flags' destination serves until it can.
     *
     * @param rootLevel takes the place of the file's own
     * @throws IOException if the file cannot be read or is faulty
     */
    public void use(Path path, Optional<Level> rootLevel) throws IOException {
        LogFile file = new LogFile(path, rootLevel, flags, context);
        CompletableFuture<Boolean> tried = new CompletableFuture<>();
        Thread.ofPlatform().name("log-file").daemon().start(() -> keepTrying(file, tried));
        try {
            var _ = tried.get(OPENING.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof IOException fault ? fault : new IOException(path + ": " + e.getCause(), e);
        } catch (TimeoutException | InterruptedException _) {
            tried.complete(false);
            StatusLines.warn(context, path + ": a destination is slow to open; until it does, lines go here");
        }
    }

    private void keepTrying(LogFile file, CompletableFuture<Boolean> tried) {
        try {
            for (boolean first = true; ; first = false) {
                try {
                    file.apply();
                    tried.complete(true);
                    return;
                } catch (LogFile.UnavailableException e) {
                    if (first) {
                        StatusLines.warn(
                                context, e.getMessage() + "; until that destination can be opened, lines go here");
                    }
                    tried.complete(false);
                    Thread.sleep(OPENING);
                }
            }
        } catch (IOException | InterruptedException | RuntimeException e) {
            if (!tried.completeExceptionally(e)) {
                StatusLines.warn(context, "the log's configuration stays as it was: " + e.getMessage());
            }
        }
    }

    /** Writes what is left and closes the destinations, but does not wait long for one that is blocked. */
    public void stop() {
        Safeguards.queuesOf(context.getConfiguration()).forEach(Appender::stop);
        try {
            Thread.ofPlatform().name("log-stop").daemon().start(this::close).join(CLOSING);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
    }

    private void close() {
        context.stop();
        StatusLogger.getLogger().removeListener(status);
    }

    /** A line about the log itself, which no level or limit holds back. */
    static LogEvent notice(String text) {
        return Log4jLogEvent.newBuilder()
                .setLoggerName(Log.class.getName())
                .setLevel(Level.WARN)
                .setMessage(new SimpleMessage(PlainText.message(text)))
                .build();
    }
}
