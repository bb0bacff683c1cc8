package io.vccvd.agent.snmp.notify;

import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.time.Clock;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/**
 * Keeps the open subjects of a {@link Told} in the state directory, while there are targets. No notification waits for the
 * disk, and the agent runs without the file.
 */
final class ToldFile implements AutoCloseable {
    /** The file, or a test's stand-in. */
    interface Storage {
        String read() throws IOException;

        void write(String text) throws IOException;
    }

    private static final String NAME = "notified";
    private static final Logger LOG = LogManager.getLogger(ToldFile.class);
    private static final Duration SPACING = Duration.ofSeconds(1);

    final Told told;

    private final Storage storage;
    private final Clock clock;
    private final AtomicBoolean changed = new AtomicBoolean();
    private final AtomicBoolean writing = new AtomicBoolean();
    private volatile boolean wanted;
    private boolean failing;
    private boolean closed;

    ToldFile(Storage storage, Clock clock, boolean restarted) {
        this.storage = storage;
        this.clock = clock.onThread("notifier-file");
        told = new Told(read(storage), restarted, () -> {
            changed.set(true);
            schedule();
        });
    }

    static Storage in(StateDirectory directory) {
        return new Storage() {
            @Override
            public String read() throws IOException {
                return directory.read(NAME).orElse("");
            }

            @Override
            public void write(String text) throws IOException {
                directory.write(NAME, text);
            }
        };
    }

    private static String read(Storage storage) {
        try {
            return storage.read();
        } catch (IOException e) {
            LOG.warn("alarms that ended while the agent was stopped will not be cleared at targets: {}", e.toString());
            return "";
        }
    }

    void setWanted(boolean hasTargets) {
        wanted = hasTargets;
        schedule();
    }

    /** Tries a write that failed again and, if targets have all that was told, drops what is no longer raised. */
    void tidy(boolean allKnown) {
        if (allKnown && told.closeCleared()) {
            changed.set(true);
        }
        schedule();
    }

    /** The first change is written at once, and those that follow it after a pause. */
    private void schedule() {
        if (wanted && changed.get() && writing.compareAndSet(false, true)) {
            clock.execute(() -> {
                boolean written = write();
                clock.after(SPACING, () -> {
                    writing.set(false);
                    if (written) {
                        schedule();
                    }
                });
            });
        }
    }

    private synchronized boolean write() {
        try {
            if (!closed && wanted && changed.getAndSet(false)) {
                storage.write(Told.toText(told.open()));
                failing = false;
            }
        } catch (IOException | RuntimeException e) {
            changed.set(true);
            if (!failing) {
                LOG.warn("cannot note which alarms targets have been told of: {}", e.getMessage());
            }
            failing = true;
        }
        return !failing;
    }

    @Override
    public synchronized void close() {
        write();
        closed = true;
    }
}
