package io.vccvd.yang.validate;

import static java.util.Objects.requireNonNull;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.query.Cursor;
import io.vccvd.yang.query.Expression;
import io.vccvd.yang.schema.Choice;
import io.vccvd.yang.schema.Must;
import io.vccvd.yang.schema.SchemaNode;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Checks the constraints that can be judged from one subtree: mandatory, counts, choices, leafrefs and musts. */
final class NodeCheck {
    private final Map<SchemaNode, List<Expression>> musts;
    private final Predicate<SchemaNode> skipEntries;
    private final List<DataError> errors;

    /** The entries of the lists that {@code skipEntries} names are counted but not entered. */
    NodeCheck(Map<SchemaNode, List<Expression>> musts, Predicate<SchemaNode> skipEntries, List<DataError> errors) {
        this.musts = musts;
        this.skipEntries = skipEntries;
        this.errors = errors;
    }

    void check(Cursor cursor) throws DataException {
        SchemaNode schema = cursor.node().schema();
        int earlier = errors.size();
        if (cursor.node() instanceof Container container) {
            schema.choices().forEach(choice -> checkChoice(cursor.path(), container, choice));
            for (SchemaNode child : schema.children()) {
                if (child.isConfig() == schema.isConfig() && container.isInUse(child)) {
                    checkChild(cursor, container, child);
                }
            }
        } else if (schema.target() != null && cursor.referent().isEmpty()) {
            String value = DataError.quote(((DataNode.Leaf) cursor.node()).value());
            errors.add(DataError.of(
                            ErrorTag.DATA_MISSING,
                            "there is no " + schema.target().parent().name() + " " + value)
                    .appTag("instance-required")
                    .at(cursor.path()));
        }
        // A must on a node that is broken already would only repeat the fault in other words.
        for (int i = 0; errors.size() == earlier && i < schema.musts().size(); i++) {
            if (!requireNonNull(musts.get(schema)).get(i).isTrueAt(cursor)) {
                Must must = schema.musts().get(i);
                errors.add(DataError.of(ErrorTag.OPERATION_FAILED, must.message())
                        .appTag(must.appTag())
                        .at(cursor.path()));
            }
        }
    }

    private void checkChild(Cursor cursor, Container container, SchemaNode child) throws DataException {
        DataNode node = container.get(child);
        if (node == null && child.isMandatory()) {
            errors.add(DataError.of(ErrorTag.DATA_MISSING, "it is required")
                    .at(cursor.path().child(child)));
        }
        int count = switch (node) {
            case EntryList list -> list.size();
            case DataNode.LeafList leaves -> leaves.values().size();
            case null, default -> 0;
        };
        if (count < child.minElements() || count > child.maxElements()) {
            boolean few = count < child.minElements();
            errors.add(DataError.of(
                            ErrorTag.OPERATION_FAILED,
                            "it has %d entries; the %s is %d"
                                    .formatted(
                                            count,
                                            few ? "least" : "limit",
                                            few ? child.minElements() : child.maxElements()))
                    .appTag(few ? "too-few-elements" : "too-many-elements")
                    .at(cursor.path().child(child)));
        }
        boolean constrained = !child.children().isEmpty()
                || child.target() != null
                || !child.musts().isEmpty();
        if (constrained && !skipEntries.test(child)) {
            for (Cursor instance : cursor.children(child)) {
                check(instance);
            }
        }
    }

    private static boolean hasAnyCase(Container container, Choice choice) {
        for (List<String> members : choice.cases()) {
            for (String member : members) {
                if (container.has(member)) {
                    return true;
                }
            }
        }
        return false;
    }

    private void checkChoice(DataPath path, Container container, Choice choice) {
        if (choice.mandatory() && !hasAnyCase(container, choice)) {
            List<String> members = choice.cases().stream().flatMap(List::stream).toList();
            errors.add(DataError.of(
                            ErrorTag.DATA_MISSING,
                            "it needs " + (members.size() > 1 ? "one of " : "") + String.join(", ", members))
                    .appTag("missing-choice")
                    .info("missing-choice", choice.name())
                    .at(path));
        }
    }
}
