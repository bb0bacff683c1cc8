package io.vccvd.yang.query;

import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.schema.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jaxen.saxpath.Axis;
import org.jspecify.annotations.Nullable;

/**
 * The nodes on one axis of the context node that pass a node test, in document order.
 *
 * @param axis a constant of {@link Axis}
 * @param name the local name that the test asks for, if it does
 * @param values what the step's predicates require of children. An entry whose keys are among them is looked up.
 */
record AxisWalk(int axis, @Nullable String name, Predicate<Cursor> test, Map<String, Term> values) implements Nodes {
    private static final Map<SchemaNode, Set<String>> NAMES_BELOW = new ConcurrentHashMap<>();

    /** Whether the schema has a node of this name anywhere below another. */
    static boolean isBelow(String name, SchemaNode node) {
        return !node.children().isEmpty()
                && NAMES_BELOW
                        .computeIfAbsent(node, _ -> namesBelow(node).collect(Collectors.toSet()))
                        .contains(name);
    }

    private static Stream<String> namesBelow(SchemaNode node) {
        return node.children().stream().flatMap(child -> Stream.concat(Stream.of(child.name()), namesBelow(child)));
    }

    boolean isReverse() {
        return Set.of(Axis.ANCESTOR, Axis.ANCESTOR_OR_SELF, Axis.PRECEDING, Axis.PRECEDING_SIBLING)
                .contains(axis);
    }

    boolean staysWithin() {
        return Set.of(Axis.SELF, Axis.CHILD, Axis.DESCENDANT, Axis.DESCENDANT_OR_SELF)
                .contains(axis);
    }

    /** The shape of all that is reached from a set of nodes, none of which is repeated. */
    Shape shapeFrom(Shape start) {
        return switch (axis) {
            case Axis.SELF -> start;
            case Axis.CHILD -> start == Shape.DISTINCT ? Shape.DISTINCT : Shape.FLAT;
            case Axis.DESCENDANT, Axis.DESCENDANT_OR_SELF -> start == Shape.DISTINCT ? Shape.REPEATING : Shape.DISTINCT;
            case Axis.PARENT -> start == Shape.SINGLE ? Shape.SINGLE : Shape.REPEATING;
            default -> start == Shape.SINGLE ? Shape.DISTINCT : Shape.REPEATING;
        };
    }

    @Override
    public boolean any(Focus focus, Predicate<Cursor> visitor) {
        Cursor node = focus.node();
        Cursor parent = node.parent();
        Budget budget = focus.budget();
        Predicate<Cursor> visit = found -> {
            budget.spend(1);
            return test.test(found) && visitor.test(found);
        };
        return switch (axis) {
            case Axis.SELF -> visit.test(node);
            case Axis.CHILD -> children(node, budget, visit);
            case Axis.DESCENDANT -> descendants(node, budget, visit);
            case Axis.DESCENDANT_OR_SELF -> visit.test(node) || descendants(node, budget, visit);
            case Axis.PARENT -> parent != null && visit.test(parent);
            case Axis.ANCESTOR -> lineage(parent, visit);
            case Axis.ANCESTOR_OR_SELF -> lineage(node, visit);
            case Axis.FOLLOWING_SIBLING, Axis.PRECEDING_SIBLING -> siblings(node, budget, visit);
            case Axis.FOLLOWING, Axis.PRECEDING -> beside(node, budget, visit);
            // YANG data has no attributes and no namespace nodes.
            default -> false;
        };
    }

    private boolean children(Cursor node, Budget budget, Predicate<Cursor> visit) {
        if (name == null) {
            return node.anyChild(budget, visit);
        }
        SchemaNode child = node.childSchema(name);
        budget.spend(1);
        return child != null && instances(node, child, budget, visit);
    }

    /** A search for a name leaves out the subtrees whose schema does not have it. */
    private boolean descendants(Cursor node, Budget budget, Predicate<Cursor> visit) {
        Predicate<Cursor> subtree = child -> visit.test(child) || descendants(child, budget, visit);
        if (name == null || node.node() instanceof DataNode.Leaf) {
            return node.anyChild(budget, subtree);
        }
        for (SchemaNode child : node.childSchemas()) {
            if (isBelow(name, child)
                    ? node.anyChild(child, budget, subtree)
                    : child.name().equals(name) && instances(node, child, budget, visit)) {
                return true;
            }
        }
        return false;
    }

    private boolean instances(Cursor node, SchemaNode child, Budget budget, Predicate<Cursor> visit) {
        List<String> key = new ArrayList<>(0);
        for (SchemaNode leaf : child.keys()) {
            switch (values.get(leaf.name())) {
                case Literal literal -> key.add(literal.value());
                case Constant number
                when leaf.type() instanceof ValueType.Integral type && !type.wide() ->
                    key.add(String.valueOf((long) number.value()));
                case null, default -> {}
            }
        }
        return (Place.isSorted(child) && key.size() == child.keys().size())
                ? node.step(child, key).filter(visit).isPresent()
                : node.anyChild(child, budget, visit);
    }

    private static boolean lineage(@Nullable Cursor node, Predicate<Cursor> visit) {
        return node != null && (lineage(node.parent(), visit) || visit.test(node));
    }

    private boolean siblings(Cursor node, Budget budget, Predicate<Cursor> visit) {
        Cursor parent = node.parent();
        int side = isReverse() ? -1 : 1;
        return parent != null
                && parent.anyChild(
                        budget,
                        sibling ->
                                Integer.signum(sibling.place().compareTo(node.place())) == side && visit.test(sibling));
    }

    /** The subtrees on one side of a node and of each of its ancestors. */
    private boolean beside(@Nullable Cursor node, Budget budget, Predicate<Cursor> visit) {
        if (node == null) {
            return false;
        }
        Predicate<Cursor> subtree = sibling -> visit.test(sibling) || descendants(sibling, budget, visit);
        return isReverse()
                ? beside(node.parent(), budget, visit) || siblings(node, budget, subtree)
                : siblings(node, budget, subtree) || beside(node.parent(), budget, visit);
    }
}
