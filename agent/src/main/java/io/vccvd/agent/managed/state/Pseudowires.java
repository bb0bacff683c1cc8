package io.vccvd.agent.managed.state;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.store.Indexes;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** Knows every pseudowire by name and by number. */
public final class Pseudowires {
    /** The list of pseudowires in the schema. */
    public static final String LIST = "pseudowires/pseudowire";

    public static final String TUNNELS = "tunnels/tunnel";

    /** Hears of pseudowires that have come, changed or gone. It is called on the committing thread, before the reply. */
    public interface Listener {
        /** It is new, or it, its tunnel or its BFD profile was edited. */
        default void configured(ManagedPseudowire pseudowire) {}

        /** It has a new name, which the engine does not know yet. {@link #configured} follows. */
        default void renamed(ManagedPseudowire pseudowire, String oldName) {}

        void deleted(ManagedPseudowire pseudowire);
    }

    private final List<Listener> listeners = new CopyOnWriteArrayList<>();
    private final ConcurrentNavigableMap<Long, ManagedPseudowire> byIndex = new ConcurrentSkipListMap<>();

    /** Also holds those that are being created, whose first events may come before the commit ends. */
    private final Map<String, ManagedPseudowire> byName = new ConcurrentHashMap<>();

    /** Those that a commit is renaming, by the names that the engine may still use. */
    private final Map<String, ManagedPseudowire> byFormerName = new ConcurrentHashMap<>();

    public static DataPath pathOf(String name) {
        return DataPath.entry(Schema.get().node(LIST), name);
    }

    public void addListener(Listener listener) {
        listeners.add(listener);
    }

    public Optional<ManagedPseudowire> named(String name) {
        return admitted(name).filter(pseudowire -> byIndex.containsKey(pseudowire.index()));
    }

    /** Like {@link #named}, but also finds one that a commit is still creating. */
    public Optional<ManagedPseudowire> admitted(String name) {
        return Optional.ofNullable(byName.get(name));
    }

    /** The pseudowire whose status the engine has just published. During a rename, two may bear one name there. */
    public Optional<ManagedPseudowire> sourceOf(PseudowireStatus status) {
        String name = status.config().name();
        return Optional.ofNullable(byFormerName.get(name))
                .filter(renamed -> renamed.status().equals(status))
                .or(() -> admitted(name));
    }

    /** The pseudowire that an action was called on. */
    public ManagedPseudowire require(String name) throws DataException {
        return named(name)
                .orElseThrow(() -> DataError.of(ErrorTag.DATA_MISSING, "it does not exist")
                        .at(pathOf(name))
                        .exception());
    }

    /** A live view, in the order of pwIndex. */
    public NavigableMap<Long, ManagedPseudowire> byIndex() {
        return Collections.unmodifiableNavigableMap(byIndex);
    }

    /** Takes in a new or edited entry before the engine has it. Readers see a new one only after {@link #publish}. */
    public ManagedPseudowire admit(Container entry, Indexes indexes, Pseudowire pseudowire) {
        ManagedPseudowire managed =
                byName.computeIfAbsent(entry.text("name"), _ -> new ManagedPseudowire(entry, indexes, pseudowire));
        managed.configure(entry);
        return managed;
    }

    /** Gives pseudowires new names, all at once, before the engine has them. The keys are the old names. */
    public void rename(Map<String, String> renames) {
        Map<String, ManagedPseudowire> renamed = new HashMap<>();
        renames.keySet().forEach(old -> renamed.put(old, requireNonNull(byName.get(old))));
        byFormerName.putAll(renamed);
        renamed.forEach((old, pseudowire) -> {
            pseudowire.rename(requireNonNull(renames.get(old)));
            byName.put(pseudowire.name(), pseudowire);
            byName.remove(old, pseudowire);
        });
        renamed.forEach((old, pseudowire) -> listeners.forEach(listener -> listener.renamed(pseudowire, old)));
    }

    /** Says that the engine uses the new names. */
    public void forgetFormerNames() {
        byFormerName.clear();
    }

    /** Says that the engine has put a pseudowire's new configuration into effect. */
    public void publish(ManagedPseudowire pseudowire) {
        pseudowire.publish();
        byIndex.put(pseudowire.index(), pseudowire);
        listeners.forEach(listener -> listener.configured(pseudowire));
    }

    public void remove(String name) {
        ManagedPseudowire pseudowire = requireNonNull(byName.remove(name));
        byIndex.remove(pseudowire.index());
        listeners.forEach(listener -> listener.deleted(pseudowire));
    }
}
