package io.vccvd.yang.data;

import static java.util.Objects.requireNonNull;

import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.schema.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The entries of a list: in the order of their keys or, where the schema says so, in the user's. */
public final class EntryList implements DataNode {
    private static final Function<Container, Optional<Container>> UNCHANGED = Optional::of;

    private final SchemaNode schema;
    private final SortedTree<Container> entries;

    /** The entries' identities, if the list is ordered by the user or has no keys. */
    private final List<String> order;

    private final Function<Container, Optional<Container>> view;

    private EntryList(
            SchemaNode schema,
            SortedTree<Container> entries,
            List<String> order,
            Function<Container, Optional<Container>> view) {
        this.schema = schema;
        this.entries = entries;
        this.order = order;
        this.view = view;
    }

    public static EntryList empty(SchemaNode schema) {
        return new EntryList(schema, new SortedTree<>(), List.of(), UNCHANGED);
    }

    public static EntryList of(SchemaNode schema, Stream<Container> entries) {
        EntryList empty = empty(schema);
        SortedTree<Container> tree = empty.entries;
        List<String> order = new ArrayList<>();
        for (Container entry : entries.toList()) {
            String id = empty.identity(entry, tree.size());
            if (schema.isUserOrdered() && tree.get(id) == null) {
                order.add(id);
            }
            tree = tree.with(id, entry);
        }
        return new EntryList(schema, tree, List.copyOf(order), UNCHANGED);
    }

    @Override
    public SchemaNode schema() {
        return schema;
    }

    @Override
    public boolean isVoid() {
        return entries.size() == 0
                || (!view.equals(UNCHANGED) && stream().findAny().isEmpty());
    }

    /** How many entries are stored, whatever a view may hide. */
    public int size() {
        return entries.size();
    }

    public Optional<Container> get(List<String> key) {
        return Optional.ofNullable(entries.get(identity(key))).flatMap(view);
    }

    public Optional<Container> get(String key) {
        return get(List.of(key));
    }

    public Stream<Container> stream() {
        Stream<Container> stored =
                schema.isUserOrdered() ? order.stream().map(id -> requireNonNull(entries.get(id))) : entries.stream();
        return stored.map(view).flatMap(Optional::stream);
    }

    /** Adds or replaces an entry. A new one goes last in a list that the user orders. */
    public EntryList with(Container entry) {
        String id = identity(entry, size());
        boolean appended = schema.isUserOrdered() && entries.get(id) == null;
        return new EntryList(
                schema,
                entries.with(id, entry),
                appended ? Stream.concat(order.stream(), Stream.of(id)).toList() : order,
                view);
    }

    public EntryList without(List<String> key) {
        String id = identity(key);
        return new EntryList(
                schema,
                entries.without(id),
                order.stream().filter(other -> !other.equals(id)).toList(),
                view);
    }

    /**
     * A view in which each entry is changed, or hidden, only when it is read. A large reply is built this way while it
     * is being sent. A view is for reading: it is not compared or stored.
     */
    public EntryList view(Function<Container, Optional<Container>> change) {
        return new EntryList(schema, entries, order, entry -> view.apply(entry).flatMap(change));
    }

    void compare(EntryList after, SortedTree.DifferenceListener<Container> listener) {
        entries.compare(after.entries, listener);
    }

    private String identity(Container entry, int position) {
        return schema.keys().isEmpty() ? "%09d".formatted(position) : identity(entry.key());
    }

    /** Joins a key into one string. Numbers are padded so that they sort as numbers. */
    private String identity(List<String> key) {
        StringJoiner id = new StringJoiner("\0");
        for (int i = 0; i < key.size(); i++) {
            boolean number = schema.keys().get(i).type() instanceof ValueType.Integral;
            id.add(number ? "0".repeat(Math.max(0, 20 - key.get(i).length())) + key.get(i) : key.get(i));
        }
        return id.toString();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        if (!(other instanceof EntryList list) || !schema.equals(list.schema) || !order.equals(list.order)) {
            return false;
        }
        boolean[] same = {true};
        compare(list, (before, after) -> same[0] &= Objects.equals(before, after));
        return same[0];
    }

    @Override
    public int hashCode() {
        return Objects.hash(schema, size());
    }
}
