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

    private boolean anyPair(Nodes one, Nodes other, Focus focus, boolean asText) {
        Budget budget = focus.budget();
        Set<String> values = new HashSet<>();
        anyText(other, focus, text -> {
            if (!values.contains(text)) {
                budget.hold(KEPT_BYTES + 2L * text.length());
                values.add(text);
            }
            return false;
        });
        boolean found = anyText(
                one,
                focus,
                text -> operator.equals("=")
                        ? values.contains(text)
                        : values.stream().anyMatch(value -> {
                            budget.spend(1 + (text.length() + value.length()) / 16);
                            return asText ? holds(text, value) : holds(Term.parse(text), Term.parse(value));
                        }));
        values.forEach(value -> budget.release(KEPT_BYTES + 2L * value.length()));
        return found;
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
