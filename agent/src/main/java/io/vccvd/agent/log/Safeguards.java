package io.vccvd.agent.log;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.logging.log4j.core.Appender;
import org.apache.logging.log4j.core.Filter;
import org.apache.logging.log4j.core.appender.AsyncAppender;
import org.apache.logging.log4j.core.appender.rewrite.RewriteAppender;
import org.apache.logging.log4j.core.appender.rewrite.RewritePolicy;
import org.apache.logging.log4j.core.config.AppenderRef;
import org.apache.logging.log4j.core.config.Configuration;
import org.apache.logging.log4j.core.config.LoggerConfig;
import org.apache.logging.log4j.core.filter.CompositeFilter;

/**
 * What is added to every configuration. A line from a logger to an appender passes, in this order:
 *
 * <ol>
 *   <li>{@link LibraryFilter}, before any filter or level of the operator's;
 *   <li>a RewriteAppender, with {@link FloodLimit}, {@link PlainText} and {@link RecentLines};
 *   <li>an AsyncAppender that never waits, with {@link LineQueue} and {@link Losses}.
 * </ol>
 *
 * Each appender has the last two to itself, so one that is stuck holds up no other.
 *
 * @param limit lines of one kind in ten seconds, or 0 for any number
 * @param queueBytes what all the queues may hold together
 * @param patience how long all the queues together may take to empty at the stop
 */
record Safeguards(int limit, int queueBytes, Duration patience, LongSupplier nanoTime) {
    private static final String QUEUE = "queue of ";

    /** Call it when the configuration has its loggers and appenders, and before it starts. */
    void addTo(Configuration configuration) {
        Filter theirs = configuration.getFilter();
        if (theirs == null) {
            configuration.addFilter(new LibraryFilter());
        } else {
            configuration.removeFilter(theirs);
            configuration.addFilter(CompositeFilter.createFilters(new Filter[] {new LibraryFilter(), theirs}));
        }

        Set<LoggerConfig> loggers = Stream.concat(
                        Stream.of(configuration.getRootLogger()), configuration.getLoggers().values().stream())
                .collect(Collectors.toSet());
        Map<String, Appender> writers = new HashMap<>();
        loggers.forEach(logger -> writers.putAll(logger.getAppenders()));
        Map<String, Appender> guards = new HashMap<>();
        writers.forEach((name, writer) -> guards.put(name, guard(writer, configuration, writers.size())));
        for (LoggerConfig logger : loggers) {
            for (String name : new ArrayList<>(logger.getAppenders().keySet())) {
                AppenderRef reference = logger.getAppenderRefs().stream()
                        .filter(one -> one.getRef().equals(name))
                        .findFirst()
                        .orElseGet(() -> referenceTo(name)[0]);
                logger.removeAppender(name);
                logger.addAppender(guards.get(name), reference.getLevel(), reference.getFilter());
            }
        }
    }

    /** The appenders that hold lines not yet written. Stopping one writes them, and takes a limited time. */
    static List<Appender> queuesOf(Configuration configuration) {
        return configuration.getAppenders().values().stream()
                .filter(appender -> appender.getName().startsWith(QUEUE))
                .toList();
    }

    @SuppressWarnings("unchecked") // The builder of AsyncAppender returns its raw type.
    private Appender guard(Appender writer, Configuration configuration, int writers) {
        String name = writer.getName();
        FloodLimit floods = new FloodLimit(limit, nanoTime);
        Losses losses = new Losses(cause -> {
            if (!name.equals(FlagsAppender.NAME)) {
                StatusLines.warn(
                        configuration.getLoggerContext(),
                        "cannot log to the appender " + name + " (" + cause + ")" + Losses.MEANWHILE);
            }
        });
        writer.setHandler(losses.ofWriter());

        Appender queue = AsyncAppender.newBuilder()
                .setName(QUEUE + name)
                .setConfiguration(configuration)
                .setAppenderRefs(referenceTo(name))
                .setBlockingQueueFactory(_ -> new LineQueue(floods, losses, queueBytes / writers))
                .setBlocking(false)
                .setIncludeLocation(true)
                .setShutdownTimeout(Math.max(1, patience.toMillis() / writers))
                .build();
        queue.setHandler(losses.ofQueue());
        configuration.addAppender(queue);

        RewritePolicy plain = new PlainText();
        RewritePolicy noted = event -> RecentLines.OF_PROCESS.keep(plain.rewrite(event));
        Appender guard = RewriteAppender.createAppender(
                "guard of " + name, "true", referenceTo(queue.getName()), configuration, noted, floods);
        guard.setHandler(losses.ofQueue());
        configuration.addAppender(guard);
        return guard;
    }

    private static AppenderRef[] referenceTo(String appender) {
        return new AppenderRef[] {AppenderRef.createAppenderRef(appender, null, null)};
    }
}
