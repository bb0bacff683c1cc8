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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
        Map<SchemaNode, List<Edit>> bySchema = new LinkedHashMap<>();
        for (Edit child : inOrder(edit.children())) {
            bySchema.computeIfAbsent(child.schema(), _ -> new ArrayList<>(1)).add(child);
        }
        for (List<Edit> edits : bySchema.values()) {
            editChild(path, edits, result);
        }
        return result.build();
    }

    /** Applies all the edits of one schema node, so that a list is built once however many entries they name. */
    private static void editChild(DataPath path, List<Edit> edits, Container.Builder parent) throws DataException {
        SchemaNode schema = edits.getFirst().schema();
        switch (schema.kind()) {
            case LEAF -> {
                for (Edit edit : edits) {
                    editLeaf(path.child(schema), parent.get(schema) != null, edit, parent);
                }
            }
            case CONTAINER -> {
                for (Edit edit : edits) {
                    editContainer(path.child(schema), (Container) parent.get(schema), edit, parent);
                }
            }
            case LEAF_LIST -> parent.put(editLeafList(path, (DataNode.LeafList) parent.get(schema), edits));
            case LIST -> {
                EntryList list = parent.get(schema) instanceof EntryList old ? old : EntryList.empty(schema);
                parent.put(schema.isUserOrdered() ? editOrdered(path, list, edits) : editSorted(path, list, edits));
            }
        }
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

    private static DataNode editLeafList(DataPath parent, DataNode.@Nullable LeafList old, List<Edit> edits)
            throws DataException {
        SchemaNode schema = edits.getFirst().schema();
        Sequence<String> values = new Sequence<>();
        if (old != null) {
            old.values().forEach(value -> values.put(List.of(value), value));
        }
        for (Edit edit : edits) {
            if (edit.operation() != Operation.NONE) {
                DataPath path = parent.child(schema, edit.key());
                checkExistence(path, values.get(edit.key()).isPresent(), edit);
                if (edit.operation().deletes()) {
                    values.remove(edit.key());
                } else {
                    values.put(edit.key(), edit.key().getFirst());
                    place(path, values, edit);
                }
            }
        }
        return new DataNode.LeafList(schema, values.stream().toList());
    }

    private static EntryList editSorted(DataPath parent, EntryList old, List<Edit> edits) throws DataException {
        EntryList list = old;
        for (Edit edit : edits) {
            Container entry = editEntry(parent, edit.key().isEmpty() ? Optional.empty() : list.get(edit.key()), edit);
            list = entry == null ? list.without(edit.key()) : list.with(entry);
        }
        return list;
    }

    private static EntryList editOrdered(DataPath parent, EntryList old, List<Edit> edits) throws DataException {
        Sequence<Container> entries = new Sequence<>();
        old.stream().forEach(entry -> entries.put(entry.key(), entry));
        for (Edit edit : edits) {
            Container entry = editEntry(parent, entries.get(edit.key()), edit);
            if (entry == null) {
                entries.remove(edit.key());
            } else {
                entries.put(edit.key(), entry);
                place(parent.child(edit.schema(), edit.key()), entries, edit);
            }
        }
        return EntryList.of(old.schema(), entries.stream());
    }

    /** The entry after the edit, or null if that deletes it. */
    private static @Nullable Container editEntry(DataPath parent, Optional<Container> old, Edit edit)
            throws DataException {
        DataPath path = parent.child(edit.schema(), edit.key());
        checkExistence(path, old.isPresent(), edit);
        return edit.operation().deletes()
                ? null
                : editChildren(path, old.orElseGet(() -> Container.empty(edit.schema())), edit);
    }

    private static void place(DataPath path, Sequence<?> entries, Edit edit) throws DataException {
        if (edit.insert().isPresent() && !entries.move(edit.key(), edit.insert().get())) {
            throw DataError.of(ErrorTag.BAD_ATTRIBUTE, "the entry to insert it next to does not exist")
                    .appTag("missing-instance")
                    .at(path)
                    .info("bad-attribute", edit.schema().kind() == SchemaNode.Kind.LIST ? "key" : "value")
                    .info("bad-element", edit.schema().name())
                    .onLine(edit.line())
                    .exception();
        }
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
