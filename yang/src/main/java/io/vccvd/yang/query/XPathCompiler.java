package io.vccvd.yang.query;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.query.Nodes.Shape;
import io.vccvd.yang.schema.SchemaNode;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jaxen.expr.AllNodeStep;
import org.jaxen.expr.BinaryExpr;
import org.jaxen.expr.Expr;
import org.jaxen.expr.FilterExpr;
import org.jaxen.expr.FunctionCallExpr;
import org.jaxen.expr.LiteralExpr;
import org.jaxen.expr.LocationPath;
import org.jaxen.expr.NameStep;
import org.jaxen.expr.NumberExpr;
import org.jaxen.expr.PathExpr;
import org.jaxen.expr.Predicated;
import org.jaxen.expr.Step;
import org.jaxen.expr.TextNodeStep;
import org.jaxen.expr.UnaryExpr;
import org.jaxen.saxpath.Axis;
import org.jspecify.annotations.Nullable;

/**
 * Turns the syntax tree that Jaxen parses into {@link Term}s. Every type, prefix and function is checked here, whatever
 * data the expression will meet. Jaxen's own evaluation is not used, since it keeps every node that it visits.
 */
final class XPathCompiler {
    /** Each step is evaluated within the one before it, and so are the steps of a predicate. That takes stack. */
    static final int MAX_NESTED_STEPS = 200;

    private static final String NEGATION = "negation";

    /** The binary operators, from the one that binds least. */
    private static final List<Set<String>> LEVELS = List.of(
            Set.of("or"),
            Set.of("and"),
            Set.of("=", "!="),
            Set.of("<", "<=", ">", ">="),
            Set.of("+", "-"),
            Set.of("*", "div", "mod"));

    private static final Nodes CONTEXT = single(Focus::node);
    private static final Nodes ROOT = single(focus -> focus.node().top());

    /** A path of one step to a child, which may be a key. */
    private record Child(String name, Nodes nodes) implements Nodes {
        @Override
        public boolean any(Focus focus, Predicate<Cursor> visitor) {
            return nodes.any(focus, visitor);
        }

        @Override
        public Shape shape() {
            return nodes.shape();
        }
    }

    private final Map<String, String> prefixes;
    private final Functions functions;

    /** The names that paths from the root start with, and those that they search for. */
    private final Set<String> topLevelNames = new HashSet<>();

    private final Set<String> searchedNames = new HashSet<>();
    private boolean roams;

    private int nestedSteps;
    private int deepestStep;
    private int terms;
    private boolean inPredicate;
    private boolean usesPosition;
    private boolean usesSize;

    XPathCompiler(Map<String, String> prefixes) {
        this.prefixes = prefixes;
        functions = new Functions(this::namespace);
    }

    private static Nodes single(Function<Focus, Cursor> node) {
        return new Nodes.Shaped(Shape.SINGLE, (focus, visitor) -> visitor.test(node.apply(focus)));
    }

    /** Whether the expression, evaluated at the root, can visit anything in a top-level node. */
    boolean reaches(SchemaNode topLevel) {
        return roams
                || topLevelNames.contains(topLevel.name())
                || searchedNames.stream()
                        .anyMatch(name -> name.equals(topLevel.name()) || AxisWalk.isBelow(name, topLevel));
    }

    /** Jaxen binds {@code |} too loosely, so the operators are put back in a row and grouped again. */
    Term compile(Expr expression) {
        Deque<Object> row = new ArrayDeque<>();
        Deque<Object> rest = new ArrayDeque<>(List.of(expression));
        while (!rest.isEmpty()) {
            switch (rest.pop()) {
                case BinaryExpr binary ->
                    List.of(binary.getRHS(), binary.getOperator(), binary.getLHS())
                            .forEach(rest::push);
                case UnaryExpr unary -> List.of(unary.getExpr(), NEGATION).forEach(rest::push);
                case Object other -> row.add(other);
            }
        }
        terms += row.size();
        return row.size() == 1 ? operand(row.pop()) : operation(row, 0);
    }

