package io.vccvd.yang.query;

import static java.util.Objects.requireNonNull;

import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.schema.ValueType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A node's identity and its rank in document order. It refers to no data, so it is cheap to keep.
 *
 * @param schema for a leaf's text, the leaf's
 * @param key the key of a list entry or the value of a leaf-list entry
 * @param ordinal the rank among the entries of its list, or 0 where their keys give the order
 */
record Place(@Nullable Place above, int depth, SchemaNode schema, List<String> key, int ordinal)
        implements Comparable<Place> {
    static Place root(SchemaNode schema) {
        return new Place(null, 0, schema, List.of(), 0);
    }

    /** Whether a node is a list whose entries are in the order of their keys. */
    static boolean isSorted(SchemaNode node) {
        return !node.keys().isEmpty() && !node.isUserOrdered();
    }

    Place parent() {
        return requireNonNull(above);
    }

    Place child(SchemaNode child, List<String> childKey, int rank) {
        return new Place(this, depth + 1, child, childKey, isSorted(child) ? 0 : rank);
    }

    boolean isText() {
        return above != null && above.schema.equals(schema);
    }

    /** The memory that a set takes to keep it, and the places above it. */
    int bytes() {
        return 128 + 48 * depth;
    }

    @Override
    public int compareTo(Place other) {
        if (depth != other.depth) {
            int order = depth > other.depth ? parent().compareTo(other) : compareTo(other.parent());
            return order != 0 ? order : depth - other.depth;
        }
        int order = above == null ? 0 : above.compareTo(other.parent());
        order = order != 0 ? order : Integer.compare(schema.slot(), other.schema.slot());
        order = order != 0 ? order : Integer.compare(ordinal, other.ordinal);
        for (int i = 0; order == 0 && i < schema.keys().size(); i++) {
            order = sortable(i).compareTo(other.sortable(i));
        }
        return order;
    }

    private String sortable(int index) {
        String value = key.get(index);
        return schema.keys().get(index).type() instanceof ValueType.Integral
                ? "0".repeat(Math.max(0, 20 - value.length())) + value
                : value;
    }
}
