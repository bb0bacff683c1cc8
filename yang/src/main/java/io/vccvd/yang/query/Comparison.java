package io.vccvd.yang.query;

import java.util.HashSet;
import java.util.Set;
import java.util.function.Predicate;

/** The operators {@code = != < <= > >=} (XPath 1.0 §3.4). */
record Comparison(Term left, String operator, Term right) implements Term.Bool {
    /** A string in a set, apart from its characters. */
    private static final int KEPT_BYTES = 128;

    @Override
    public boolean truth(Focus focus) {
        boolean equality = operator.equals("=") || operator.equals("!=");
        if ((left instanceof Bool || right instanceof Bool)
                && (equality || left instanceof Nodes || right instanceof Nodes)) {
            return holds(left.truth(focus) ? 1 : 0, right.truth(focus) ? 1 : 0);
        }
        boolean asText = equality && !(left instanceof Numeric) && !(right instanceof Numeric);
        if (left instanceof Nodes one && right instanceof Nodes other) {
            return anyPair(one, other, focus, asText);
        }
        if (asText) {
            String value = (left instanceof Nodes ? right : left).text(focus);
            return anyText(left instanceof Nodes ? left : right, focus, text -> holds(text, value));
        }
        if (left instanceof Nodes) {
            double value = right.number(focus);
            return anyText(left, focus, text -> holds(Term.parse(text), value));
        }
        double value = left.number(focus);
        return right instanceof Nodes
                ? anyText(right, focus, text -> holds(value, Term.parse(text)))
                : holds(value, right.number(focus));
    }

    /** One side's values are collected. Those of an absolute path are kept, since a predicate asks again for each node. */
    private boolean anyPair(Nodes one, Nodes other, Focus focus, boolean asText) {
        boolean keepsLeft = one instanceof Nodes.Absolute && !(other instanceof Nodes.Absolute);
        Nodes kept = keepsLeft ? one : other;
        Set<String> known = focus.absoluteValues().get(kept);
        Set<String> values = known == null ? valuesOf(kept, focus) : known;
        boolean found = anyText(
                keepsLeft ? other : one,
                focus,
                text -> operator.equals("=")
                        ? values.contains(text)
                        : values.stream().anyMatch(value -> {
                            focus.budget().spend(1 + (text.length() + value.length()) / 16);
                            return asText
                                    ? holds(text, value)
                                    : holds(Term.parse(keepsLeft ? value : text), Term.parse(keepsLeft ? text : value));
                        }));
        if (kept instanceof Nodes.Absolute) {
            focus.absoluteValues().put(kept, values);
        } else {
            values.forEach(value -> focus.budget().release(KEPT_BYTES + 2L * value.length()));
        }
        return found;
    }

    private static Set<String> valuesOf(Nodes nodes, Focus focus) {
        Set<String> values = new HashSet<>();
        anyText(nodes, focus, text -> {
            if (!values.contains(text)) {
                focus.budget().hold(KEPT_BYTES + 2L * text.length());
                values.add(text);
            }
            return false;
        });
        return values;
    }

    private static boolean anyText(Term term, Focus focus, Predicate<String> test) {
        if (!(term instanceof Nodes nodes)) {
            return test.test(term.text(focus));
        }
        return nodes.any(focus, node -> {
            long mark = focus.budget().textMark();
            boolean found = test.test(node.text(focus.budget()));
            focus.budget().dropTextSince(mark);
            return found;
        });
    }

    private boolean holds(String one, String other) {
        return one.equals(other) == operator.equals("=");
    }

    private boolean holds(double one, double other) {
        return switch (operator) {
            case "=" -> one == other;
            case "!=" -> one != other;
            case "<" -> one < other;
            case "<=" -> one <= other;
            case ">" -> one > other;
            default -> one >= other;
        };
    }
}