    private Term operation(Deque<Object> row, int level) {
        if (level == LEVELS.size()) {
            return negation(row);
        }
        List<Term> operands = new ArrayList<>(List.of(operation(row, level + 1)));
        List<String> operators = new ArrayList<>();
        while (row.peek() instanceof String operator && LEVELS.get(level).contains(operator)) {
            row.pop();
            operators.add(operator);
            operands.add(operation(row, level + 1));
        }
        if (operators.isEmpty()) {
            return operands.getFirst();
        }
        return switch (operators.getFirst()) {
            case "or" -> (Term.Bool) focus -> anyIs(true, operands, focus);
            case "and" -> new Term.Requirement(focus -> !anyIs(false, operands, focus), requiredByAll(operands));
            case "+", "-", "*", "div", "mod" -> (Term.Numeric) focus -> calculate(operands, operators, focus);
            default -> comparisons(operands, operators);
        };
    }

    private static boolean anyIs(boolean value, List<Term> operands, Focus focus) {
        for (Term operand : operands) {
            if (operand.truth(focus) == value) {
                return true;
            }
        }
        return false;
    }

    private static Map<String, Term> requiredByAll(List<Term> operands) {
        Map<String, Term> values = new HashMap<>();
        for (Term operand : operands) {
            if (operand instanceof Term.Bool test) {
                values.putAll(test.requiredValues());
            }
        }
        return values;
    }

    private static double calculate(List<Term> operands, List<String> operators, Focus focus) {
        double result = operands.getFirst().number(focus);
        for (int i = 0; i < operators.size(); i++) {
            double operand = operands.get(i + 1).number(focus);
            result = switch (operators.get(i)) {
                case "+" -> result + operand;
                case "-" -> result - operand;
                case "*" -> result * operand;
                case "div" -> result / operand;
                default -> result % operand;
            };
        }
        return result;
    }

    private static Term comparisons(List<Term> operands, List<String> operators) {
        Comparison first = new Comparison(operands.get(0), operators.getFirst(), operands.get(1));
        if (operators.equals(List.of("="))) {
            int side = operands.getFirst() instanceof Child ? 0 : 1;
            return operands.get(side) instanceof Child child
                    ? new Term.Requirement(first, Map.of(child.name(), operands.get(1 - side)))
                    : first;
        }
        return (Term.Bool) focus -> {
            boolean result = first.truth(focus);
            for (int i = 1; i < operators.size(); i++) {
                boolean soFar = result;
                result = new Comparison((Term.Bool) _ -> soFar, operators.get(i), operands.get(i + 1)).truth(focus);
            }
            return result;
        };
    }

    private Term negation(Deque<Object> row) {
        int signs = 0;
        for (; NEGATION.equals(row.peek()); row.pop()) {
            signs++;
        }
        Term operand = union(row);
        int factor = signs % 2 == 0 ? 1 : -1;
        return signs == 0 ? operand : (Term.Numeric) focus -> factor * operand.number(focus);
    }

    private Term union(Deque<Object> row) {
        Term first = operand(row.pop());
        if (!"|".equals(row.peek())) {
            return first;
        }
        List<Nodes> sets = new ArrayList<>(List.of(nodes(first, "|")));
        while ("|".equals(row.peek())) {
            row.pop();
            sets.add(nodes(operand(row.pop()), "|"));
        }
        return (Nodes) (focus, visitor) -> {
            for (Nodes set : sets) {
                if (set.any(focus, visitor)) {
                    return true;
                }
            }
            return false;
        };
    }

    static Nodes nodes(Term term, String user) {
        if (term instanceof Nodes nodes) {
            return nodes;
        }
        String type = term instanceof Term.Bool ? "a boolean" : term instanceof Term.Text ? "a string" : "a number";
        throw Budget.invalid(user + " needs a node set, not " + type);
    }

