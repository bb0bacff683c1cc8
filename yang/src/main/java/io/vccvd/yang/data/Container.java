package io.vccvd.yang.data;

import static java.util.Objects.requireNonNull;

import io.vccvd.yang.schema.SchemaNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A container, a list entry, or the root of a datastore. Names may be paths, such as {@code vccv/bfd/admin-down}. */
public final class Container implements DataNode {
    private final SchemaNode schema;
    private final @Nullable DataNode[] slots;

    private Container(SchemaNode schema, @Nullable DataNode[] slots) {
        this.schema = schema;
        this.slots = slots;
    }

    public static Container empty(SchemaNode schema) {
        return new Container(schema, new DataNode[schema.children().size()]);
    }

    public static Builder builder(SchemaNode schema) {
        return empty(schema).toBuilder();
    }

    public Builder toBuilder() {
        return new Builder(schema, slots.clone());
    }

    @Override
    public SchemaNode schema() {
        return schema;
    }

    @Override
    public boolean isVoid() {
        if (!schema.isStructural()) {
            return false;
        }
        for (DataNode child : slots) {
            if (child != null) {
                return false;
            }
        }
        return true;
    }

    public @Nullable DataNode get(SchemaNode child) {
        return slots[child.slot()];
    }

    /** The children that exist, in the schema's order. */
    public List<DataNode> children() {
        List<DataNode> children = new ArrayList<>(slots.length);
        for (DataNode child : slots) {
            if (child != null) {
                children.add(child);
            }
        }
        return children;
    }

    /** What exists of a child once defaults are counted (RFC 7950 §6.4.1). */
    public @Nullable DataNode effective(SchemaNode child) {
        DataNode node = get(child);
        if (node != null || !isInUse(child)) {
            return node;
        }
        String fallback = child.defaultValue();
        if (fallback != null) {
            return new Leaf(child, fallback, true);
        }
        return child.isStructural() ? empty(child) : null;
    }

    /** Whether a child is in no choice, or in the case that was chosen. */
    public boolean isInUse(SchemaNode child) {
        for (SchemaNode member : child.caseMembers()) {
            if (get(member) != null) {
                return true;
            }
        }
        return child.caseMembers().isEmpty();
    }

    private @Nullable DataNode find(String path) {
        int slash = path.indexOf('/');
        if (slash < 0) {
            return effective(schema.child(path));
        }
        return find(path.substring(0, slash)) instanceof Container child ? child.find(path.substring(slash + 1)) : null;
    }

    /** Whether a node was set, as opposed to absent or defaulted. */
    public boolean has(String path) {
        DataNode node = find(path);
        return node != null && !node.isVoid() && !(node instanceof Leaf leaf && leaf.implied());
    }

    /** A leaf's value or default. */
    public Optional<String> optional(String path) {
        return find(path) instanceof Leaf leaf ? Optional.of(leaf.value()) : Optional.empty();
    }

    /** The value or default of a leaf somewhere below. */
    public Optional<String> optional(SchemaNode leaf) {
        return find(leaf) instanceof Leaf found ? Optional.of(found.value()) : Optional.empty();
    }

    private @Nullable DataNode find(SchemaNode node) {
        if (node.equals(schema)) {
            return this;
        }
        return find(node.parent()) instanceof Container parent ? parent.effective(node) : null;
    }

    /** A leaf that is mandatory or has a default. */
    public String text(String path) {
        return optional(path).orElseThrow(() -> new NoSuchElementException(schema + "/" + path));
    }

    public long number(String path) {
        return Long.parseLong(text(path));
    }

    public int integer(String path) {
        return Integer.parseInt(text(path));
    }

    public boolean flag(String path) {
        return Boolean.parseBoolean(text(path));
    }

    public List<String> values(String path) {
        return find(path) instanceof LeafList leaves ? leaves.values() : List.of();
    }

    /** A container, which is empty if it does not exist. */
    public Container child(String path) {
        return find(path) instanceof Container child ? child : empty(schema.descendant(path));
    }

