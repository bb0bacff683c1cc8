package io.vccvd.yang.query;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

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

/** A node of a tree with the way back up, as XPath needs it. Children are made when first asked for, and then kept. */
public final class Cursor {
    private final @Nullable Cursor parent;
    private final DataPath path;
    private final DataNode node;
    private final boolean isText;
    private final boolean withDefaults;

    private @Nullable List<Cursor> children;
    private @Nullable Map<SchemaNode, List<Cursor>> named;

    private Cursor(@Nullable Cursor parent, DataPath path, DataNode node, boolean isText, boolean withDefaults) {
        this.parent = parent;
        this.path = path;
        this.node = node;
        this.isText = isText;
        this.withDefaults = withDefaults;
    }

    /** The top of a tree. Constraints see defaults; filters see what the tree holds. */
    public static Cursor root(Container tree, boolean withDefaults) {
        return new Cursor(null, new DataPath(null, tree.schema(), List.of()), tree, false, withDefaults);
    }

    /** A document whose one element is a notification. */
    public static Cursor above(Container notification) {
        Cursor document = root(Container.empty(notification.schema().parent()), false);
        document.children = List.of(document.below(notification, List.of()));
        return document;
    }

    public DataPath path() {
        return path;
    }

    /** A {@link Container}, or a {@link DataNode.Leaf} even for an entry of a leaf-list. */
    public DataNode node() {
        return node;
    }

    @Nullable
    Cursor parent() {
        return parent;
    }

    Cursor top() {
        return parent == null ? this : parent.top();
    }

    boolean isText() {
        return isText;
    }

    /** Goes down a path from the root, without visiting the other entries of the lists on the way. */
    public Optional<Cursor> find(DataPath target) {
        if (target.above() == null) {
            return Optional.of(top());
        }
        return find(target.parent()).flatMap(above -> above.step(target.schema(), target.key()));
    }

    private Optional<Cursor> step(SchemaNode child, List<String> key) {
        if (child.kind() == SchemaNode.Kind.LIST) {
            return ((Container) node).get(child) instanceof EntryList list
                    ? list.get(key).map(entry -> below(entry, key))
                    : Optional.empty();
        }
        return children(child).stream().findFirst();
    }

    /** The list entry that this leafref names. */
    public Optional<Cursor> referent() {
        SchemaNode target = node.schema().target();
        if (target == null || !(node instanceof DataNode.Leaf leaf)) {
            return Optional.empty();
        }
        SchemaNode list = target.parent();
        Cursor start = requireNonNull(parent);
        while (!list.parent().isWithin(start.node.schema())) {
            start = requireNonNull(start.parent);
        }
        Optional<Cursor> found = Optional.of(start);
        for (SchemaNode step : list.pathFrom(start.node.schema())) {
            found = found.flatMap(cursor -> cursor.step(step, List.of(leaf.value())));
        }
        return found;
    }

    /** The instances of one child. */
    public List<Cursor> children(SchemaNode child) {
        if (named == null) {
            named = new HashMap<>(4);
        }
        Container container = (Container) node;
        return named.computeIfAbsent(child, _ -> switch (withDefaults && child.isConfig()
                ? container.effective(child)
                : container.get(child)) {
            case null -> List.of();
            case EntryList list ->
                list.stream().map(entry -> below(entry, entry.key())).toList();
            case DataNode.LeafList leaves ->
                leaves.values().stream()
                        .map(value -> below(new DataNode.Leaf(child, value), List.of(value)))
                        .toList();
            case DataNode single -> List.of(below(single, List.of()));
        });
    }

    List<Cursor> children(String name) {
        if (children != null) {
            return children.stream()
                    .filter(child -> !child.isText && child.node.schema().name().equals(name))
                    .toList();
        }
        SchemaNode child = node.schema().findChild(name);
        return child == null ? List.of() : children(child);
    }

    /** Every child in document order: for a leaf, its text. */
    List<Cursor> children() {
        if (children == null) {
            if (node instanceof DataNode.Leaf leaf) {
                children = isText || leaf.value().isEmpty()
                        ? List.of()
                        : List.of(new Cursor(this, path, node, true, withDefaults));
            } else {
                children = node.schema().children().stream()
                        .flatMap(child -> children(child).stream())
                        .toList();
            }
        }
        return children;
    }

    private Cursor below(DataNode child, List<String> key) {
        return new Cursor(this, path.child(child.schema(), key), child, false, withDefaults);
    }

    /** XPath's string-value. */
    String text() {
        return node instanceof DataNode.Leaf leaf
                ? leaf.value()
                : children().stream().map(Cursor::text).collect(joining());
    }
}
