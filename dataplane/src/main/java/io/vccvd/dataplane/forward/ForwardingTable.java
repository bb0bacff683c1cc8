package io.vccvd.dataplane.forward;

import io.netty.util.collection.IntObjectHashMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Says what becomes of each label, L2TPv3 session and attachment circuit.
 *
 * <p>Each pseudowire and each LSP has a {@link Writer}, through which it replaces all its entries in one write. No packet
 * sees half of a write, since writes and packets are handled on the same thread.
 */
public final class ForwardingTable {
    /** Follows the table, for example to keep a copy of it. */
    public interface Reader {
        /** Hears of one write. An entry that was replaced, perhaps by another writer's, is among the removed. */
        void written(List<Entry> removed, List<Entry> added);
    }

    /** What one write has changed so far. */
    private record Write(List<Entry> removed, List<Entry> added) {}

    private final LabelMap byLabel = new LabelMap();
    private final IntObjectHashMap<Entry.L2tpSession> bySession = new IntObjectHashMap<>();

    /** The entries whose key another writer holds, latest last. It is nearly always empty. */
    private final Map<Key, List<Entry>> waiting = new HashMap<>();

    private final Neighbours neighbours = new Neighbours();
    private final List<Reader> readers = new ArrayList<>();
    private LabelHook labelHook = (_, _, _, _, _) -> {};

    /** A writer that has no entries yet. */
    public Writer newWriter() {
        return new Writer();
    }

    /** The reader hears of each write from now on, so one that keeps a copy must be added before the first. */
    public void addReader(Reader reader) {
        readers.add(reader);
    }

    public Optional<Entry> find(Key key) {
        return Optional.ofNullable(
                switch (key) {
                    case Key.Label(int value) -> byLabel.get(value);
                    case Key.Session(int id) -> bySession.get(id);
                    case Key.Circuit(CircuitPort port, int vlan) -> port.entry(vlan);
                });
    }

    /** The tunnels from which LSPs' packets are taken. */
    public Neighbours neighbours() {
        return neighbours;
    }

    /** Says who is shown the MPLS packets that the table does not decide. */
    public void setLabelHook(LabelHook hook) {
        labelHook = hook;
    }

    boolean hasLspLabels() {
        return byLabel.hasLspLabels();
    }

    boolean hasFlowLabels() {
        return byLabel.hasFlowLabels();
    }

    LabelHook labelHook() {
        return labelHook;
    }

    @Nullable
    Entry label(int label) {
        return byLabel.get(label);
    }

    Entry.@Nullable L2tpSession session(int id) {
        return bySession.get(id);
    }

    /** Enters an entry whose key is new to its writer. */
    private void claim(Entry entry, Write write) {
        Entry holder = find(entry.key()).orElse(null);
        boolean yields = holder instanceof Entry.LspLabel && entry instanceof Entry.PseudowireLabel;
        if (holder != null) {
            waiting.computeIfAbsent(entry.key(), _ -> new ArrayList<>()).add(yields ? entry : holder);
        }
        if (!yields) {
            set(entry.key(), entry, write);
        }
    }

    /** Replaces an entry, whether it is in effect or waits, by another with the same key or by none. */
    private void replace(Entry old, @Nullable Entry successor, Write write) {
        Key key = old.key();
        List<Entry> rivals = waiting.isEmpty() ? null : waiting.get(key);
        if (rivals == null) {
            set(key, successor, write);
            return;
        }
        int place = rivals.indexOf(old);
        if (place < 0) {
            set(key, successor == null ? rivals.removeLast() : successor, write);
        } else if (successor == null) {
            rivals.remove(place);
        } else {
            rivals.set(place, successor);
        }
        if (rivals.isEmpty()) {
            waiting.remove(key);
        }
    }

    private void set(Key key, @Nullable Entry entry, Write write) {
        find(key).ifPresent(write.removed()::add);
        if (entry == null) {
            remove(key);
        } else {
            put(entry);
            write.added().add(entry);
        }
    }

    private void put(Entry entry) {
        switch (entry) {
            case Entry.PseudowireLabel pseudowire -> byLabel.set(pseudowire.label(), pseudowire);
            case Entry.LspLabel lsp -> byLabel.set(lsp.label(), lsp);
            case Entry.L2tpSession session -> bySession.put(session.id(), session);
            case Entry.FromCircuit circuit -> circuit.port().setEntry(circuit.vlan(), circuit);
        }
    }

    private void remove(Key key) {
        switch (key) {
            case Key.Label(int value) -> byLabel.set(value, null);
            case Key.Session(int id) -> bySession.remove(id);
            case Key.Circuit(CircuitPort port, int vlan) -> port.setEntry(vlan, null);
        }
    }

    /**
     * The entries of one pseudowire or LSP.
     *
     * <p>Two writers may want one key, as while a change of the configuration moves a label or a VLAN from one to the other.
     * The later to ask holds it, except that an LSP keeps its label from a pseudowire. The other's entry waits, and takes
     * effect if the key is given up.
     */
    public final class Writer {
        private List<Entry> entries = List.of();

        private Writer() {}

        /** Makes these its entries, in place of those that it had. Their keys must differ. */
        public void write(List<Entry> next) {
            if (next.equals(entries)) {
                return;
            }
            Write write = new Write(new ArrayList<>(), new ArrayList<>());
            for (Entry old : entries) {
                Entry successor = withKey(next, old.key());
                if (!old.equals(successor)) {
                    replace(old, successor, write);
                }
            }
            for (Entry entry : next) {
                if (withKey(entries, entry.key()) == null) {
                    claim(entry, write);
                }
            }
            entries = List.copyOf(next);
            for (Reader reader : readers) {
                reader.written(write.removed(), write.added());
            }
        }

        private static @Nullable Entry withKey(List<Entry> candidates, Key key) {
            for (Entry entry : candidates) {
                if (entry.key().equals(key)) {
                    return entry;
                }
            }
            return null;
        }
    }
}
