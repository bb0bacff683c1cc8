package io.vccvd.yang.edit;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.schema.SchemaNode;
import java.util.List;
import java.util.Optional;

/**
 * One node of an edit, with values already checked against their types.
 *
 * @param key a list entry's key, or the value of a leaf or leaf-list entry; empty for a leaf that is to be deleted
 * @param insert where an entry goes in a list that the user orders
 * @param line where the node stood in its input
 */
public record Edit(
        SchemaNode schema,
        Operation operation,
        List<String> key,
        Optional<Insert> insert,
        List<Edit> children,
        int line) {

    /** The {@code insert} attribute of RFC 7950 §7.7.9 and §7.8.6. Without a neighbour, it is first or last. */
    public record Insert(boolean before, Optional<List<String>> neighbour) {}

    /** Applies this edit of a container or list entry to that node's data. */
    public Container applyTo(Container data) throws DataException {
        return Editor.editChildren(new DataPath(null, schema, List.of()), data, this);
    }

    /** The line of the node at a path or, failing that, of the nearest one above it. */
    public int lineOf(DataPath path) {
        Edit nearest = this;
        for (DataPath step : path.steps()) {
            Optional<Edit> next = nearest.children.stream()
                    .filter(child -> child.schema.equals(step.schema())
                            && (step.key().isEmpty() || step.key().equals(child.key)))
                    .findFirst();
            if (next.isEmpty()) {
                break;
            }
            nearest = next.get();
        }
        return nearest.line;
    }
}
