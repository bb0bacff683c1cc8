package io.vccvd.yang.query;

/**
 * XPath's context.
 *
 * @param position of the node, if the expression asks for it
 * @param size of the node's set, if the expression asks for it
 * @param start the node at which the evaluation began, which {@code current()} returns
 */
record Focus(Cursor node, int position, int size, Cursor start, Budget budget) {
    static Focus on(Cursor node, Budget budget) {
        return new Focus(node, 1, 1, node, budget);
    }

    Focus at(Cursor other, int otherPosition, int otherSize) {
        return new Focus(other, otherPosition, otherSize, start, budget);
    }
}
