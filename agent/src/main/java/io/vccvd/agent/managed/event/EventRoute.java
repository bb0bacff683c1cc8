package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.service.GroupStatus;
import io.vccvd.dataplane.tp.LspStatus;
import io.vccvd.dataplane.tp.PseudowireRoute;
import io.vccvd.dataplane.tp.TraceResult;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/**
 * The one way from the engine to management, for pseudowires, LSPs and peers alike. It takes events off the engine's thread,
 * and hands them to each listener in the order in which they happened. Urgent listeners hear all that waits before the
 * others hear any. When too many events wait, further ones are merged in an {@link EventOverflow}. A listener that throws is
 * logged, and disturbs no other.
 */
public final class EventRoute implements AutoCloseable {
    /** Hears, on the route's thread, what happens. */
    public interface Listener {
        /** A pseudowire is new or was edited, and any events that this caused have been heard. */
        default void configured(ManagedPseudowire pseudowire, PseudowireStatus status) {}

        default void happened(ManagedPseudowire pseudowire, Event event) {}

        /** The engine has found, or no longer finds, that it is cross-connected or that its core is too small. */
        default void findingsChanged(ManagedPseudowire pseudowire) {}

        /** A shelf has begun or ceased to cover it. This also follows {@link #configured} for one that is covered. */
        default void shelved(ManagedPseudowire pseudowire, boolean shelved) {}

        /** Flap damping has begun or ceased to hold its notifications back. */
        default void damped(ManagedPseudowire pseudowire, boolean damped) {}

        /** Shelves may have begun or ceased to cover LSPs and peers. */
        default void shelvesChanged() {}

        /** It has another name, and is otherwise the same. Events that were heard before this may bear either name. */
        default void renamed(ManagedPseudowire pseudowire, String oldName) {}

        /** Nothing more is heard of it after this. */
        default void deleted(ManagedPseudowire pseudowire) {}

        /** Nothing more is heard of it after this. */
        default void deleted(ManagedLsp lsp) {}

        /** An LSP has a new status. {@code before} is empty for its first. */
        default void changed(ManagedLsp lsp, Optional<LspStatus> before, LspStatus after) {}

        /** An LDP session or an L2TP control connection has come up or gone down. */
        default void changed(Peers.Peer peer) {}

        default void traced(ManagedLsp lsp, TraceResult result) {}

        /** A redundancy group is new or was edited, or has another condition or another active member. */
        default void changed(ManagedGroup group, GroupStatus status) {}

        /** A group's frames have moved to another member. The status has that as its last switchover. */
        default void switched(ManagedGroup group, GroupStatus status) {}

        /** Nothing more is heard of it after this. */
        default void deleted(ManagedGroup group) {}

        default void traced(ManagedPseudowire pseudowire, PseudowireRoute route) {}
    }

    /** One event may wait for each so many bytes of heap: three for each pseudowire that the heap has room for. */
    private static final int HEAP_FOR_EACH = 4096;

    private static final Logger LOG = LogManager.getLogger(EventRoute.class);

    /** An offer to this queue takes no lock, so the engine never waits for the route's thread. */
    private final BlockingQueue<Runnable> queue = new LinkedTransferQueue<>();

    /** What the urgent listeners have heard and the others have not. Only the route's thread touches it. */
    private final Queue<Runnable> deferred = new ArrayDeque<>();

    /** Deleted sources, whose last events can be queued after the deletion. Only the route's thread touches it. */
    private final Set<Object> gone = Collections.newSetFromMap(new WeakHashMap<>());

    private final int limit;
    private final AtomicInteger backlog = new AtomicInteger();
    private final EventOverflow overflow = new EventOverflow();
    private final List<Listener> urgentListeners = new CopyOnWriteArrayList<>();
    private final List<Listener> listeners = new CopyOnWriteArrayList<>();
    private final Thread thread = Thread.ofPlatform().name("events").daemon().unstarted(this::run);
    private volatile boolean closed;

    public EventRoute() {
        this((int) Math.min(1_000_000, Runtime.getRuntime().maxMemory() / HEAP_FOR_EACH));
    }

    /** Takes the number of events that may wait before they are merged. */
    public EventRoute(int limit) {
        this.limit = limit;
    }

    public void addListener(Listener listener) {
        listeners.add(listener);
    }

    /** It hears all the events that wait before the others hear one, so that logs and alarms do not hold traps up. */
    public void addUrgentListener(Listener listener) {
        urgentListeners.add(listener);
    }

    public void start() {
        thread.start();
    }

    /** Never waits. A commit's events are not merged, since there are no more of them than entries that it changes. */
    void offer(ManagedEvent event) {
        if (!(event instanceof ManagedEvent.FromEngine mergeable && divert(mergeable))) {
            enqueue(() -> tell(event));
        }
    }

    /** Puts an event in the overflow if too many wait, or if it would overtake one that is there. */
    private boolean divert(ManagedEvent.FromEngine event) {
        if (overflow.join(event)) {
            return true;
        }
        if (backlog.get() < limit) {
            return false;
        }
        EventOverflow.Batch batch = overflow.open(event);
        // The batch stays open until the slower listeners have caught up, which is what bounds the backlog.
        execute(() -> batch.take().forEach(this::tell));
        return true;
    }

    /** Runs something on the route's thread, once every listener has heard the events before it. It never waits. */
    public void execute(Runnable work) {
        enqueue(() -> defer(work));
    }

    private void enqueue(Runnable step) {
        backlog.incrementAndGet();
        queue.add(step);
    }

    private void tell(ManagedEvent event) {
        if (gone.contains(event.source())) {
            return;
        }
        if (event instanceof ManagedEvent.Deletion) {
            gone.add(event.source());
        }
        tellEach(urgentListeners, event::tell);
        defer(() -> tellEach(listeners, event::tell));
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
