package io.vccvd.dataplane.forward;

import io.netty.util.collection.IntObjectHashMap;
import java.util.ArrayList;
import java.util.List;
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

    private final LabelMap byLabel = new LabelMap();
    private final IntObjectHashMap<Entry.L2tpSession> bySession = new IntObjectHashMap<>();
    private final Neighbours neighbours = new Neighbours();
    private final List<Reader> readers = new ArrayList<>();
    private LabelHook labelHook = (_, _, _, _, _) -> {};

    /** A writer that has no entries yet. */
    public Writer newWriter() {
        return new Writer();
    }

    /** The reader hears of each write from now on. */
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
     * <p>One change of the configuration may move a label or a VLAN from one owner to another, and the new owner may write
     * first. So a writer takes over any key that is new to it, and never changes or removes one that it has lost.
     */
    public final class Writer {
        private List<Entry> entries = List.of();

        private Writer() {}

        /** Makes these its entries, in place of those that it had. */
        public void write(List<Entry> next) {
            if (next.equals(entries)) {
                return;
            }
            List<Entry> removed = new ArrayList<>();
            List<Entry> added = new ArrayList<>();
            for (Entry old : entries) {
                if (!next.contains(old) && old.equals(find(old.key()).orElse(null))) {
                    remove(old.key());
                    removed.add(old);
                }
            }
            for (Entry entry : next) {
                Optional<Entry> present = find(entry.key());
                if (present.isEmpty() || !hasKey(entry.key())) {
                    present.ifPresent(removed::add);
                    put(entry);
                    added.add(entry);
                }
            }
            entries = List.copyOf(next);
            for (Reader reader : readers) {
                reader.written(removed, added);
            }
        }

        private boolean hasKey(Key key) {
            for (Entry entry : entries) {
                if (entry.key().equals(key)) {
                    return true;
                }
            }
            return false;
        }
    }
}
