package io.vccvd.yang.query;

import io.vccvd.yang.codec.HeapShare;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.SchemaNode;
import java.util.Map;
import java.util.function.Predicate;
import org.jaxen.JaxenHandler;
import org.jaxen.expr.Expr;
import org.jaxen.saxpath.SAXPathException;
import org.jaxen.saxpath.base.XPathReader;

/** An XPath 1.0 expression, with YANG's functions (RFC 7950 §10). */
public final class Expression {
    public static final int MAX_LENGTH = 4096;

    /** The stack of a thread that takes expressions from clients: twice what the deepest within the limits may use. */
    public static final long STACK_BYTES = 4 << 20;

    /** The parser recurses for each bracket and each union operator. */
    private static final int MAX_BRACKETS = 200;

    private static final int MAX_UNIONS = 500;

    private final Term term;
    private final Predicate<SchemaNode> reach;

    private Expression(Term term, Predicate<SchemaNode> reach) {
        this.term = term;
        this.reach = reach;
    }

    /** Compiles an expression, given the namespace of each prefix. It finds every fault that does not depend on data. */
    public static Expression compile(String text, Map<String, String> prefixes) throws DataException {
        if (text.length() > MAX_LENGTH
                || text.chars().filter(c -> c == '(' || c == '[').count() > MAX_BRACKETS
                || text.chars().filter(c -> c == '|').count() > MAX_UNIONS) {
            throw DataError.of(
                            ErrorTag.TOO_BIG,
                            "an XPath expression has at most %d characters, %d brackets and %d union operators"
                                    .formatted(MAX_LENGTH, MAX_BRACKETS, MAX_UNIONS))
                    .exception();
        }
        XPathCompiler compiler = new XPathCompiler(prefixes);
        return Budget.run(() -> new Expression(compiler.compile(parse(text)), compiler::reaches));
    }

    private static Expr parse(String text) {
        try {
            JaxenHandler handler = new JaxenHandler();
            XPathReader reader = new XPathReader();
            reader.setXPathHandler(handler);
            reader.parse(text);
            return handler.getXPathExpr(false).getRootExpr();
        } catch (SAXPathException | RuntimeException e) {
            throw Budget.invalid(DataError.printable(String.valueOf(e.getMessage())));
        }
    }

    /** Whether a filter with this expression can visit anything in a top-level node. */
    public boolean reaches(SchemaNode topLevel) {
        return reach.test(topLevel);
    }

    public boolean isTrueAt(Cursor node) throws DataException {
        try (HeapShare share = new HeapShare()) {
            return isTrueAt(node, new Budget(share, Budget.MAX_STEPS, () -> true));
        }
    }

    public boolean isTrueAt(Cursor node, Budget budget) throws DataException {
        return Budget.run(() -> term.truth(Focus.on(node, budget)));
    }

    /** Evaluates the expression as a filter. The budget's share goes on paying for the result. */
    public Selection selectFrom(Container tree, Budget budget) throws DataException {
        return Budget.run(() -> {
            Selection selection = new Selection(tree);
            XPathCompiler.nodes(term, "a filter")
                    .each(Focus.on(Cursor.root(tree, false), budget), node -> selection.add(node.place(), budget));
            return selection;
        });
    }
}
