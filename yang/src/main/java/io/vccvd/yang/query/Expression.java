package io.vccvd.yang.query;

import io.vccvd.yang.codec.HeapShare;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.data.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jaxen.Context;
import org.jaxen.ContextSupport;
import org.jaxen.JaxenException;
import org.jaxen.JaxenHandler;
import org.jaxen.JaxenRuntimeException;
import org.jaxen.NamespaceContext;
import org.jaxen.SimpleVariableContext;
import org.jaxen.XPathFunctionContext;
import org.jaxen.expr.Expr;
import org.jaxen.function.BooleanFunction;
import org.jaxen.saxpath.SAXPathException;
import org.jaxen.saxpath.base.XPathReader;

/** An XPath 1.0 expression, with YANG's {@code deref} and {@code bit-is-set} (RFC 7950 §10). */
public final class Expression {
    public static final int MAX_LENGTH = 4096;
    public static final long MAX_STEPS = 50_000_000;

    private static final int MAX_BRACKETS = 200;

    /** Without Jaxen's extensions, one of which would fetch documents. */
    private static final XPathFunctionContext FUNCTIONS = new XPathFunctionContext(false);

    static {
        FUNCTIONS.registerFunction(
                null,
                "deref",
                (_, arguments) -> first(arguments)
                        .flatMap(Cursor::referent)
                        .map(entry ->
                                entry.children(entry.node().schema().keys().getFirst()))
                        .map(ArrayList::new)
                        .orElseGet(ArrayList::new));
        FUNCTIONS.registerFunction(
                null,
                "bit-is-set",
                (_, arguments) -> first(arguments)
                        .filter(leaf -> List.of(leaf.text().split(" ", -1))
                                .contains(String.valueOf(((List<?>) arguments).getLast())))
                        .isPresent());
    }

    private final Expr expression;
    private final NamespaceContext namespaces;

    private Expression(Expr expression, NamespaceContext namespaces) {
        this.expression = expression;
        this.namespaces = namespaces;
    }

    /** Compiles an expression, given the namespace of each prefix. */
    public static Expression compile(String text, Map<String, String> prefixes) throws DataException {
        if (text.length() > MAX_LENGTH
                || text.chars().filter(c -> c == '(' || c == '[').count() > MAX_BRACKETS) {
            throw DataError.of(
                            ErrorTag.TOO_BIG,
                            "an XPath expression has at most %d characters and %d brackets"
                                    .formatted(MAX_LENGTH, MAX_BRACKETS))
                    .exception();
        }
        try {
            JaxenHandler handler = new JaxenHandler();
            handler.setXPathFactory(new ChargedSteps());
            XPathReader reader = new XPathReader();
            reader.setXPathHandler(handler);
            reader.parse(text);
            return new Expression(
                    handler.getXPathExpr().getRootExpr(), prefix -> prefix.isEmpty() ? null : prefixes.get(prefix));
        } catch (SAXPathException e) {
            throw invalid(e);
        }
    }

    public boolean isTrueAt(Cursor node) throws DataException {
        return evaluate(node, BooleanFunction::evaluate);
    }

    /** The selected nodes of a tree, whole, with their ancestors and those ancestors' keys (RFC 6241 §8.9.1). */
    public Container selectFrom(Container tree) throws DataException {
        Set<DataPath> selected = pathsIn(tree);
        Set<DataPath> ancestors =
                selected.stream().flatMap(path -> path.steps().stream()).collect(Collectors.toSet());
        return Trees.prune(
                tree,
                DataPath.root(tree.schema().schema()),
                (path, _) -> ancestors.contains(path)
                        || path.schema().isKey()
                        || Stream.iterate(path, Objects::nonNull, DataPath::above)
                                .anyMatch(selected::contains));
    }

    /** The places of the selected nodes. */
    public Set<DataPath> pathsIn(Container tree) throws DataException {
        if (!(evaluate(Cursor.root(tree, false), (value, _) -> value) instanceof List<?> nodes)) {
            throw DataError.of(ErrorTag.INVALID_VALUE, "the XPath expression must give a node set")
                    .exception();
        }
        return nodes.stream().map(node -> ((Cursor) node).path()).collect(Collectors.toSet());
    }

    private <T> T evaluate(Cursor node, BiFunction<Object, TreeNavigator, T> convert) throws DataException {
        HeapShare share = new HeapShare();
        TreeNavigator navigator = new TreeNavigator(MAX_STEPS, share);
        Context context =
                new Context(new ContextSupport(namespaces, FUNCTIONS, new SimpleVariableContext(), navigator));
        context.setNodeSet(List.of(node));
        try (share) {
            return convert.apply(expression.evaluate(context), navigator);
        } catch (JaxenException | JaxenRuntimeException e) {
            throw invalid(e);
        } catch (TreeNavigator.BudgetException _) {
            share.check();
            throw DataError.of(
                            ErrorTag.RESOURCE_DENIED, "the XPath expression visits more than " + MAX_STEPS + " nodes")
                    .exception();
        }
    }

    private static Optional<Cursor> first(List<?> arguments) {
        return !arguments.isEmpty()
                        && arguments.getFirst() instanceof List<?> nodes
                        && !nodes.isEmpty()
                        && nodes.getFirst() instanceof Cursor node
                ? Optional.of(node)
                : Optional.empty();
    }

    private static DataException invalid(Exception cause) {
        return DataError.of(
                        ErrorTag.INVALID_VALUE,
                        "the XPath expression is not valid: " + DataError.printable(String.valueOf(cause.getMessage())))
                .exception();
    }
}
