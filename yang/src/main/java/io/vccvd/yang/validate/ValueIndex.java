package io.vccvd.yang.validate;

import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.SortedTree;
import io.vccvd.yang.schema.SchemaNode;
import java.util.List;

/** Which list entries hold a value: the index behind {@code unique}, and behind finding who refers to an entry. */
public final class ValueIndex {
    static final ValueIndex EMPTY = new ValueIndex(new SortedTree<>());

    private final SortedTree<DataPath> holders;

    private ValueIndex(SortedTree<DataPath> holders) {
        this.holders = holders;
    }

    /** The entries in which these leaves have these values. The leaves are a {@code unique}, a leafref, or asked for. */
    public List<DataPath> holders(List<SchemaNode> leaves, List<String> values) {
        return holders.values(prefix(leaves, values));
    }

    ValueIndex with(List<SchemaNode> leaves, List<String> values, DataPath entry, boolean present) {
        String key = prefix(leaves, values) + String.join("\0", entry.key());
        return new ValueIndex(present ? holders.with(key, entry) : holders.without(key));
    }

    private static String prefix(List<SchemaNode> leaves, List<String> values) {
        StringBuilder prefix = new StringBuilder();
        for (SchemaNode leaf : leaves) {
            for (SchemaNode node = leaf; !node.isRoot(); node = node.parent()) {
                prefix.append((char) ('A' + node.slot()));
            }
            prefix.append('/');
        }
        return prefix.append('\0')
                .append(String.join("\0", values))
                .append('\0')
                .toString();
    }
}
