package io.vccvd.agent.store;

import static java.util.stream.Collectors.joining;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.data.Trees;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One leaf's difference between two configurations, as users are shown it: no secret is in it. A side is absent where
 * the node does not exist. A list entry or a container has an empty value.
 */
public record Change(DataPath path, Optional<String> before, Optional<String> after) {
    private static final String PSEUDOWIRES = Indexes.Kind.PSEUDOWIRE.list();
    private static final SchemaNode NACM = Schema.get().node("nacm");

    public static List<Change> between(Container before, Container after) {
        return Difference.inDetail(before, after).stream()
                .filter(difference -> !difference.path().schema().isKey())
                .map(difference -> new Change(difference.path(), value(difference.before()), value(difference.after())))
                .toList();
    }

    /** What a commit changes, as far as a user may read it. */
    public static List<Change> of(Commit commit, Access access) {
        return between(
                commit.before().root(),
                commit.after().root(),
                commit.before().indexes().renamesTo(commit.after().indexes()),
                access);
    }

    /** A pseudowire that is renamed is shown as a change of its name, if the user may read it under both names. */
    static List<Change> between(
            Container wholeBefore, Container wholeAfter, Map<String, String> renames, Access access) {
        Container before = readable(wholeBefore, access);
        Container after = readable(wholeAfter, access);
        List<Change> changes = new ArrayList<>();
        Container.Builder renamed = before.toBuilder();
        new TreeMap<>(renames)
                .forEach((old, now) -> before.list(PSEUDOWIRES)
                        .get(old)
                        .filter(_ -> after.list(PSEUDOWIRES).get(now).isPresent())
                        .ifPresent(entry -> {
                            DataPath name = DataPath.entry(entry.schema(), old)
                                    .child(entry.schema().child("name"));
                            changes.add(new Change(name, Optional.of(old), Optional.of(now)));
                            Container successor =
                                    entry.toBuilder().set("name", now).build();
                            renamed.list(
                                    PSEUDOWIRES,
                                    list -> list.without(entry.key()).with(successor));
                        }));
        changes.addAll(between(renamed.build(), after));
        return changes;
    }

    private static Container readable(Container tree, Access access) {
        return access.isUnrestricted() ? tree : Trees.materialise(access.readable(tree));
    }

    /** NACM's own settings are hidden from restricted users as secrets are, but whoever may read them is shown them. */
    private static boolean isSecret(DataNode node) {
        return node.schema().isSecret() && !node.schema().isWithin(NACM) && !(node instanceof Container);
    }

    private static Optional<String> value(@Nullable DataNode node) {
        return Optional.ofNullable(node)
                .map(found -> isSecret(found)
                        ? "(secret)"
                        : switch (found) {
                            case DataNode.Leaf leaf -> leaf.value();
                            case DataNode.LeafList leaves -> String.join(", ", leaves.values());
                            case EntryList list ->
                                list.stream()
                                        .map(entry -> String.join(" ", entry.key()))
                                        .collect(joining(", "));
                            case Container _ -> "";
                        });
    }
}
