package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.event.ManagedEvent.FromEngine;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/**
 * The events that found the route's backlog full. Each source has one batch, with one event of each kind, so the last that
 * is heard of anything is still true. Only the engine touches the map, and the route's thread takes a batch with one atomic
 * step, so the engine never waits for that thread.
 */
final class EventOverflow {
    private static final Logger LOG = LogManager.getLogger(EventOverflow.class);

    private final Map<Object, Batch> batches = new ConcurrentHashMap<>();
    private final AtomicInteger waiting = new AtomicInteger();
    private final AtomicLong merged = new AtomicLong();

    /** Adds an event to its source's batch, if that has one waiting, and says whether it did. */
    boolean join(FromEngine event) {
        if (waiting.get() == 0) {
            if (!batches.isEmpty()) {
                batches.clear();
            }
            return false;
        }
        Batch batch = batches.get(event.source());
        return batch != null && batch.add(event);
    }

    /** Starts a batch, which later events of the same source join until it is taken. */
    Batch open(FromEngine event) {
        Batch batch = new Batch(event);
        waiting.incrementAndGet();
        batches.put(event.source(), batch);
        return batch;
    }

    /** One source's events, in the order in which the latest of each kind happened. */
    final class Batch {
        /** Empty once it has been taken. */
        private final AtomicReference<List<FromEngine>> events;

        private Batch(FromEngine first) {
            events = new AtomicReference<>(List.of(first));
        }

        private boolean add(FromEngine event) {
            List<FromEngine> before = events.get();
            List<FromEngine> after = new ArrayList<>();
            FromEngine latest = event;
            for (FromEngine earlier : before) {
                if (earlier.kind().equals(event.kind())) {
                    latest = event.since(earlier);
                } else {
                    after.add(earlier);
                }
            }
            after.add(latest);
            if (before.isEmpty() || !events.compareAndSet(before, after)) {
                return false;
            }
            merged.addAndGet(before.size() + 1L - after.size());
            return true;
        }

        List<FromEngine> take() {
            List<FromEngine> taken = events.getAndSet(List.of());
            long count = waiting.decrementAndGet() == 0 ? merged.getAndSet(0) : 0;
            if (count > 0) {
                LOG.warn("{} events were merged with later ones: they came faster than they were handled", count);
            }
            return taken;
        }
    }
}
