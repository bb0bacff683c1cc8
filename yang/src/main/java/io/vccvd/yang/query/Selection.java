package io.vccvd.yang.query;

import static java.util.Objects.requireNonNull;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.schema.SchemaNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The places that an XPath filter selected. It holds no data: the reply reads that again while it is being sent. */
public final class Selection {
    private static final int MARK_BYTES = 160;

    /** Stands for every selected leaf, since nothing is below one. */
    private static final Mark LEAF = new Mark(0);

    /** A node that is selected, or that is on the way to one. */
    private static final class Mark {
        final @Nullable Mark[] children;

        /** The marked entries, if this stands for a whole list or leaf-list. */
        Map<List<String>, Mark> entries = Map.of();

        boolean selected;

        Mark(int slots) {
            children = new Mark[slots];
        }
    }

    private final Container tree;
    private final Mark root;

    Selection(Container tree) {
        this.tree = tree;
        root = new Mark(tree.schema().children().size());
    }

    void add(Place place, Budget budget) {
        Mark mark = mark(place.isText() ? place.parent() : place, budget);
        if (!mark.equals(LEAF)) {
            mark.selected = true;
        }
    }

    private Mark mark(Place place, Budget budget) {
        if (place.above() == null) {
            return root;
        }
        SchemaNode schema = place.schema();
        @Nullable Mark[] siblings = mark(place.parent(), budget).children;
        Mark mark = siblings[schema.slot()];
        if (mark == null) {
            mark = isRepeated(schema) ? forList(budget) : forInstance(schema, budget);
            siblings[schema.slot()] = mark;
        }
        return !isRepeated(schema)
                ? mark
                : mark.entries.computeIfAbsent(place.key(), _ -> {
                    budget.hold(MARK_BYTES + Entries.bytesForEach(schema));
                    return forInstance(schema, budget);
                });
    }

    private static boolean isRepeated(SchemaNode schema) {
        return schema.kind() == SchemaNode.Kind.LIST || schema.kind() == SchemaNode.Kind.LEAF_LIST;
    }

    private static Mark forList(Budget budget) {
        budget.hold(2 * MARK_BYTES);
        Mark list = new Mark(0);
        list.entries = new HashMap<>();
        return list;
    }

    private static Mark forInstance(SchemaNode schema, Budget budget) {
        if (schema.kind() == SchemaNode.Kind.LEAF || schema.kind() == SchemaNode.Kind.LEAF_LIST) {
            return LEAF;
        }
        budget.hold(64 + 8L * schema.children().size());
        return new Mark(schema.children().size());
    }

    /** Whether a node itself was selected. Selecting the root selects each top-level node. */
    public boolean contains(DataPath path) {
        Mark mark = find(path);
        return (mark != null && (mark.selected || mark.equals(LEAF)))
                || (root.selected && path.parent().above() == null);
    }

    private @Nullable Mark find(DataPath path) {
        if (path.above() == null) {
            return root;
        }
        Mark parent = find(path.parent());
        Mark mark = parent == null ? null : parent.children[path.schema().slot()];
        return mark != null && isRepeated(path.schema()) ? mark.entries.get(path.key()) : mark;
    }

    /** The selected nodes, whole, with their ancestors and those ancestors' keys (RFC 6241 §8.9.1). */
    public Container data() {
        return data(tree, root);
    }

    private static Container data(Container node, Mark mark) {
        return mark.selected
                ? node
                : node.map(child -> {
                    Mark below = mark.children[child.schema().slot()];
                    return child.schema().isKey() ? child : below == null ? null : data(child, below);
                });
    }

    private static DataNode data(DataNode node, Mark mark) {
        return switch (node) {
            case Container container -> data(container, mark);
            case EntryList list ->
                Entries.named(list, mark.entries.keySet())
                        .view(entry -> Optional.of(data(entry, requireNonNull(mark.entries.get(entry.key())))));
            case DataNode.LeafList leaves ->
                new DataNode.LeafList(
                        leaves.schema(),
                        leaves.values().stream()
                                .filter(value -> mark.entries.containsKey(List.of(value)))
                                .toList());
            case DataNode.Leaf leaf -> leaf;
        };
    }
}
