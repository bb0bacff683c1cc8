package io.vccvd.yang.query;

import io.vccvd.yang.codec.HeapShare;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jaxen.DefaultNavigator;
import org.jaxen.NamedAccessNavigator;
import org.jaxen.XPath;

/** Shows {@link Cursor}s to Jaxen as a document of elements and text, for one evaluation of bounded cost. */
@SuppressWarnings("NullAway") // Jaxen's interfaces predate nullness annotations, and null is their "none"
final class TreeNavigator extends DefaultNavigator implements NamedAccessNavigator {
    /** Thrown through Jaxen when an expression has visited more nodes, or made more text, than it may. */
    static final class BudgetException extends RuntimeException {}

    /** An expression is too short to hold many strings at once, so only those longer than this can fill the heap. */
    private static final int SHORT_TEXT = 1024;

    /** For each character: the string, and the builder in which concat copies it. */
    private static final int TEXT_BYTES = 6;

    private final transient Map<Cursor, Integer> positions = new HashMap<>(0);
    private final transient HeapShare share;
    private long stepsLeft;

    TreeNavigator(long steps, HeapShare share) {
        this.share = share;
        stepsLeft = steps;
    }

    private Iterator<Cursor> visit(List<Cursor> nodes) {
        spend(1 + nodes.size());
        return nodes.iterator();
    }

    void spend(long steps) {
        stepsLeft -= steps;
        if (stepsLeft < 0) {
            throw new BudgetException();
        }
    }

    @Override
    public Iterator<Cursor> getChildAxisIterator(Object node) {
        return visit(((Cursor) node).children());
    }

    /** A name without a prefix matches in any module, which is what it means inside one. */
    @Override
    public Iterator<Cursor> getChildAxisIterator(Object node, String name, String prefix, String namespace) {
        Cursor cursor = (Cursor) node;
        List<Cursor> named = cursor.children(name);
        return visit(
                namespace == null || namespace.isEmpty()
                        ? named
                        : named.stream()
                                .filter(child -> namespace.equals(getElementNamespaceUri(child)))
                                .toList());
    }

    @Override
    public Iterator<Cursor> getParentAxisIterator(Object node) {
        Cursor parent = getParentNode(node);
        return visit(parent == null ? List.of() : List.of(parent));
    }

    @Override
    public Cursor getParentNode(Object node) {
        return ((Cursor) node).parent();
    }

    /** Jaxen sorts its results by walking this axis, so it must be cheap. */
    @Override
    public Iterator<Cursor> getFollowingSiblingAxisIterator(Object node) {
        Cursor parent = getParentNode(node);
        if (parent == null) {
            return Collections.emptyIterator();
        }
        List<Cursor> siblings = parent.children();
        if (!positions.containsKey(siblings.getFirst())) {
            IntStream.range(0, siblings.size()).forEach(i -> positions.put(siblings.get(i), i));
        }
        spend(1 + siblings.size() / 64);
        return siblings.listIterator(positions.getOrDefault((Cursor) node, siblings.size() - 1) + 1);
    }

    @Override
    public Iterator<Cursor> getAttributeAxisIterator(Object node) {
        return Collections.emptyIterator();
    }

    @Override
    public Iterator<Cursor> getAttributeAxisIterator(Object node, String name, String prefix, String namespace) {
        return Collections.emptyIterator();
    }

    @Override
    public Iterator<Cursor> getNamespaceAxisIterator(Object node) {
        return Collections.emptyIterator();
    }

    @Override
    public Object getDocumentNode(Object node) {
        return ((Cursor) node).top();
    }

    @Override
    public boolean isDocument(Object node) {
        return node instanceof Cursor cursor && cursor.parent() == null;
    }

    @Override
    public boolean isElement(Object node) {
        return node instanceof Cursor cursor && cursor.parent() != null && !cursor.isText();
    }

    @Override
    public boolean isText(Object node) {
        return node instanceof Cursor cursor && cursor.isText();
    }

    @Override
    public String getElementNamespaceUri(Object node) {
        return ((Cursor) node).node().schema().module().namespace();
    }

    @Override
    public String getElementName(Object node) {
        return ((Cursor) node).node().schema().name();
    }

    @Override
    public String getElementQName(Object node) {
        return getElementName(node);
    }

    @Override
    public String getElementStringValue(Object node) {
        String text = ((Cursor) node).text();
        spend(1 + text.length() / 8);
        if (text.length() > SHORT_TEXT && !share.take((long) TEXT_BYTES * text.length())) {
            throw new BudgetException();
        }
        return text;
    }

    @Override
    public String getTextStringValue(Object node) {
        return getElementStringValue(node);
    }

    // The rest concerns kinds of node that YANG data does not have.

    @Override
    public boolean isAttribute(Object node) {
        return false;
    }

    @Override
    public boolean isNamespace(Object node) {
        return false;
    }

    @Override
    public boolean isComment(Object node) {
        return false;
    }

    @Override
    public boolean isProcessingInstruction(Object node) {
        return false;
    }

    @Override
    public String getAttributeNamespaceUri(Object node) {
        throw new UnsupportedOperationException();
    }

    @Override
    public String getAttributeName(Object node) {
        throw new UnsupportedOperationException();
    }

    @Override
    public String getAttributeQName(Object node) {
        throw new UnsupportedOperationException();
    }

    @Override
    public String getAttributeStringValue(Object node) {
        throw new UnsupportedOperationException();
    }

    @Override
    public String getCommentStringValue(Object node) {
        throw new UnsupportedOperationException();
    }

    @Override
    public String getNamespaceStringValue(Object node) {
        throw new UnsupportedOperationException();
    }

    @Override
    public String getNamespacePrefix(Object node) {
        throw new UnsupportedOperationException();
    }

    @Override
    public XPath parseXPath(String expression) {
        throw new UnsupportedOperationException();
    }
}
