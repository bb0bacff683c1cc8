package io.vccvd.yang.query;

import java.util.Map;

/**
 * A predicate in square brackets.
 *
 * @param cost the steps that one test takes, apart from the nodes that it visits
 * @param needsPosition whether the order of the nodes matters to it
 */
record Condition(Term term, int cost, boolean needsPosition, boolean needsSize) {
    Map<String, Term> requiredValues() {
        return term instanceof Term.Bool test ? test.requiredValues() : Map.of();
    }

    /** The nodes that pass. If their order matters they must come in document order, even when counted backwards. */
    Nodes filter(Nodes nodes, boolean backwards) {
        return new Nodes.Shaped(nodes.shape(), (focus, visitor) -> {
            int size = needsSize || (needsPosition && backwards) ? nodes.count(focus) : 0;
            int[] visited = {0};
            return nodes.any(focus, node -> {
                int position = backwards ? size - visited[0]++ : ++visited[0];
                return holds(focus.at(node, position, size)) && visitor.test(node);
            });
        });
    }

    private boolean holds(Focus focus) {
        focus.budget().spend(cost);
        long mark = focus.budget().textMark();
        boolean holds = term instanceof Term.Numeric ? term.number(focus) == focus.position() : term.truth(focus);
        focus.budget().dropTextSince(mark);
        return holds;
    }
}
