package io.vccvd.yang.data;

import io.vccvd.yang.schema.SchemaNode;
import java.util.List;

/** The data of one schema node under one parent. A list is one node, however many entries it has. */
public sealed interface DataNode permits Container, EntryList, DataNode.Leaf, DataNode.LeafList {
    SchemaNode schema();

    /** Whether the node holds nothing, and is the same as no node at all. */
    boolean isVoid();

    /** A canonical value. {@code implied} marks a default that nobody set. */
    record Leaf(SchemaNode schema, String value, boolean implied) implements DataNode {
        public Leaf(SchemaNode schema, String value) {
            this(schema, value, false);
        }

        @Override
        public boolean isVoid() {
            return false;
        }
    }

    /** Canonical values. Configuration that the user does not order is kept sorted. */
    record LeafList(SchemaNode schema, List<String> values) implements DataNode {
        public LeafList {
            values = schema.isConfig() && !schema.isUserOrdered()
                    ? values.stream().sorted().toList()
                    : List.copyOf(values);
        }

        @Override
        public boolean isVoid() {
            return values.isEmpty();
        }
    }
}
