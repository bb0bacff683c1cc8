package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.shelf.Coverage;
import io.vccvd.agent.managed.shelf.Shelves;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.pw.PseudowireStatus;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/** Turns changes of the shelves into events on the route, on whose thread it keeps its state. */
public final class ShelfEvents implements EventRoute.Listener {
    private final EventRoute route;
    private final Shelves shelves;
    private final Alarms alarms;
    private final AtomicBoolean due = new AtomicBoolean();

    /** Every pseudowire, in the order of their creation, and whether it was last said to be shelved. */
    private final Map<ManagedPseudowire, Boolean> said = new LinkedHashMap<>();

    public ShelfEvents(EventRoute route, Shelves shelves, Alarms alarms) {
        this.route = route;
        this.shelves = shelves;
        this.alarms = alarms;
    }

    /** Says, from any thread, that the shelves or what they cover may have changed. */
    public void stir() {
        if (!due.getAndSet(true)) {
            route.execute(this::compare);
        }
    }

    private void compare() {
        due.set(false);
        Coverage coverage = shelves.coverage();
        said.replaceAll((pseudowire, before) -> {
            boolean now = coverage.covers(pseudowire);
            if (now != before) {
                route.offer(new ManagedEvent.PseudowireShelved(pseudowire, now));
            }
            return now;
        });
        route.offer(new ManagedEvent.ShelvesChanged(shelves));
        alarms.reconsiderAll();
    }

    @Override
    public void configured(ManagedPseudowire pseudowire, PseudowireStatus status) {
        boolean now = shelves.coverage().covers(pseudowire);
        if (Boolean.TRUE.equals(said.put(pseudowire, now)) || now) {
            route.offer(new ManagedEvent.PseudowireShelved(pseudowire, now));
            alarms.reconsider(new Resource.Service(pseudowire));
        }
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        said.remove(pseudowire);
    }
}
