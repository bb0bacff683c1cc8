package io.vccvd.yang.edit;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.SchemaNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Applies an {@link Edit} to a tree, giving a new tree (RFC 6241 §7.2, RFC 7950 §7). */
final class Editor {
    private Editor() {}

    static Container editChildren(DataPath path, Container data, Edit edit) throws DataException {
        Container.Builder result =
                edit.operation() == Operation.REPLACE ? Container.builder(edit.schema()) : data.toBuilder();
        for (int i = 0; i < edit.schema().keys().size(); i++) {
            result.put(new DataNode.Leaf(edit.schema().keys().get(i), edit.key().get(i)));
        }
        for (Edit child : inOrder(edit.children())) {
            SchemaNode schema = child.schema();
            DataNode old = result.get(schema);
            switch (schema.kind()) {
                case LEAF -> editLeaf(path.child(schema), old != null, child, result);
                case CONTAINER -> editContainer(path.child(schema), (Container) old, child, result);
                case LEAF_LIST ->
                    result.put(editLeafList(path.child(schema, child.key()), (DataNode.LeafList) old, child));
                case LIST ->
                    result.put(editEntry(
                            path.child(schema, child.key()),
                            old == null ? EntryList.empty(schema) : (EntryList) old,
                            child));
            }
        }
        return result.build();
    }

    /** A case is deleted before another is set, which would otherwise have removed it already. */
    private static List<Edit> inOrder(List<Edit> edits) {
        for (Edit edit : edits) {
            if (deletesCase(edit)) {
                return edits.stream()
                        .sorted(Comparator.comparing(other -> !deletesCase(other)))
                        .toList();
            }
        }
        return edits;
    }

    private static boolean deletesCase(Edit edit) {
        return edit.operation().deletes() && !edit.schema().rivals().isEmpty();
    }

    private static void editLeaf(DataPath path, boolean exists, Edit edit, Container.Builder parent)
            throws DataException {
        if (edit.operation() == Operation.NONE) {
            return;
        }
        checkExistence(path, exists, edit);
        if (edit.operation().deletes()) {
            parent.remove(edit.schema());
        } else {
            parent.put(new DataNode.Leaf(edit.schema(), edit.key().getFirst()));
        }
    }

    private static void editContainer(DataPath path, @Nullable Container old, Edit edit, Container.Builder parent)
            throws DataException {
        boolean implicit = edit.operation() == Operation.NONE && edit.schema().isStructural();
        checkExistence(path, old != null || implicit, edit);
        if (edit.operation().deletes()) {
            parent.remove(edit.schema());
        } else {
            parent.put(editChildren(path, old == null ? Container.empty(edit.schema()) : old, edit));
        }
    }

    private static DataNode editLeafList(DataPath path, DataNode.@Nullable LeafList old, Edit edit)
            throws DataException {
        List<List<String>> values = new ArrayList<>(
                old == null ? List.of() : old.values().stream().map(List::of).toList());
        boolean exists = values.contains(edit.key());
        if (edit.operation() != Operation.NONE) {
            checkExistence(path, exists, edit);
            if (edit.operation().deletes()) {
                values.remove(edit.key());
            } else if (edit.insert().isPresent()) {
                place(path, values, edit);
            } else if (!exists) {
                values.add(edit.key());
            }
        }
        return new DataNode.LeafList(
                edit.schema(), values.stream().map(List::getFirst).toList());
    }

    private static EntryList editEntry(DataPath path, EntryList list, Edit edit) throws DataException {
        Optional<Container> old = edit.key().isEmpty() ? Optional.empty() : list.get(edit.key());
        checkExistence(path, old.isPresent(), edit);
        if (edit.operation().deletes()) {
            return list.without(edit.key());
        }
        EntryList edited = list.with(editChildren(path, old.orElseGet(() -> Container.empty(edit.schema())), edit));
        if (edit.insert().isEmpty()) {
            return edited;
        }
        List<List<String>> keys =
                new ArrayList<>(edited.stream().map(Container::key).toList());
        place(path, keys, edit);
        return edited.inOrder(keys);
    }

    private static void place(DataPath path, List<List<String>> keys, Edit edit) throws DataException {
        Edit.Insert insert = edit.insert().orElseThrow();
        keys.remove(edit.key());
        int neighbour = insert.neighbour().map(keys::indexOf).orElse(insert.before() ? 0 : keys.size() - 1);
        if (insert.neighbour().isPresent() && neighbour < 0) {
            throw DataError.of(ErrorTag.BAD_ATTRIBUTE, "the entry to insert it next to does not exist")
                    .appTag("missing-instance")
                    .at(path)
                    .info("bad-attribute", edit.schema().kind() == SchemaNode.Kind.LIST ? "key" : "value")
                    .info("bad-element", edit.schema().name())
                    .onLine(edit.line())
                    .exception();
        }
        keys.add(insert.before() ? neighbour : neighbour + 1, edit.key());
    }

    private static void checkExistence(DataPath path, boolean exists, Edit edit) throws DataException {
        if (exists && edit.operation() == Operation.CREATE) {
            throw DataError.of(ErrorTag.DATA_EXISTS, "it exists already")
                    .at(path)
                    .onLine(edit.line())
                    .exception();
        }
        if (!exists && (edit.operation() == Operation.DELETE || edit.operation() == Operation.NONE)) {
            throw DataError.of(ErrorTag.DATA_MISSING, "it does not exist")
                    .at(path)
                    .onLine(edit.line())
                    .exception();
        }
    }
}
