package io.vccvd.agent.managed;

import io.vccvd.dataplane.pw.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Events that found the pump's queue full. A pseudowire keeps one of each kind, which leads from the state before the
 * first to the state after the last. The engine adds and the pump drains, and neither takes a lock.
 */
final class Overflow {
    private record Pending(ManagedPseudowire source, List<Event> events) {}

    private final ConcurrentNavigableMap<Long, Pending> byIndex = new ConcurrentSkipListMap<>();
    private final ConcurrentNavigableMap<String, Runnable> others = new ConcurrentSkipListMap<>();
    private final AtomicLong surplus = new AtomicLong();

    private boolean isEmpty() {
        return byIndex.isEmpty() && others.isEmpty();
    }

    void add(ManagedPseudowire source, Event event) {
        surplus.incrementAndGet();
        byIndex.merge(source.index(), new Pending(source, List.of(event)), (earlier, latest) -> {
            if (!earlier.source.equals(source)) {
                // That one has been deleted, and its index given again.
                return latest;
            }
            List<Event> events = new ArrayList<>();
            Event merged = event;
            for (Event old : earlier.events) {
                if (old.getClass().equals(event.getClass())) {
                    merged = merge(old, event);
                } else {
                    events.add(old);
                }
            }
            events.add(merged);
            return new Pending(source, events);
        });
    }

    void add(String key, Runnable work) {
        surplus.incrementAndGet();
        others.put(key, work);
    }

    private static Event merge(Event first, Event last) {
        if (first instanceof Event.StatusChanged old) {
            return new Event.StatusChanged(last.status(), old.wasUp());
        } else if (first instanceof Event.BfdChanged old && last instanceof Event.BfdChanged now) {
            return new Event.BfdChanged(now.status(), old.before(), now.bfd());
        } else if (first instanceof Event.FaultsChanged old && old.circuitChanged()) {
            return new Event.FaultsChanged(last.status(), true);
        }
        return last;
    }

    /** Hands over what is there, once through. Returns how many events were merged away. */
    long drain(BiConsumer<ManagedPseudowire, Event> pseudowires, Consumer<Runnable> rest) {
        for (Long index : byIndex.keySet()) {
            Pending pending = byIndex.remove(index);
            if (pending != null) {
                surplus.addAndGet(-pending.events.size());
                pending.events.forEach(event -> pseudowires.accept(pending.source, event));
            }
        }
        for (String key : others.keySet()) {
            Runnable work = others.remove(key);
            if (work != null) {
                surplus.decrementAndGet();
                rest.accept(work);
            }
        }
        return isEmpty() ? surplus.getAndSet(0) : 0;
    }
}
