package io.vccvd.yang.data;

import static java.util.Objects.requireNonNull;

import io.vccvd.yang.schema.InstancePath;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The place of a node in a tree.
 *
 * @param key the key of a list entry or the value of a leaf-list entry; empty for anything else
 */
public record DataPath(@Nullable DataPath above, SchemaNode schema, List<String> key) {
    public static DataPath root(Schema schema) {
        return new DataPath(null, schema.root(), List.of());
    }

    /** The path of an entry of a list that is in no other list. */
    public static DataPath entry(SchemaNode list, String key) {
        DataPath path = root(list.schema());
        for (SchemaNode container : list.parent().pathFrom(list.schema().root())) {
            path = path.child(container);
        }
        return path.child(list, List.of(key));
    }

    public static DataPath of(InstancePath path, Schema schema) {
        DataPath result = root(schema);
        for (InstancePath.Step step : path.steps()) {
            result = result.child(step.node(), List.copyOf(step.keys().values()));
        }
        return result;
    }

    public DataPath parent() {
        return requireNonNull(above);
    }

    public DataPath child(SchemaNode child) {
        return child(child, List.of());
    }

    public DataPath child(SchemaNode child, List<String> childKey) {
        return new DataPath(this, child, childKey);
    }

    /** The path of a node below this one, with no list entry between them. */
    public DataPath descendant(SchemaNode node) {
        return node.equals(schema) ? this : descendant(node.parent()).child(node);
    }

    /** Every level below the root, from the top down. */
    public List<DataPath> steps() {
        List<DataPath> steps = new ArrayList<>();
        for (DataPath step = this; step.above != null; step = step.above) {
            steps.addFirst(step);
        }
        return steps;
    }

    /** The container or list entry at this path, if it exists. */
    public Optional<Container> find(Container root) {
        if (above == null) {
            return Optional.of(root);
        }
        return above.find(root).flatMap(parent -> switch (parent.effective(schema)) {
            case Container container -> Optional.of(container);
            case EntryList list -> list.get(key);
            case null, default -> Optional.empty();
        });
    }

    public InstancePath toInstancePath() {
        return new InstancePath(steps().stream().map(DataPath::toStep).toList());
    }

    private InstancePath.Step toStep() {
        Map<SchemaNode, String> keys = new LinkedHashMap<>();
        for (int i = 0; i < key.size(); i++) {
            keys.put(schema.kind() == SchemaNode.Kind.LIST ? schema.keys().get(i) : schema, key.get(i));
        }
        return new InstancePath.Step(schema, keys);
    }

    /** The place as an operator would say it: {@code pseudowire "blue", vccv/cv-types}. */
    public String describe() {
        List<DataPath> steps = steps();
        boolean inList = steps.size() > 1 && steps.get(1).isEntry();
        StringBuilder out = new StringBuilder();
        for (DataPath step : steps.subList(inList ? 1 : 0, steps.size())) {
            out.append(out.isEmpty() ? "" : step.parent().isEntry() ? ", " : "/")
                    .append(step.schema.name());
            if (step.isEntry()) {
                step.key.forEach(value -> out.append(' ').append(DataError.quote(value)));
            }
        }
        return out.toString();
    }

    private boolean isEntry() {
        return schema.kind() == SchemaNode.Kind.LIST && !key.isEmpty();
    }

    @Override
    public String toString() {
        return toInstancePath().toString();
    }
}
