package io.vccvd.yang.query;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * XPath's context.
 *
 * @param position of the node, if the expression asks for it
 * @param size of the node's set, if the expression asks for it
 * @param start the node at which the evaluation began, which {@code current()} returns
 * @param absoluteValues the values of the absolute paths that this evaluation has compared with
 */
record Focus(Cursor node, int position, int size, Cursor start, Map<Nodes, Set<String>> absoluteValues, Budget budget) {
    static Focus on(Cursor node, Budget budget) {
        return new Focus(node, 1, 1, node, new HashMap<>(0), budget);
    }

    Focus at(Cursor other, int otherPosition, int otherSize) {
        return new Focus(other, otherPosition, otherSize, start, absoluteValues, budget);
    }
}
