package io.vccvd.agent.managed.event;

import static java.util.Objects.requireNonNull;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The latest YANG notifications, in a ring that is bounded in entries and in bytes. Each reader has its own place in it
 * and no queue, so a slow one holds nothing and delays nobody: it is told when the ring has overtaken it.
 */
public final class EventStream {
    public static final int CAPACITY = 1 << 17;

    private static final Logger LOG = LogManager.getLogger(EventStream.class);

    /** A notification. */
    public static final class Entry {
        /** The entry, its time, and the header of its array. */
        private static final int OVERHEAD_BYTES = 88;

        private final Instant time;
        private final SchemaNode type;
        private final byte[] content;

        private Entry(Instant time, Container body) {
            this.time = time;
            type = body.schema();
            content = PackedBody.pack(body);
        }

        public Instant time() {
            return time;
        }

        public SchemaNode type() {
            return type;
        }

        public Container body() {
            return PackedBody.unpack(type, content);
        }

        private int bytes() {
            return OVERHEAD_BYTES + content.length;
        }
    }

    private final @Nullable Entry[] ring = new Entry[CAPACITY];
    private final Set<Reader> readers = new HashSet<>();
    private final InstantSource date;
    private final long maxBytes;
    private final Instant created;

    private long oldest;
    private long written;
    private long bytes;

    public EventStream() {
        this(InstantSource.system());
    }

    /** A log of a sixteenth of the heap, and of 32 MiB at most. */
    public EventStream(InstantSource date) {
        this(date, Math.min(Runtime.getRuntime().maxMemory() / 16, 32 << 20));
    }

    EventStream(InstantSource date, long maxBytes) {
        this.date = date;
        this.maxBytes = maxBytes;
        created = date.instant();
    }

    /** A notification that cannot be built is logged and left out, so that whoever publishes it carries on. */
    public void publish(String notification, Consumer<Container.Builder> content) {
        Container.Builder body = Container.builder(Schema.get().root().notification(notification));
        try {
            content.accept(body);
        } catch (RuntimeException e) {
            LOG.error("the notification {} is lost", notification, e);
            return;
        }
        append(new Entry(date.instant().truncatedTo(ChronoUnit.MICROS), body.build()));
    }

    private void append(Entry entry) {
        List<Reader> overtaken;
        synchronized (this) {
            bytes += entry.bytes();
            while (oldest < written && (written - oldest == CAPACITY || bytes > maxBytes)) {
                Entry gone = requireNonNull(ring[slot(oldest)]);
                ring[slot(oldest++)] = null;
                bytes -= gone.bytes();
            }
            ring[slot(written++)] = entry;
            readers.forEach(Reader::skipAged);
            overtaken =
                    readers.stream().filter(reader -> reader.position < oldest).toList();
            overtaken.forEach(Reader::close);
            notifyAll();
        }
        overtaken.forEach(reader -> reader.onOvertaken.run());
    }

    /** Starts reading at the next notification or, for a replay, at the oldest that is kept. */
    public synchronized Reader open(boolean replay, Runnable onOvertaken) {
        Reader reader = new Reader(replay ? oldest : written, written, onOvertaken);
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
                position = Math.clamp(oldest, position, liveFrom);
            }
        }

        /** Whether the next entry is older than the reader. */
        public boolean isReplaying() {
            synchronized (EventStream.this) {
                return isOpen() && position < liveFrom;
            }
        }

        public boolean isOpen() {
            synchronized (EventStream.this) {
                return readers.contains(this);
            }
        }

        /** The next entry, or none if the time passes or the reader is closed first. */
        public Optional<Entry> next(Duration patience) throws InterruptedException {
            long deadline = System.nanoTime() + patience.toNanos();
            synchronized (EventStream.this) {
                while (isOpen() && position == written && deadline - System.nanoTime() > 0) {
                    TimeUnit.NANOSECONDS.timedWait(EventStream.this, deadline - System.nanoTime());
                }
                return isOpen() && position < written ? Optional.ofNullable(ring[slot(position++)]) : Optional.empty();
            }
        }

        @Override
        public void close() {
            synchronized (EventStream.this) {
                readers.remove(this);
                EventStream.this.notifyAll();
            }
        }
    }
}
