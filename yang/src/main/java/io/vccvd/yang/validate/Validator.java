package io.vccvd.yang.validate;

import static java.util.Objects.requireNonNull;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.query.Cursor;
import io.vccvd.yang.query.Expression;
import io.vccvd.yang.schema.Must;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.schema.ValueType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Checks a configuration against its predecessor.
 *
 * <p>The unit of work is an entry of an outermost list. One is checked when it changed, or when an entry that it refers
 * to did; the few nodes outside such lists are checked every time. For that to be enough, a must inside an entry may
 * look outside it only through {@code deref}, and the constructor refuses a module that does otherwise.
 */
public final class Validator {
    private static final int MAX_ERRORS = 20;
    private static final Pattern ABSOLUTE_PATH = Pattern.compile("(^|[\\s(\\[=|,])/");
    private static final Pattern PARENT_STEPS = Pattern.compile("(?<![)/.])(\\.\\./?)+");

    private final Map<SchemaNode, List<Expression>> musts = new HashMap<>();

    /** For each unit list, the groups of leaves whose values are indexed. */
    private final Map<SchemaNode, Set<List<SchemaNode>>> indexed = new HashMap<>();

    /** For each unit list, the leafrefs in other units that point into it. */
    private final Map<SchemaNode, List<SchemaNode>> referrers = new HashMap<>();

    /** Also indexes the given groups of leaves, for rules that YANG cannot state at a bearable cost. */
    public Validator(Schema schema, List<List<SchemaNode>> alsoIndexed) {
        Map<String, String> prefixes = new HashMap<>();
        schema.modules().forEach(module -> prefixes.put(module.prefix(), module.namespace()));
        survey(schema.root(), prefixes);
        alsoIndexed.forEach(leaves -> index(requireNonNull(unitOf(leaves.getFirst())), leaves));
    }

    private void survey(SchemaNode node, Map<String, String> prefixes) {
        SchemaNode unit = unitOf(node);
        musts.put(
                node,
                node.musts().stream().map(must -> compile(must, node, prefixes)).toList());
        if (!node.uniques().isEmpty() && !node.equals(unit)) {
            throw new IllegalStateException(node + ": unique in an inner list would not be enforced");
        }
        node.uniques().forEach(leaves -> index(node, leaves));
        SchemaNode target = node.target();
        if (unit != null
                && target != null
                && !(target.parent().isWithin(unit) && !target.parent().equals(unit))) {
            if (!target.parent().equals(unitOf(target))) {
                throw new IllegalStateException(node + ": a leafref into an inner list would not be enforced");
            }
            index(unit, List.of(node));
            referrers.computeIfAbsent(target.parent(), _ -> new ArrayList<>()).add(node);
        }
        node.children().stream().filter(SchemaNode::isConfig).forEach(child -> survey(child, prefixes));
    }

    private void index(SchemaNode unit, List<SchemaNode> leaves) {
        for (SchemaNode leaf : leaves) {
            boolean keyOfInnerList = leaves.size() == 1 && isKeyOfInnerList(leaf, unit);
            if (!keyOfInnerList
                    && leaf.pathFrom(unit).stream()
                            .anyMatch(step ->
                                    step.kind() == SchemaNode.Kind.LIST || step.kind() == SchemaNode.Kind.LEAF_LIST)) {
                throw new IllegalStateException(leaf + ": a constraint on repeated values would not be enforced");
            }
        }
        indexed.computeIfAbsent(unit, _ -> new LinkedHashSet<>()).add(leaves);
    }

    /** Whether a leaf is the key of a list directly inside a unit. It is the only repeated value that can be indexed. */
    private static boolean isKeyOfInnerList(SchemaNode leaf, SchemaNode unit) {
        return leaf.isKey()
                && !leaf.parent().equals(unit)
                && leaf.parent().parent().equals(unit);
    }

    private static Expression compile(Must must, SchemaNode node, Map<String, String> prefixes) {
        SchemaNode unit = unitOf(node);
        String text = must.expression();
        int climb = PARENT_STEPS
                .matcher(text)
                .results()
                .mapToInt(steps -> (steps.group().length() + 1) / 3)
                .max()
                .orElse(0);
        if (unit != null
                && (ABSOLUTE_PATH.matcher(text).find()
                        || climb > node.pathFrom(unit).size())) {
            throw new IllegalStateException(node + ": a must that leaves its entry would not be enforced");
        }
        try {
            return Expression.compile(text, prefixes);
        } catch (DataException e) {
            throw new IllegalStateException(node + ": " + e.getMessage(), e);
        }
    }

    /** The outermost list that holds a node, unless the user orders it: such a list is small and checked whole. */
    private static @Nullable SchemaNode unitOf(SchemaNode node) {
        return node.pathFrom(node.schema().root()).stream()
                .filter(step -> step.kind() == SchemaNode.Kind.LIST)
                .findFirst()
                .filter(list -> !list.isUserOrdered())
                .orElse(null);
    }

