package io.vccvd.agent.log;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.Logger;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.LoggerContext;
import org.apache.logging.log4j.core.appender.AbstractAppender;
import org.apache.logging.log4j.core.config.Property;

/** A log with a context of its own, whose flags' destination is a list. */
final class TestLog implements AutoCloseable {
    final List<String> written = new CopyOnWriteArrayList<>();
    final AtomicLong clock = new AtomicLong();
    final LoggerContext context = new LoggerContext("test");
    final Log log;
    final Logger ours;

    /** The consumer is given each line before it is written, and may block or throw. */
    TestLog(int limit, int queueBytes, Consumer<String> first) {
        log = Log.start(
                context,
                new Flags(
                        _ -> new AbstractAppender(FlagsAppender.NAME, null, null, true, Property.EMPTY_ARRAY) {
                            @Override
                            public void append(LogEvent line) {
                                first.accept(line.getMessage().getFormattedMessage());
                                written.add(line.getMessage().getFormattedMessage());
                            }
                        },
                        Level.INFO,
                        new Safeguards(limit, queueBytes, Duration.ofMinutes(1), clock::get)));
        ours = context.getLogger("io.vccvd.test");
    }

    @Override
    public void close() {
        log.stop();
    }
}
