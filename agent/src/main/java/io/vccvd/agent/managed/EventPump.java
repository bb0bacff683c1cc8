package io.vccvd.agent.managed;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.PseudowireStatus;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;

/** Takes the engine's events off its thread, and hands them to each listener in the order in which they happened. */
public final class EventPump implements Pseudowires.Listener, AutoCloseable {
    /** Hears, on the pump's thread, what happens to pseudowires. */
    public interface Listener {
        void happened(ManagedPseudowire pseudowire, Event event);

        /** It is new or was edited, and any events that this caused have been heard. */
        default void configured(ManagedPseudowire pseudowire, PseudowireStatus status) {}

        default void deleted(ManagedPseudowire pseudowire) {}
    }

    /** More than this many waiting events means that peers flap faster than management can tell of it. */
    private static final int MAX_BACKLOG = 1_000_000;

    private static final Logger LOG = LogManager.getLogger(EventPump.class);

    /** An offer to this queue takes no lock, so the engine never waits for this thread. */
    private final BlockingQueue<Runnable> queue = new LinkedTransferQueue<>();

    /** What the urgent listeners have heard and the others have not. Only the pump's thread touches it. */
    private final Queue<Runnable> deferred = new ArrayDeque<>();

    private final AtomicInteger backlog = new AtomicInteger();
    private final AtomicLong lost = new AtomicLong();
    private final List<Listener> urgentListeners = new CopyOnWriteArrayList<>();
    private final List<Listener> listeners = new CopyOnWriteArrayList<>();
    private final Thread thread = Thread.ofPlatform().name("events").daemon().unstarted(this::run);
    private volatile @Nullable Pseudowires pseudowires;

    public void addListener(Listener listener) {
        listeners.add(listener);
    }

    /** It hears all the events that wait before the others hear one, so that logs and alarms do not hold traps up. */
    public void addUrgentListener(Listener listener) {
        urgentListeners.add(listener);
    }

    public void start(Pseudowires source) {
        pseudowires = source;
        source.addListener(this);
        thread.start();
    }

    /** Called on the engine's thread. */
    public void offer(Event event) {
        if (backlog.get() >= MAX_BACKLOG) {
            lost.incrementAndGet();
        } else {
            requireNonNull(pseudowires)
                    .sourceOf(event)
                    .ifPresent(source -> enqueue(listener -> listener.happened(source, event)));
        }
    }

    @Override
    public void configured(ManagedPseudowire pseudowire) {
        enqueue(listener -> listener.configured(pseudowire, pseudowire.status()));
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        enqueue(listener -> listener.deleted(pseudowire));
    }

    private void enqueue(Consumer<Listener> call) {
        backlog.incrementAndGet();
        queue.add(() -> {
            urgentListeners.forEach(call);
            deferred.add(() -> listeners.forEach(call));
        });
    }

    /** Runs something on the pump's thread. The engine may call it. */
    public void execute(Runnable work) {
        backlog.incrementAndGet();
        queue.add(() -> deferred.add(work));
    }

    private void run() {
        try {
            while (true) {
                if (deferred.isEmpty() || !queue.isEmpty()) {
                    queue.take().run();
                } else {
                    runDeferred();
                }
            }
        } catch (InterruptedException _) {
            // The agent is stopping.
        }
    }

    private void runDeferred() {
        deferred.remove().run();
        if (backlog.decrementAndGet() == 0 && lost.get() > 0) {
            LOG.warn("{} events were not notified: they came faster than they could be handled", lost.getAndSet(0));
            requireNonNull(pseudowires).byIndex().values().forEach(this::configured);
        }
    }

    @Override
    public void close() {
        thread.interrupt();
    }
}
