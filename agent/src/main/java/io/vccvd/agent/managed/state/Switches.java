package io.vccvd.agent.managed.state;

import io.vccvd.agent.store.Commit;
import io.vccvd.agent.store.SwitchRules;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.Difference;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;

/** Knows every switch by its name and by its segments. Commits write it, after the engine has them, and any thread reads. */
public final class Switches {
    private final Pseudowires pseudowires;
    private final Map<String, ManagedSwitch> byName = new ConcurrentSkipListMap<>();
    private final ConcurrentNavigableMap<Long, ManagedSwitch> bySegment = new ConcurrentSkipListMap<>();
    private final Set<String> looping = ConcurrentHashMap.newKeySet();

    public Switches(Pseudowires pseudowires) {
        this.pseudowires = pseudowires;
    }

    public void committed(Commit commit) {
        for (Difference difference : commit.entries(SwitchRules.LIST)) {
            if (difference.after() instanceof Container entry) {
                put(entry);
            } else {
                forgetSegments(byName.remove(difference.path().key().getFirst()));
            }
        }
        // A rollback can give a segment's name to another pseudowire, and leave the switch's entry as it was.
        for (Difference difference : commit.entries(Pseudowires.LIST)) {
            SwitchRules.switchOf(
                            commit.after().validated(), difference.path().key().getFirst())
                    .ifPresent(this::put);
        }
    }

    private void put(Container entry) {
        List<ManagedPseudowire> segments = SwitchRules.SIDES.stream()
                .map(side -> pseudowires.admitted(entry.text(side)).orElseThrow())
                .toList();
        ManagedSwitch next = new ManagedSwitch(entry.text("name"), segments.getFirst(), segments.getLast());
        ManagedSwitch old = byName.put(next.name(), next);
        segments.forEach(segment -> bySegment.put(segment.index(), next));
        if (!next.equals(old)) {
            forgetSegments(old);
        }
    }

    private void forgetSegments(@Nullable ManagedSwitch old) {
        if (old != null) {
            old.segments().forEach(segment -> bySegment.remove(segment.index(), old));
        }
    }

    /** A live view, in the order of their names. */
    public Collection<ManagedSwitch> all() {
        return Collections.unmodifiableCollection(byName.values());
    }

    public Optional<ManagedSwitch> named(String name) {
        return Optional.ofNullable(byName.get(name));
    }

    /** A live view, with each switch under the pwIndex of both its segments. */
    public NavigableMap<Long, ManagedSwitch> bySegment() {
        return Collections.unmodifiableNavigableMap(bySegment);
    }

    /** Whether packets have lately run out of TTL at a switch. */
    public boolean isLooping(ManagedSwitch one) {
        return looping.contains(one.name());
    }

    public void setLooping(String name, boolean now) {
        var _ = now ? looping.add(name) : looping.remove(name);
    }
}
