package io.vccvd.agent.managed;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.store.Commit;
import io.vccvd.dataplane.engine.Change;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.dataplane.engine.PreparedChange;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** Knows every pseudowire by name and by number, and the tunnels that they ride. */
public final class Pseudowires {
    /** The list of pseudowires in the schema. */
    public static final String LIST = "pseudowires/pseudowire";

    public static final String TUNNELS = "tunnels/tunnel";

    /** Hears, on the committing thread, of pseudowires that have come, changed or gone. */
    public interface Listener {
        /** It is new, or it or its tunnel was edited. */
        void configured(ManagedPseudowire pseudowire);

        void deleted(ManagedPseudowire pseudowire);
    }

    private final Engine engine;
    private final List<Listener> listeners = new CopyOnWriteArrayList<>();
    private final ConcurrentNavigableMap<Long, ManagedPseudowire> byIndex = new ConcurrentSkipListMap<>();

    /** Also holds those that are being created, whose first events may come before the commit ends. */
    private final Map<String, ManagedPseudowire> byName = new ConcurrentHashMap<>();

    public Pseudowires(Engine engine) {
        this.engine = engine;
    }

    public void addListener(Listener listener) {
        listeners.add(listener);
    }

    public Optional<ManagedPseudowire> named(String name) {
        return Optional.ofNullable(byName.get(name)).filter(pseudowire -> byIndex.containsKey(pseudowire.index()));
    }

    /** The pseudowire that an action was called on. */
    ManagedPseudowire require(String name) throws DataException {
        return named(name)
                .orElseThrow(() -> DataError.of(ErrorTag.DATA_MISSING, "it does not exist")
                        .at(pathOf(name))
                        .exception());
    }

    static DataPath pathOf(String name) {
        return DataPath.entry(Schema.get().node(LIST), name);
    }

    Optional<ManagedPseudowire> sourceOf(Event event) {
        return Optional.ofNullable(byName.get(event.status().config().name()));
    }

    /** A live view, in the order of pwIndex. */
    public NavigableMap<Long, ManagedPseudowire> byIndex() {
        return Collections.unmodifiableNavigableMap(byIndex);
    }

    /** Every discard since the start. */
    public Counters totals() {
        return engine.totals();
    }

    public boolean isTunnelUp(String name) {
        return engine.isTunnelUp(name);
    }

    public Peers peers() {
        return engine.peers();
    }

    /** Starts a ping, and returns what cancels it. The listener is called on the engine's thread. */
    public Runnable ping(ManagedPseudowire pseudowire, PingRequest request, Pinger.Listener listener) {
        return engine.ping(pseudowire.pseudowire(), request, listener);
    }

    public void reset(ManagedPseudowire pseudowire) {
        engine.reset(pseudowire.pseudowire());
    }

    /** Adds what a commit does to tunnels and pseudowires to a change. */
    void plan(Commit commit, Change change) {
        for (Difference tunnel : commit.entries(TUNNELS)) {
            var _ = tunnel.after() instanceof Container entry
                    ? change.put(EngineConfig.tunnel(entry))
                    : change.removeTunnel(nameOf(tunnel));
        }
        for (Difference pseudowire : commit.entries(LIST)) {
            var _ = pseudowire.after() instanceof Container entry
                    ? change.put(EngineConfig.pseudowire(entry))
                    : change.removePseudowire(nameOf(pseudowire));
        }
    }

    /** Gets ready for a change to be applied, and returns what to run once it has been. */
    Runnable expect(Commit commit, PreparedChange prepared) {
        Set<ManagedPseudowire> configured = new LinkedHashSet<>();
        for (Difference difference : commit.entries(LIST)) {
            String name = nameOf(difference);
            if (difference.after() instanceof Container entry) {
                ManagedPseudowire pseudowire = byName.computeIfAbsent(
                        name, _ -> new ManagedPseudowire(entry, commit.after().indexes(), prepared.pseudowire(name)));
                pseudowire.configure(entry);
                configured.add(pseudowire);
            } else {
                ManagedPseudowire pseudowire = requireNonNull(byName.remove(name));
                byIndex.remove(pseudowire.index());
                listeners.forEach(listener -> listener.deleted(pseudowire));
            }
        }
        List<SchemaNode> tunnelLeaf = List.of(Schema.get().node(LIST + "/tunnel"));
        for (Difference tunnel : commit.entries(TUNNELS)) {
            commit.after()
                    .validated()
                    .index()
                    .holders(tunnelLeaf, tunnel.path().key())
                    .forEach(rider ->
                            configured.add(requireNonNull(byName.get(rider.key().getFirst()))));
        }
        return () -> configured.forEach(pseudowire -> {
            byIndex.put(pseudowire.index(), pseudowire);
            listeners.forEach(listener -> listener.configured(pseudowire));
        });
    }

    private static String nameOf(Difference entry) {
        return entry.path().key().getFirst();
    }
}
