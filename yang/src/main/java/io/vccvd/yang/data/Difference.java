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

    /** Makes this change in another tree too, but for the leaves that it has changed in a way of its own. */
    public Container replayOn(Container tree) {
        return replayOn(tree, path.steps());
    }

    /** An entry that was deleted on either side stays deleted. */
    private static EntryList merge(
            EntryList own, List<String> key, @Nullable Container before, @Nullable Container after) {
        Container entry = own.get(key).orElse(null);
        if (after == null) {
            return own.without(key);
        }
        if (entry == null) {
            return before == null ? own.with(after) : own;
        }
        return own.with(merge(entry, before == null ? Container.empty(entry.schema()) : before, after));
    }

    private static Container merge(Container own, Container before, Container after) {
        Container.Builder merged = own.toBuilder();
        for (SchemaNode child : own.schema().children()) {
            DataNode mine = own.get(child);
            DataNode old = before.get(child);
            DataNode now = after.get(child);
            if (Objects.equals(old, now)) {
                continue;
            }
            if (Objects.equals(mine, old)) {
                var _ = now == null ? merged.remove(child) : merged.put(now);
            } else if (child.kind() == SchemaNode.Kind.LIST) {
                EntryList[] list = {listOrEmpty(child, mine)};
                listOrEmpty(child, old)
                        .compare(
                                listOrEmpty(child, now),
                                (was, is) -> list[0] = merge(
                                        list[0],
                                        requireNonNull(was == null ? is : was).key(),
                                        was,
                                        is));
                merged.put(list[0]);
            } else if (child.kind() == SchemaNode.Kind.CONTAINER
                    && (child.isStructural() || (mine != null && now != null))) {
                merged.put(merge(own.child(child.name()), before.child(child.name()), after.child(child.name())));
            }
        }
        return merged.build();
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
            return parent.with(merge(list, path.key(), (Container) before, (Container) after));
        }
        if (!Objects.equals(node, before)) {
            return parent;
        }
        return after == null ? parent.toBuilder().remove(schema).build() : parent.with(after);
    }
}
