package io.vccvd.agent.managed;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.store.Commit;
import io.vccvd.agent.store.Indexes;
import io.vccvd.dataplane.engine.Change;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.dataplane.engine.PreparedChange;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.tp.Encapsulation;
import io.vccvd.dataplane.tp.Lsp;
import io.vccvd.dataplane.tp.LspListener;
import io.vccvd.dataplane.tp.LspStatus;
import io.vccvd.dataplane.tp.MplsTpConfig;
import io.vccvd.dataplane.tp.TraceRequest;
import io.vccvd.dataplane.tp.TraceResult;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import java.util.ArrayList;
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
import java.util.function.Consumer;

/** Knows every LSP by name and by number, and passes the engine's news of them on. */
public final class Lsps {
    /** The list of LSPs in the schema. */
    public static final String LIST = "mpls-tp/lsp";

    /** Hears, on the thread of the {@link EventPump}, what happens to LSPs. */
    public interface Listener {
        /** There is no status before the first. */
        default void changed(ManagedLsp lsp, Optional<LspStatus> before, LspStatus after) {}

        default void traced(ManagedLsp lsp, TraceResult result) {}

        void deleted(ManagedLsp lsp);
    }

    private final Engine engine;
    private final EventPump events;
    private final List<Listener> listeners = new CopyOnWriteArrayList<>();
    private final ConcurrentNavigableMap<Long, ManagedLsp> byIndex = new ConcurrentSkipListMap<>();

    /** Also holds those that are being created, whose first news comes before the commit ends. */
    private final Map<String, ManagedLsp> byName = new ConcurrentHashMap<>();

    /** The status that the listeners last heard of each. Only the pump's thread touches it. */
    private final Map<ManagedLsp, LspStatus> heard = new HashMap<>();

    Lsps(Engine engine, EventPump events) {
        this.engine = engine;
        this.events = events;
        engine.addLspListener(new LspListener() {
            @Override
            public void changed(Lsp lsp, Optional<LspStatus> before, LspStatus after) {
                tell(lsp, "status", managed -> {
                    // The pump leaves statuses out when it overflows.
                    Optional<LspStatus> last = Optional.ofNullable(heard.put(managed, after));
                    EventPump.tellEach(listeners, listener -> listener.changed(managed, last, after));
                });
            }

            @Override
            public void traced(Lsp lsp, TraceResult result) {
                tell(
                        lsp,
                        "trace",
                        managed -> EventPump.tellEach(listeners, listener -> listener.traced(managed, result)));
            }
        });
    }

    private void tell(Lsp lsp, String kind, Consumer<ManagedLsp> news) {
        ManagedLsp managed = byName.get(lsp.status().config().name());
        if (managed != null) {
            events.offer("lsp " + kind + " " + managed.name(), () -> {
                if (managed.equals(byName.get(managed.name()))) {
                    news.accept(managed);
                }
            });
        }
    }

    public void addListener(Listener listener) {
        listeners.add(listener);
    }

    public Optional<ManagedLsp> named(String name) {
        return Optional.ofNullable(byName.get(name)).filter(lsp -> byIndex.containsKey(lsp.index()));
    }

    /** The LSP that an action was called on. */
    ManagedLsp require(String name) throws DataException {
        return named(name)
                .orElseThrow(() -> DataError.of(ErrorTag.DATA_MISSING, "it does not exist")
                        .at(pathOf(name))
                        .exception());
    }

    static DataPath pathOf(String name) {
        return DataPath.entry(Schema.get().node(LIST), name);
    }

    /** A live view, in the order of their indexes. */
    public NavigableMap<Long, ManagedLsp> byIndex() {
        return Collections.unmodifiableNavigableMap(byIndex);
    }

    /** Starts a trace, and returns what cancels it. The listener is called on the engine's thread. */
    public Runnable trace(ManagedLsp lsp, TraceRequest request, TraceResult.Listener listener) {
        return engine.trace(lsp.lsp(), request, listener);
    }

    Runnable ping(ManagedLsp lsp, PingRequest request, Encapsulation encapsulation, int ttl, Pinger.Listener listener) {
        return engine.ping(lsp.lsp(), request, encapsulation, ttl, listener);
    }

    /** Adds what a commit does to MPLS-TP to a change. */
    void plan(Commit commit, Change change) {
        Optional<MplsTpConfig> node = LspSettings.node(commit.after().root());
        if (!node.equals(LspSettings.node(commit.before().root()))) {
            change.setMplsTp(node);
        }
        for (Difference lsp : commit.entries(LIST)) {
            var _ = lsp.after() instanceof Container entry
                    ? change.put(LspSettings.lsp(entry))
                    : change.removeLsp(lsp.path().key().getFirst());
        }
    }

    /** Gets ready for a change to be applied, and returns what to run once it has been. */
    Runnable expect(Commit commit, PreparedChange prepared) {
        List<ManagedLsp> configured = new ArrayList<>();
        List<ManagedLsp> deleted = new ArrayList<>();
        for (Difference difference : commit.entries(LIST)) {
            String name = difference.path().key().getFirst();
            if (difference.after() == null) {
                deleted.add(requireNonNull(byName.remove(name)));
            } else {
                Lsp lsp = prepared.lsp(name);
                configured.add(byName.computeIfAbsent(
                        name,
                        _ -> new ManagedLsp(
                                name,
                                commit.after().indexes().numberOf(Indexes.Kind.LSP, name),
                                lsp,
                                new ClearableCounters(
                                        lsp.counters(), () -> lsp.status().bfdHistory()))));
            }
        }
        deleted.forEach(lsp -> byIndex.remove(lsp.index()));
        return () -> {
            configured.forEach(lsp -> byIndex.put(lsp.index(), lsp));
            deleted.forEach(lsp -> events.execute(() -> {
                heard.remove(lsp);
                EventPump.tellEach(listeners, listener -> listener.deleted(lsp));
            }));
        };
    }
}