    /** Checks {@code after}, which differs from {@code before} by exactly these differences. */
    public Validated validate(Validated before, Container after, List<Difference> differences) throws DataException {
        List<Difference> entries = entriesOf(differences);
        ValueIndex index = accept(before, after, entries).index();
        Set<DataPath> changed = new LinkedHashSet<>();
        entries.stream().filter(entry -> entry.after() != null).forEach(entry -> changed.add(entry.path()));
        Set<DataPath> affected = new LinkedHashSet<>(changed);
        for (Difference entry : entries) {
            for (SchemaNode leafref : referrers.getOrDefault(entry.path().schema(), List.of())) {
                affected.addAll(index.holders(List.of(leafref), entry.path().key()));
            }
        }

        List<DataError> errors = new ArrayList<>();
        Cursor root = Cursor.root(after, true);
        new NodeCheck(musts, child -> child.kind() == SchemaNode.Kind.LIST && child.equals(unitOf(child)), errors)
                .check(root);
        NodeCheck entryCheck = new NodeCheck(musts, _ -> false, errors);
        for (Iterator<DataPath> paths = affected.iterator(); paths.hasNext() && errors.size() < MAX_ERRORS; ) {
            Cursor entry = root.find(paths.next()).orElseThrow();
            entryCheck.check(entry);
            // Of two new entries that clash, the second is the one at fault.
            if (changed.remove(entry.path())) {
                checkUniques(entry, index, changed, errors);
            }
        }
        if (!errors.isEmpty()) {
            throw new DataException(errors);
        }
        return new Validated(after, index);
    }

    /** Indexes {@code after} without checking it, for a configuration that was found valid by the rules of its day. */
    public Validated accept(Validated before, Container after, List<Difference> differences) {
        ValueIndex index = before.index();
        for (Difference entry : entriesOf(differences)) {
            index = reindex(index, entry);
        }
        return new Validated(after, index);
    }

    private static List<Difference> entriesOf(List<Difference> differences) {
        return differences.stream()
                .filter(difference -> !difference.path().key().isEmpty())
                .toList();
    }

    /** Checks the parameters of an operation. */
    public static void validateInput(Container input) throws DataException {
        List<DataError> errors = new ArrayList<>();
        new NodeCheck(Map.of(), _ -> false, errors).check(Cursor.root(input, false));
        if (!errors.isEmpty()) {
            throw new DataException(errors);
        }
    }

    private ValueIndex reindex(ValueIndex start, Difference entry) {
        ValueIndex index = start;
        for (List<SchemaNode> leaves : indexed.getOrDefault(entry.path().schema(), Set.of())) {
            List<List<String>> old = rows(entry.before(), leaves);
            List<List<String>> now = rows(entry.after(), leaves);
            if (!old.equals(now)) {
                for (List<String> values : old) {
                    index = index.with(leaves, values, entry.path(), false);
                }
                for (List<String> values : now) {
                    index = index.with(leaves, values, entry.path(), true);
                }
            }
        }
        return index;
    }

    /** Each set of values under which an entry is indexed. The key of an inner list gives one for each of its entries. */
    private static List<List<String>> rows(@Nullable DataNode entry, List<SchemaNode> leaves) {
        SchemaNode first = leaves.getFirst();
        if (entry instanceof Container container && isKeyOfInnerList(first, container.schema())) {
            return container.list(first.parent().name()).stream()
                    .map(inner -> values(inner, leaves))
                    .toList();
        }
        List<String> values = values(entry, leaves);
        return values.isEmpty() ? List.of() : List.of(values);
    }

    /** The values of some leaves of an entry, or none unless all have one. */
    private static List<String> values(@Nullable DataNode entry, List<SchemaNode> leaves) {
        List<String> values = new ArrayList<>(leaves.size());
        for (int i = 0; entry instanceof Container container && i < leaves.size(); i++) {
            container.optional(leaves.get(i)).ifPresent(values::add);
        }
        return values.size() == leaves.size() ? values : List.of();
    }

    private static void checkUniques(Cursor entry, ValueIndex index, Set<DataPath> unchecked, List<DataError> errors) {
        DataPath path = entry.path();
        for (List<SchemaNode> leaves : path.schema().uniques()) {
            List<String> values = values(entry.node(), leaves);
            List<DataPath> holders = values.isEmpty() ? List.of() : index.holders(leaves, values);
            holders.stream()
                    .filter(other -> !other.equals(path) && !unchecked.contains(other))
                    .findFirst()
                    .ifPresent(other -> errors.add(notUnique(path, other, leaves, values)));
        }
    }

    private static DataError notUnique(DataPath path, DataPath other, List<SchemaNode> leaves, List<String> values) {
        StringJoiner what = new StringJoiner(" with ");
        for (int i = 0; i < leaves.size(); i++) {
            SchemaNode leaf = leaves.get(i);
            String value = leaf.type() instanceof ValueType.Integral ? values.get(i) : DataError.quote(values.get(i));
            what.add(leaf.isSecret() ? "this " + leaf.name() : leaf.name() + " " + value);
        }
        boolean secret = leaves.stream().anyMatch(SchemaNode::isSecret);
        DataError error = DataError.of(
                        ErrorTag.OPERATION_FAILED,
                        what + " is already used by " + (secret ? "another entry" : other.describe()))
                .appTag("data-not-unique")
                .at(leaves.size() == 1 ? path.descendant(leaves.getFirst()) : path);
        error = secret ? error : error.info(DataError.MENTIONS, other);
        for (SchemaNode leaf : leaves) {
            error = error.info("non-unique", path.descendant(leaf));
        }
        return error;
    }
}
