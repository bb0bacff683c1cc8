package io.vccvd.yang.query;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.schema.SchemaNode;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A node of a tree with the way back up, as XPath needs it. It keeps no children, so a walk holds one path at a time. */
public final class Cursor {
    /** A list that takes long to read through, even if a view hides all of it. */
    private static final int LONG_LIST = 256;

    private final @Nullable Cursor parent;
    private final Place place;
    private final DataNode node;
    private final boolean withDefaults;

    /** The one child of a document that is not a datastore. */
    private final @Nullable Container notification;

    private Cursor(
            @Nullable Cursor parent,
            Place place,
            DataNode node,
            boolean withDefaults,
            @Nullable Container notification) {
        this.parent = parent;
        this.place = place;
        this.node = node;
        this.withDefaults = withDefaults;
        this.notification = notification;
    }

    /** The top of a tree. Constraints see defaults; filters see what the tree holds. */
    public static Cursor root(Container tree, boolean withDefaults) {
        return new Cursor(null, Place.root(tree.schema()), tree, withDefaults, null);
    }

    /** A document whose one element is a notification. */
    public static Cursor above(Container notification) {
        SchemaNode root = notification.schema().parent();
        return new Cursor(null, Place.root(root), Container.empty(root), false, notification);
    }

    public DataPath path() {
        return new DataPath(parent == null ? null : parent.path(), place.schema(), place.key());
    }

    /** A {@link Container}, or a {@link DataNode.Leaf} even for an entry of a leaf-list. */
    public DataNode node() {
        return node;
    }

    Place place() {
        return place;
    }

    @Nullable
    Cursor parent() {
        return parent;
    }

    Cursor top() {
        return parent == null ? this : parent.top();
    }

    boolean isElement() {
        return parent != null && !place.isText();
    }

    /** Goes down a path from the root, without visiting the other entries of the lists on the way. */
    public Optional<Cursor> find(DataPath target) {
        if (target.above() == null) {
            return Optional.of(top());
        }
        return find(target.parent()).flatMap(above -> above.step(target.schema(), target.key()));
    }

    /** The instance of a child: for a list, the entry with this key. */
    Optional<Cursor> step(SchemaNode child, List<String> key) {
        if (Place.isSorted(child)) {
            return get(child) instanceof EntryList list
                    ? list.get(key).map(entry -> below(entry, entry.key(), 0))
                    : Optional.empty();
        }
        return children(child).stream()
                .filter(found -> child.kind() != SchemaNode.Kind.LIST
                        || found.place.key().equals(key))
                .findFirst();
    }

    /** The list entry that this leafref names. */
    public Optional<Cursor> referent() {
        SchemaNode target = node.schema().referred();
        if (target == null || !isElement() || !(node instanceof DataNode.Leaf leaf)) {
            return Optional.empty();
        }
        SchemaNode list = target.parent();
        Cursor start = this;
        while (start.parent != null && !list.parent().isWithin(start.node.schema())) {
            start = start.parent;
        }
        Optional<Cursor> found = Optional.of(start);
        for (SchemaNode step : list.pathFrom(start.node.schema())) {
            found = found.flatMap(cursor -> cursor.step(step, List.of(leaf.value())));
        }
        return found;
    }

    /** The instances of one child. */
    public List<Cursor> children(SchemaNode child) {
        List<Cursor> instances = new ArrayList<>();
        anyOf(get(child), instance -> !instances.add(instance));
        return instances;
    }

    /** The children that an element or a document may have, in document order. */
    List<SchemaNode> childSchemas() {
        return notification == null ? node.schema().children() : List.of(notification.schema());
    }

    @Nullable
    SchemaNode childSchema(String name) {
        if (notification == null) {
            return node.schema().findChild(name);
        }
        return notification.schema().name().equals(name) ? notification.schema() : null;
    }

    /** Visits the instances of one child, until the visitor returns true. */
    boolean anyChild(SchemaNode child, Budget budget, Predicate<Cursor> visitor) {
        DataNode found = get(child);
        if (found instanceof EntryList list && list.size() > LONG_LIST) {
            budget.checkTime();
        }
        return anyOf(found, instance -> {
            budget.spend(1);
            return visitor.test(instance);
        });
    }

    /** Visits every child in document order, until the visitor returns true. A leaf's child is its text. */
    boolean anyChild(Budget budget, Predicate<Cursor> visitor) {
        if (node instanceof DataNode.Leaf leaf) {
            return !place.isText() && !leaf.value().isEmpty() && visitor.test(below(leaf, List.of(), 0));
        }
        for (SchemaNode child : childSchemas()) {
            if (anyChild(child, budget, visitor)) {
                return true;
            }
        }
        return false;
    }

    private @Nullable DataNode get(SchemaNode child) {
        if (notification != null) {
            return child.equals(notification.schema()) ? notification : null;
        }
        Container container = (Container) node;
        return withDefaults && child.isConfig() ? container.effective(child) : container.get(child);
    }

    private boolean anyOf(@Nullable DataNode child, Predicate<Cursor> visitor) {
        int rank = 0;
        if (child instanceof EntryList list) {
            for (Iterator<Container> entries = list.stream().iterator(); entries.hasNext(); ) {
                Container entry = entries.next();
                if (visitor.test(below(entry, entry.key(), rank++))) {
                    return true;
                }
            }
            return false;
        }
        if (child instanceof DataNode.LeafList leaves) {
            for (String value : leaves.values()) {
                if (visitor.test(below(new DataNode.Leaf(leaves.schema(), value), List.of(value), rank++))) {
                    return true;
                }
            }
            return false;
        }
        return child != null && visitor.test(below(child, List.of(), rank));
    }

    private Cursor below(DataNode child, List<String> key, int rank) {
        return new Cursor(this, place.child(child.schema(), key, rank), child, withDefaults, null);
    }

    /** XPath's string-value. */
    String text(Budget budget) {
        if (node instanceof DataNode.Leaf leaf) {
            budget.spend(1 + leaf.value().length() / 16);
            return leaf.value();
        }
        StringBuilder text = new StringBuilder();
        appendText(text, budget);
        return text.toString();
    }

    private void appendText(StringBuilder text, Budget budget) {
        if (node instanceof DataNode.Leaf leaf) {
            budget.holdText(leaf.value().length());
            text.append(leaf.value());
        } else {
            anyChild(budget, child -> {
                child.appendText(text, budget);
                return false;
            });
        }
    }
}
