package io.vccvd.yang.data;

import io.vccvd.yang.schema.SchemaNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Whole-tree transformations. Lists are changed lazily, entry by entry, as they are read. */
public final class Trees {
    private Trees() {}

    /** The tree without the nodes that fail a test. A list entry that would lose a key goes too. */
    public static Container prune(Container tree, DataPath path, BiPredicate<DataPath, DataNode> keep) {
        return tree.map(child -> switch (child) {
            case EntryList list ->
                list.view(entry -> {
                    DataPath place = path.child(list.schema(), entry.key());
                    return Optional.of(entry)
                            .filter(_ -> keep.test(place, entry))
                            .map(_ -> prune(entry, place, keep))
                            .filter(kept -> list.schema().keys().stream().allMatch(key -> kept.get(key) != null));
                });
            case Container container -> {
                DataPath place = path.child(child.schema());
                yield keep.test(place, child) ? prune(container, place, keep) : null;
            }
            case DataNode.LeafList leaves ->
                new DataNode.LeafList(
                        leaves.schema(),
                        leaves.values().stream()
                                .filter(value -> keep.test(path.child(leaves.schema(), List.of(value)), child))
                                .toList());
            case DataNode.Leaf _ -> keep.test(path.child(child.schema()), child) ? child : null;
        });
    }

    /** The tree with every default of its configuration filled in. */
    public static Container withDefaults(Container tree) {
        Container.Builder filled = tree.toBuilder();
        for (SchemaNode child : tree.schema().children()) {
            switch (child.isConfig() ? tree.effective(child) : null) {
                case Container container -> filled.put(withDefaults(container));
                case EntryList list -> filled.put(list.view(entry -> Optional.of(withDefaults(entry))));
                case DataNode.Leaf leaf -> filled.put(leaf);
                case null, default -> {}
            }
        }
        return filled.build();
    }

    /** All that is in either of two selections from one tree. */
    public static Container union(Container one, Container other) {
        Container.Builder both = one.toBuilder();
        for (DataNode added : other.children()) {
            both.put(
                    switch (one.get(added.schema())) {
                        case Container container -> union(container, (Container) added);
                        case EntryList list -> union(list, (EntryList) added);
                        case DataNode.LeafList leaves ->
                            new DataNode.LeafList(
                                    leaves.schema(),
                                    Stream.of(leaves, (DataNode.LeafList) added)
                                            .flatMap(some -> some.values().stream())
                                            .distinct()
                                            .toList());
                        case null, default -> added;
                    });
        }
        return both.build();
    }

    private static EntryList union(EntryList one, EntryList other) {
        Map<List<String>, Container> entries = new LinkedHashMap<>();
        Stream.concat(one.stream(), other.stream()).forEach(entry -> entries.merge(entry.key(), entry, Trees::union));
        return EntryList.of(one.schema(), entries.values().stream());
    }

    /** A tree of views as a tree of plain data, which can be compared and stored. */
    public static Container materialise(Container tree) {
        return tree.map(child -> switch (child) {
            case EntryList list -> EntryList.of(list.schema(), list.stream().map(Trees::materialise));
            case Container container -> materialise(container);
            default -> child;
        });
    }

    /** The same data at another place, where the schema uses the same grouping. */
    public static DataNode copyTo(SchemaNode place, DataNode node) {
        return switch (node) {
            case DataNode.Leaf leaf -> new DataNode.Leaf(place, leaf.value());
            case DataNode.LeafList leaves -> new DataNode.LeafList(place, leaves.values());
            case EntryList list -> EntryList.of(place, list.stream().map(entry -> (Container) copyTo(place, entry)));
            case Container container -> {
                Container.Builder copy = Container.builder(place);
                for (DataNode child : container.children()) {
                    copy.put(copyTo(place.child(child.schema().name()), child));
                }
                yield copy.build();
            }
        };
    }

    /** The state in a tree, with the keys that lead to it. */
    public static Container stateOf(Container tree) {
        return tree.map(child -> switch (child) {
            case DataNode node when !node.schema().isConfig() || node.schema().isKey() -> node;
            case EntryList list ->
                list.view(entry -> Optional.of(stateOf(entry))
                        .filter(kept ->
                                kept.children().size() > list.schema().keys().size()));
            case Container container ->
                Optional.of(stateOf(container))
                        .filter(kept -> !kept.children().isEmpty())
                        .orElse(null);
            default -> null;
        });
    }

    /** The tree without what is inside the nodes that pass a test. They stay, even if empty, and entries keep their keys. */
    public static Container cut(Container tree, DataPath path, Predicate<DataPath> isLast) {
        boolean last = path.above() != null && isLast.test(path);
        Container.Builder kept = Container.builder(tree.schema());
        for (DataNode child : tree.children()) {
            if (!last || child.schema().isKey()) {
                kept.putEvenIfVoid(
                        switch (child) {
                            case EntryList list ->
                                list.view(entry ->
                                        Optional.of(cut(entry, path.child(list.schema(), entry.key()), isLast)));
                            case Container container -> cut(container, path.child(child.schema()), isLast);
                            default -> child;
                        });
            }
        }
        return kept.build();
    }
}