    private Term operand(Object operand) {
        return switch (operand) {
            case PathExpr path when path.getLocationPath() == null -> operand(path.getFilterExpr());
            case PathExpr path -> path(path.getFilterExpr(), path.getLocationPath());
            case FilterExpr filter -> filter(filter);
            case LiteralExpr literal -> new Term.Literal(literal.getLiteral());
            case NumberExpr number -> new Term.Constant(number.getNumber().doubleValue());
            case FunctionCallExpr call -> call(call);
            case Expr variable -> throw Budget.invalid("there is no variable " + DataError.quote(variable.getText()));
            default -> throw Budget.invalid("| needs a node set, not a number");
        };
    }

    /** Compiles what a predicate or a path follows. Those are evaluated within its last step. */
    private Term leading(Expr expression) {
        int deepestElsewhere = deepestStep;
        deepestStep = nestedSteps;
        Term term = compile(expression);
        nestedSteps = deepestStep;
        deepestStep = Math.max(deepestStep, deepestElsewhere);
        return term;
    }

    private Term filter(FilterExpr filter) {
        int outerSteps = nestedSteps;
        Term primary = leading(filter.getExpr());
        List<Condition> conditions = conditions(filter);
        nestedSteps = outerSteps;
        if (conditions.isEmpty()) {
            return primary;
        }
        Nodes nodes = nodes(primary, "a predicate");
        if (conditions.stream().anyMatch(Condition::needsPosition)) {
            nodes = nodes.sorted();
        }
        for (Condition condition : conditions) {
            nodes = condition.filter(nodes, false);
        }
        return nodes;
    }

    private Term call(FunctionCallExpr call) {
        String name = (call.getPrefix().isEmpty() ? "" : call.getPrefix() + ":") + call.getFunctionName();
        List<Term> arguments = new ArrayList<>();
        for (Object parameter : call.getParameters()) {
            arguments.add(compile((Expr) parameter));
        }
        usesPosition |= name.equals("position") || name.equals("last");
        usesSize |= name.equals("last");
        if (arguments.isEmpty() && Functions.DEFAULT_TO_CONTEXT.contains(name)) {
            roams |= !inPredicate;
            arguments.add(CONTEXT);
        }
        roams |= name.equals("current") || name.equals("deref");
        return functions.call(name, arguments);
    }

    private Nodes path(@Nullable Expr start, LocationPath path) {
        int outerSteps = nestedSteps;
        Nodes nodes = start != null ? nodes(leading(start), "/") : path.isAbsolute() ? ROOT : CONTEXT;
        boolean atRoot = start == null && (path.isAbsolute() || !inPredicate);
        List<?> steps = path.getSteps();
        roams |= atRoot && steps.isEmpty();
        for (int i = 0; i < steps.size(); i++) {
            Step step = (Step) steps.get(i);
            boolean searches = isDoubleSlash(step) && i + 1 < steps.size();
            if (searches) {
                step = (Step) steps.get(++i);
            }
            countStep();
            List<Condition> conditions = conditions(step);
            boolean shortcut = searches
                    && step.getAxis() == Axis.CHILD
                    && conditions.stream().noneMatch(Condition::needsPosition);
            if (searches && !shortcut) {
                countStep();
                AxisWalk everything = new AxisWalk(Axis.DESCENDANT_OR_SELF, null, _ -> true, Map.of());
                nodes = step(nodes, everything, List.of(), atRoot);
            }
            AxisWalk walk = walk(shortcut ? Axis.DESCENDANT : step.getAxis(), step, conditions);
            nodes = step(nodes, walk, conditions, atRoot);
            atRoot = false;
            String name = walk.name();
            if (start == null && !path.isAbsolute() && steps.size() == 1 && walk.axis() == Axis.CHILD && name != null) {
                nodes = new Child(name, nodes);
            }
        }
        nestedSteps = outerSteps;
        return start == null && path.isAbsolute() ? new Nodes.Absolute(nodes) : nodes;
    }

