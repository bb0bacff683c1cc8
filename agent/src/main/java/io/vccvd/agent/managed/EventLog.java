package io.vccvd.agent.managed;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The latest YANG notifications, in a ring. Each reader has its own place in it and reads at its own pace, so a slow
 * one delays nobody: it is told when the ring has overtaken it.
 */
public final class EventLog {
    public static final int CAPACITY = 1 << 17;

    /** A notification, whose content is built for each reader that wants it. */
    public record Entry(Instant time, SchemaNode type, Consumer<Container.Builder> content) {
        public Container body() {
            Container.Builder body = Container.builder(type);
            content.accept(body);
            return body.build();
        }
    }

    private final @Nullable Entry[] ring = new Entry[CAPACITY];
    private final Set<Reader> readers = new HashSet<>();
    private final Instant created = Instant.now();

    private long written;

    public void publish(String notification, Consumer<Container.Builder> content) {
        Entry entry = new Entry(
                Instant.now().truncatedTo(ChronoUnit.MICROS),
                Schema.get().root().notification(notification),
                content);
        List<Reader> overtaken;
        synchronized (this) {
            ring[slot(written++)] = entry;
            readers.forEach(Reader::skipAged);
            overtaken = readers.stream()
                    .filter(reader -> written - reader.position > CAPACITY)
                    .toList();
            overtaken.forEach(Reader::close);
            notifyAll();
        }
        overtaken.forEach(reader -> reader.onOvertaken.run());
    }

    /** Starts reading at the next notification or, for a replay, at the oldest that is kept. */
    public synchronized Reader open(boolean replay, Runnable onOvertaken) {
        Reader reader = new Reader(replay ? Math.max(0, written - CAPACITY) : written, written, onOvertaken);
        readers.add(reader);
        return reader;
    }

    public Instant created() {
        return created;
    }

    private static int slot(long position) {
        return (int) (position % CAPACITY);
    }

    /** One reader's place. */
    public final class Reader implements AutoCloseable {
        private final long liveFrom;
        private final Runnable onOvertaken;
        private long position;

        private Reader(long position, long liveFrom, Runnable onOvertaken) {
            this.position = position;
            this.liveFrom = liveFrom;
            this.onOvertaken = onOvertaken;
        }

        /** A replay starts at the very edge of the ring. What falls off before it is read is simply no longer kept. */
        private void skipAged() {
            if (position < liveFrom) {
                position = Math.max(position, written - CAPACITY);
            }
        }

        /** Whether the next entry is older than the reader. */
        public boolean isReplaying() {
            synchronized (EventLog.this) {
                return isOpen() && position < liveFrom;
            }
        }

        public boolean isOpen() {
            synchronized (EventLog.this) {
                return readers.contains(this);
            }
        }

        /** The next entry, or none if the time passes or the reader is closed first. */
        public Optional<Entry> next(Duration patience) throws InterruptedException {
            long deadline = System.nanoTime() + patience.toNanos();
            synchronized (EventLog.this) {
                while (isOpen() && position == written && deadline - System.nanoTime() > 0) {
                    TimeUnit.NANOSECONDS.timedWait(EventLog.this, deadline - System.nanoTime());
                }
                return isOpen() && position < written ? Optional.ofNullable(ring[slot(position++)]) : Optional.empty();
            }
        }

        @Override
        public void close() {
            synchronized (EventLog.this) {
                readers.remove(this);
                EventLog.this.notifyAll();
            }
        }
    }
}
