package io.vccvd.agent.managed.state;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.store.GroupRules;
import io.vccvd.agent.store.Indexes;
import io.vccvd.dataplane.service.RedundancyGroup;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** Knows every redundancy group by name and by number. */
public final class Groups {
    /** Hears of groups that have come, changed or gone. It is called on the committing thread, before the reply. */
    public interface Listener {
        void configured(ManagedGroup group);

        void deleted(ManagedGroup group);
    }

    private final List<Listener> listeners = new CopyOnWriteArrayList<>();
    private final ConcurrentNavigableMap<Long, ManagedGroup> byIndex = new ConcurrentSkipListMap<>();

    /** Also holds those that are being created. */
    private final Map<String, ManagedGroup> byName = new ConcurrentHashMap<>();

    public static DataPath pathOf(String name) {
        return DataPath.entry(Schema.get().node(GroupRules.LIST), name);
    }

    public void addListener(Listener listener) {
        listeners.add(listener);
    }

    public Optional<ManagedGroup> named(String name) {
        return Optional.ofNullable(byName.get(name)).filter(ManagedGroup::isRunning);
    }

    /** The group that an action was called on. */
    public ManagedGroup require(String name) throws DataException {
        return named(name)
                .orElseThrow(() -> DataError.of(ErrorTag.DATA_MISSING, "it does not exist")
                        .at(pathOf(name))
                        .exception());
    }

    /** A live view, in the order of their indexes. */
    public NavigableMap<Long, ManagedGroup> byIndex() {
        return Collections.unmodifiableNavigableMap(byIndex);
    }

    /** Takes in a new or edited group before the engine has it. Readers see a new one only after {@link #publish}. */
    public ManagedGroup admit(String name, Indexes indexes, RedundancyGroup running, List<ManagedPseudowire> members) {
        ManagedGroup group = byName.computeIfAbsent(
                name, _ -> new ManagedGroup(name, indexes.numberOf(Indexes.Kind.GROUP, name), running));
        release(group, members);
        group.setPseudowires(members);
        members.forEach(member -> member.join(group));
        return group;
    }

    /** Says that the engine has put a group's new configuration into effect. */
    public void publish(ManagedGroup group) {
        group.setRunning(true);
        byIndex.put(group.index(), group);
        listeners.forEach(listener -> listener.configured(group));
    }

    public void remove(String name) {
        ManagedGroup group = requireNonNull(byName.remove(name));
        group.setRunning(false);
        byIndex.remove(group.index());
        release(group, List.of());
        listeners.forEach(listener -> listener.deleted(group));
    }

    /** Within one commit, another group may have taken a member over already. */
    private static void release(ManagedGroup group, List<ManagedPseudowire> staying) {
        group.pseudowires().stream()
                .filter(member -> !staying.contains(member) && member.group().equals(Optional.of(group)))
                .forEach(member -> member.join(null));
    }
}
