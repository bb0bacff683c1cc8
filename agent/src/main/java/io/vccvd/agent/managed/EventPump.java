package io.vccvd.agent.managed;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.PseudowireStatus;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Takes the engine's events off its thread, and hands them to each listener in the order in which they happened. When too
 * many wait, further ones are merged in an {@link Overflow}, so the last that is heard of anything is still true. A listener
 * that throws is logged, and disturbs no other.
 */
public final class EventPump implements Pseudowires.Listener, AutoCloseable {
    /** Hears, on the pump's thread, what happens to pseudowires. */
    public interface Listener {
        void happened(ManagedPseudowire pseudowire, Event event);

        /** It is new or was edited, and any events that this caused have been heard. */
        default void configured(ManagedPseudowire pseudowire, PseudowireStatus status) {}

        /** Nothing more is heard of it after this. */
        default void deleted(ManagedPseudowire pseudowire) {}
    }

    /** One event may wait for each so many bytes of heap: three for each pseudowire that the heap has room for. */
    private static final int HEAP_FOR_EACH = 4096;

    private static final Logger LOG = LogManager.getLogger(EventPump.class);

    /** An offer to this queue takes no lock, so the engine never waits for this thread. */
    private final BlockingQueue<Runnable> queue = new LinkedTransferQueue<>();

    /** What the urgent listeners have heard and the others have not. Only the pump's thread touches it. */
    private final Queue<Runnable> deferred = new ArrayDeque<>();

    /** The engine's last events can be queued after the deletion. Only the pump's thread touches it. */
    private final Set<ManagedPseudowire> gone = Collections.newSetFromMap(new WeakHashMap<>());

    private final int limit;
    private final AtomicInteger backlog = new AtomicInteger();
    private final Overflow overflow = new Overflow();
    private final AtomicBoolean drainWaits = new AtomicBoolean();
    private final AtomicInteger unfinishedDrains = new AtomicInteger();
    private final List<Listener> urgentListeners = new CopyOnWriteArrayList<>();
    private final List<Listener> listeners = new CopyOnWriteArrayList<>();
    private final Thread thread = Thread.ofPlatform().name("events").daemon().unstarted(this::run);
    private volatile @Nullable Pseudowires pseudowires;
    private volatile boolean closed;

    public EventPump() {
        this((int) Math.min(1_000_000, Runtime.getRuntime().maxMemory() / HEAP_FOR_EACH));
    }

    /** Takes the number of events that may wait before they are merged. */
    public EventPump(int limit) {
        this.limit = limit;
    }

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
        requireNonNull(pseudowires).sourceOf(event).ifPresent(source -> {
            if (isOverflowing()) {
                overflow.add(source, event);
                drainLater();
            } else {
                enqueue(() -> tell(source, listener -> listener.happened(source, event)));
            }
        });
    }

    /**
     * Runs work that tells the state of something else than a pseudowire. If too much waits, only the latest with each key
     * is run. Called on the engine's thread.
     */
    public void offer(String key, Runnable work) {
        if (isOverflowing()) {
            overflow.add(key, work);
            drainLater();
        } else {
            execute(work);
        }
    }

    /** Nothing overtakes what has overflowed. */
    private boolean isOverflowing() {
        return backlog.get() >= limit || unfinishedDrains.get() > 0;
    }

    private void drainLater() {
        if (drainWaits.compareAndSet(false, true)) {
            unfinishedDrains.incrementAndGet();
            execute(this::drain);
        }
    }

    private void drain() {
        drainWaits.set(false);
        try {
            long merged = overflow.drain(
                    (source, event) -> tell(source, listener -> listener.happened(source, event)), this::defer);
            if (merged > 0) {
                LOG.warn("{} events were merged with later ones: they came faster than they were handled", merged);
            }
        } finally {
            unfinishedDrains.decrementAndGet();
        }
    }

    @Override
    public void configured(ManagedPseudowire pseudowire) {
        enqueue(() -> tell(pseudowire, listener -> listener.configured(pseudowire, pseudowire.status())));
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        enqueue(() -> {
            gone.add(pseudowire);
            tell(listener -> listener.deleted(pseudowire));
        });
    }

    /** Runs something on the pump's thread. The engine may call it. */
    public void execute(Runnable work) {
        enqueue(() -> defer(work));
    }

    private void enqueue(Runnable step) {
        backlog.incrementAndGet();
        queue.add(step);
    }

    private void tell(ManagedPseudowire source, Consumer<Listener> call) {
        if (!gone.contains(source)) {
            tell(call);
        }
    }

    private void tell(Consumer<Listener> call) {
        tellEach(urgentListeners, call);
        defer(() -> tellEach(listeners, call));
    }

    private void defer(Runnable work) {
        backlog.incrementAndGet();
        deferred.add(work);
    }

    /** Calls every listener, whatever one of them throws. */
    static <L> void tellEach(List<L> listeners, Consumer<L> call) {
        for (L listener : listeners) {
            try {
                call.accept(listener);
            } catch (RuntimeException | Error e) {
                LOG.error("{} failed on an event", listener.getClass().getSimpleName(), e);
            }
        }
    }

    private void run() {
        while (!closed) {
            try {
                Runnable next = deferred.isEmpty() || !queue.isEmpty() ? queue.take() : deferred.remove();
                backlog.decrementAndGet();
                next.run();
            } catch (InterruptedException _) {
                // The agent is stopping.
            } catch (RuntimeException | Error e) {
                LOG.error("an event could not be handled", e);
            }
        }
    }

    @Override
    public void close() {
        closed = true;
        thread.interrupt();
    }
}
