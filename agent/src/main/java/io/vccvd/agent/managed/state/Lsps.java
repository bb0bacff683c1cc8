package io.vccvd.agent.managed.state;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.store.Indexes;
import io.vccvd.dataplane.tp.Lsp;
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

/** Knows every LSP by name and by number. */
public final class Lsps {
    /** The list of LSPs in the schema. */
    public static final String LIST = "mpls-tp/lsp";

    /** Hears of LSPs that have gone. It is called on the committing thread, before the reply. */
    public interface Listener {
        void deleted(ManagedLsp lsp);
    }

    private final List<Listener> listeners = new CopyOnWriteArrayList<>();
    private final ConcurrentNavigableMap<Long, ManagedLsp> byIndex = new ConcurrentSkipListMap<>();

    /** Also holds those that are being created, whose first events come before the commit ends. */
    private final Map<String, ManagedLsp> byName = new ConcurrentHashMap<>();

    public static DataPath pathOf(String name) {
        return DataPath.entry(Schema.get().node(LIST), name);
    }

    public void addListener(Listener listener) {
        listeners.add(listener);
    }

    public Optional<ManagedLsp> named(String name) {
        return admitted(name).filter(lsp -> byIndex.containsKey(lsp.index()));
    }

    /** Like {@link #named}, but also finds one that a commit is still creating. */
    public Optional<ManagedLsp> admitted(String name) {
        return Optional.ofNullable(byName.get(name));
    }

    /** The LSP that an action was called on. */
    public ManagedLsp require(String name) throws DataException {
        return named(name)
                .orElseThrow(() -> DataError.of(ErrorTag.DATA_MISSING, "it does not exist")
                        .at(pathOf(name))
                        .exception());
    }

    /** A live view, in the order of their indexes. */
    public NavigableMap<Long, ManagedLsp> byIndex() {
        return Collections.unmodifiableNavigableMap(byIndex);
    }

    /** Takes in a new or edited LSP before the engine has it. Readers see a new one only after {@link #publish}. */
    public ManagedLsp admit(String name, Indexes indexes, Lsp lsp) {
        return byName.computeIfAbsent(
                name,
                _ -> new ManagedLsp(
                        name,
                        indexes.numberOf(Indexes.Kind.LSP, name),
                        lsp,
                        new ClearableCounters(lsp.counters(), () -> lsp.status().bfdHistory())));
    }

    /** Says that the engine has put an LSP's new configuration into effect. */
    public void publish(ManagedLsp lsp) {
        byIndex.put(lsp.index(), lsp);
    }

    public void remove(String name) {
        ManagedLsp lsp = requireNonNull(byName.remove(name));
        byIndex.remove(lsp.index());
        listeners.forEach(listener -> listener.deleted(lsp));
    }
}