    private void countStep() {
        terms++;
        deepestStep = Math.max(deepestStep, ++nestedSteps);
        if (nestedSteps > MAX_NESTED_STEPS) {
            throw new Budget.Refusal(DataError.of(
                            ErrorTag.TOO_BIG,
                            "a path of an XPath expression has at most " + MAX_NESTED_STEPS
                                    + " steps, those of its predicates included")
                    .exception());
        }
    }

    private static boolean isDoubleSlash(Step step) {
        return step instanceof AllNodeStep
                && step.getAxis() == Axis.DESCENDANT_OR_SELF
                && step.getPredicates().isEmpty();
    }

    private Nodes step(Nodes from, AxisWalk walk, List<Condition> conditions, boolean atRoot) {
        String name = walk.name();
        if (atRoot && name != null) {
            (walk.axis() == Axis.CHILD ? topLevelNames : searchedNames).add(name);
        }
        roams |= !walk.staysWithin() || (atRoot && name == null);
        Nodes passing = walk;
        for (Condition condition : conditions) {
            passing = condition.filter(passing, walk.isReverse());
        }
        Nodes reached = passing;
        Nodes starts = from.distinct();
        return new Nodes.Shaped(
                walk.shapeFrom(starts.shape()),
                (focus, visitor) -> starts.any(focus, node -> reached.any(focus.at(node, 1, 1), visitor)));
    }

    /** A name without a prefix matches in any module, which is what it means inside one. */
    private AxisWalk walk(int axis, Step step, List<Condition> conditions) {
        if (!(step instanceof NameStep named)) {
            boolean text = step instanceof TextNodeStep;
            return new AxisWalk(
                    axis,
                    null,
                    node -> step instanceof AllNodeStep || (text && node.place().isText()),
                    Map.of());
        }
        if (named.getLocalName() == null) {
            throw Budget.invalid("a name is missing after " + DataError.quote(named.getPrefix() + ":"));
        }
        String name = named.getLocalName().equals("*") ? null : named.getLocalName();
        String namespace = named.getPrefix().isEmpty() ? null : namespace(named.getPrefix());
        Map<String, Term> values = new HashMap<>();
        conditions.stream()
                .takeWhile(condition -> !condition.needsPosition())
                .forEach(condition -> values.putAll(condition.requiredValues()));
        Predicate<Cursor> test = node -> {
            SchemaNode schema = node.place().schema();
            return node.isElement()
                    && (name == null || name.equals(schema.name()))
                    && (namespace == null || namespace.equals(schema.module().namespace()));
        };
        return new AxisWalk(axis, name, test, values);
    }

    private String namespace(String prefix) {
        String namespace = prefixes.get(prefix);
        if (namespace == null) {
            throw Budget.invalid("the prefix " + DataError.quote(prefix) + " is not declared; add xmlns:"
                    + DataError.printable(prefix) + " to the filter's element");
        }
        return namespace;
    }

    private List<Condition> conditions(Predicated owner) {
        boolean wasInPredicate = inPredicate;
        boolean usedPosition = usesPosition;
        boolean usedSize = usesSize;
        List<Condition> conditions = new ArrayList<>();
        for (Object predicate : owner.getPredicates()) {
            int termsBefore = terms;
            inPredicate = true;
            usesPosition = false;
            usesSize = false;
            Term term = compile(((org.jaxen.expr.Predicate) predicate).getExpr());
            conditions.add(new Condition(
                    term, 1 + (terms - termsBefore) / 4, usesPosition || term instanceof Term.Numeric, usesSize));
        }
        inPredicate = wasInPredicate;
        usesPosition = usedPosition;
        usesSize = usedSize;
        return conditions;
    }
}
