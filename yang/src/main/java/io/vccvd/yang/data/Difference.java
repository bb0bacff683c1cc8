package io.vccvd.yang.data;

import static java.util.Objects.requireNonNull;

import io.vccvd.yang.schema.SchemaNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One node that is not the same in two trees. A side is null where the node does not exist. */
public record Difference(
        DataPath path, @Nullable DataNode before, @Nullable DataNode after) {
    /**
     * The differences between two datastores, at a cost that follows their number. An entry of an outermost list is one
     * difference, and so is a whole list that the user orders. A presence container that comes or goes is reported
     * empty, before its new children or after its old ones.
     */
    public static List<Difference> between(Container before, Container after) {
        List<Difference> found = new ArrayList<>();
        compare(DataPath.root(before.schema().schema()), before, after, false, found);
        return found;
    }

    /** The differences down to single leaves, with list entries reported as presence containers are. */
    public static List<Difference> inDetail(Container before, Container after) {
        List<Difference> found = new ArrayList<>();
        compare(DataPath.root(before.schema().schema()), before, after, true, found);
        return found;
    }

    private static void compare(
            DataPath path,
            @Nullable Container before,
            @Nullable Container after,
            boolean detail,
            List<Difference> found) {
        SchemaNode schema = path.schema();
        if (before == null && !schema.isStructural()) {
            found.add(new Difference(path, null, Container.empty(schema)));
        }
        for (SchemaNode child : schema.children()) {
            DataNode old = before == null ? null : before.get(child);
            DataNode now = after == null ? null : after.get(child);
            if (old == null && now == null) {
                continue;
            }
            if (child.kind() == SchemaNode.Kind.CONTAINER) {
                compare(path.child(child), (Container) old, (Container) now, detail, found);
            } else if (child.kind() == SchemaNode.Kind.LIST && (detail || !child.isUserOrdered())) {
                compareEntries(path, listOrEmpty(child, old), listOrEmpty(child, now), detail, found);
            } else if (!Objects.equals(old, now)) {
                found.add(new Difference(path.child(child), old, now));
            }
        }
        if (after == null && !schema.isStructural()) {
            found.add(new Difference(path, Container.empty(schema), null));
        }
    }

    private static void compareEntries(
            DataPath parent, EntryList before, EntryList after, boolean detail, List<Difference> found) {
        before.compare(after, (old, now) -> {
            DataPath path = parent.child(
                    before.schema(), requireNonNull(old == null ? now : old).key());
            if (detail) {
                compare(path, old, now, true, found);
            } else if (!Objects.equals(old, now)) {
                found.add(new Difference(path, old, now));
            }
        });
        if (before.schema().isUserOrdered() && !survivors(before, after).equals(survivors(after, before))) {
            found.add(new Difference(parent.child(before.schema()), before, after));
        }
    }

    private static List<List<String>> survivors(EntryList list, EntryList other) {
        return list.stream()
                .map(Container::key)
                .filter(key -> other.get(key).isPresent())
                .toList();
    }

    private static EntryList listOrEmpty(SchemaNode schema, @Nullable DataNode node) {
        return node instanceof EntryList list ? list : EntryList.empty(schema);
    }

    /** Whether this is an entry of the given list. */
    public boolean isEntryOf(SchemaNode list) {
        return path.schema().equals(list) && !path.key().isEmpty();
    }

    /** Makes this change in another tree too, unless that tree has changed the same node in a way of its own. */
    public Container replayOn(Container tree) {
        return replayOn(tree, path.steps());
    }

    private Container replayOn(Container parent, List<DataPath> steps) {
        SchemaNode schema = steps.getFirst().schema();
        DataNode node = parent.get(schema);
        if (steps.size() > 1) {
            boolean reachable = parent.effective(schema) instanceof Container;
            return reachable
                    ? parent.with(replayOn(parent.child(schema.name()), steps.subList(1, steps.size())))
                    : parent;
        }
        if (!path.key().isEmpty()) {
            EntryList list = listOrEmpty(schema, node);
            boolean untouched = Objects.equals(list.get(path.key()).orElse(null), before);
            return untouched
                    ? parent.with(after instanceof Container entry ? list.with(entry) : list.without(path.key()))
                    : parent;
        }
        if (!Objects.equals(node, before)) {
            return parent;
        }
        return after == null ? parent.toBuilder().remove(schema).build() : parent.with(after);
    }
}