    public EntryList list(String path) {
        return find(path) instanceof EntryList list ? list : EntryList.empty(schema.descendant(path));
    }

    /** The values of a list entry's keys. */
    public List<String> key() {
        List<SchemaNode> keys = schema.keys();
        return keys.size() == 1
                ? List.of(keyValue(keys.getFirst()))
                : keys.stream().map(this::keyValue).toList();
    }

    private String keyValue(SchemaNode key) {
        return ((Leaf) requireNonNull(get(key))).value();
    }

    public Container with(DataNode child) {
        return toBuilder().put(child).build();
    }

    /** The same container, with each child replaced by what a function makes of it: nothing, for null. */
    public Container map(Function<DataNode, @Nullable DataNode> change) {
        Builder changed = builder(schema);
        for (DataNode child : children()) {
            DataNode result = change.apply(child);
            if (result != null) {
                changed.put(result);
            }
        }
        return changed.build();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Container container
                && schema.equals(container.schema)
                && Arrays.equals(slots, container.slots);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(slots);
    }

    /** Puts a container together. It trusts its caller: values must be canonical, and are not checked. */
    public static final class Builder {
        private final SchemaNode schema;
        private final @Nullable DataNode[] slots;

        private Builder(SchemaNode schema, @Nullable DataNode[] slots) {
            this.schema = schema;
            this.slots = slots;
        }

        public @Nullable DataNode get(SchemaNode child) {
            return slots[child.slot()];
        }

        /** Sets a child, in place of any in another case of its choice. A void one is removed. */
        public Builder put(DataNode child) {
            if (child.isVoid()) {
                return remove(child.schema());
            }
            return putEvenIfVoid(child);
        }

        Builder putEvenIfVoid(DataNode child) {
            child.schema().rivals().forEach(this::remove);
            slots[child.schema().slot()] = child;
            return this;
        }

        public Builder remove(SchemaNode child) {
            slots[child.slot()] = null;
            return this;
        }

        /** Sets a leaf, making the containers on its path. An empty {@code Optional} removes it. */
        public Builder set(String path, Object value) {
            if (value instanceof Optional<?> optional) {
                return optional.isPresent() ? set(path, optional.get()) : unset(path);
            }
            return at(path, (parent, leaf) -> parent.put(new Leaf(leaf, value.toString())));
        }

        public Builder setAll(String path, Collection<?> values) {
            return at(
                    path,
                    (parent, leaves) -> parent.put(new LeafList(
                            leaves, values.stream().map(Object::toString).toList())));
        }

        public Builder unset(String path) {
            int slash = path.indexOf('/');
            boolean absent = slash >= 0 && get(schema.child(path.substring(0, slash))) == null;
            return absent ? this : at(path, Builder::remove);
        }

        /** Changes a container, making it if need be. */
        public Builder child(String path, Consumer<Builder> change) {
            return at(path, (parent, node) -> {
                Builder child = parent.get(node) instanceof Container existing ? existing.toBuilder() : builder(node);
                change.accept(child);
                parent.put(child.build());
            });
        }

        /** Adds an entry to a list, or replaces the one with its key. */
        public Builder entry(String path, Consumer<Builder> fill) {
            Builder entry = builder(schema.descendant(path));
            fill.accept(entry);
            return list(path, list -> list.with(entry.build()));
        }

        public Builder list(String path, UnaryOperator<EntryList> change) {
            return at(
                    path,
                    (parent, node) -> parent.put(
                            change.apply(parent.get(node) instanceof EntryList list ? list : EntryList.empty(node))));
        }

        private Builder at(String path, BiConsumer<Builder, SchemaNode> change) {
            int slash = path.indexOf('/');
            if (slash >= 0) {
                return child(path.substring(0, slash), child -> child.at(path.substring(slash + 1), change));
            }
            change.accept(this, schema.child(path));
            return this;
        }

        public Container build() {
            return new Container(schema, slots.clone());
        }
    }
}
