package io.vccvd.agent.netconf;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.query.Budget;
import io.vccvd.yang.query.Cursor;
import io.vccvd.yang.query.Expression;
import io.vccvd.yang.query.Selection;
import io.vccvd.yang.query.SubtreeFilter;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** A subtree or XPath filter, or the lack of one. */
sealed interface Filter {

    /**
     * What a filter selects.
     *
     * @param isSelected whether the filter selects a node itself, rather than something above it or below it
     */
    record Result(Container data, Predicate<DataPath> isSelected) {}

    Result apply(Container tree, Budget budget) throws DataException;

    /** RFC 5277 §3.6. */
    boolean lets(Container notification, Budget budget) throws DataException;

    /** Whether anything in a top-level node could be selected. State that cannot is not gathered. */
    default boolean reaches(String topLevelName) {
        return true;
    }

    /** Reads a {@code filter} element (RFC 6241 §6.1, §8.9.5.1). Clients qualify its attributes, or do not. */
    static Filter read(Optional<Element> parameter) throws DataException {
        if (parameter.isEmpty()) {
            return new All();
        }
        Element filter = parameter.get();
        return switch (attribute(filter, "type").orElse("subtree")) {
            case "subtree" -> new Subtree(filter);
            case "xpath" ->
                XPath.of(
                        attribute(filter, "select")
                                .orElseThrow(() ->
                                        fault(ErrorTag.MISSING_ATTRIBUTE, "select", "an xpath filter needs select")),
                        filter);
            default -> throw fault(ErrorTag.BAD_ATTRIBUTE, "type", "a filter's type is subtree or xpath");
        };
    }

    private static Optional<String> attribute(Element filter, String name) {
        return filter.attribute("", name).or(() -> filter.attribute(Element.NETCONF, name));
    }

    private static DataException fault(ErrorTag tag, String attribute, String cause) {
        return DataError.of(tag, cause)
                .info("bad-attribute", attribute)
                .info("bad-element", "filter")
                .exception();
    }

    record All() implements Filter {
        @Override
        public Result apply(Container tree, Budget budget) {
            return new Result(tree, path -> path.parent().schema().isRoot());
        }

        @Override
        public boolean lets(Container notification, Budget budget) {
            return true;
        }
    }

    record Subtree(Element filter) implements Filter {
        @Override
        public Result apply(Container tree, Budget budget) throws DataException {
            Map<SchemaNode, Boolean> ends = new HashMap<>();
            return new Result(
                    SubtreeFilter.apply(filter, tree, budget),
                    path -> ends.computeIfAbsent(path.schema(), _ -> endsAt(filter, path.steps())));
        }

        /** Whether the filter has a node for this path that selects all below it. */
        private static boolean endsAt(Element filter, List<DataPath> steps) {
            if (steps.isEmpty()) {
                return filter.children().stream()
                        .allMatch(child ->
                                child.children().isEmpty() && !child.text().isBlank());
            }
            return filter.children(steps.getFirst().schema().name())
                    .anyMatch(child -> endsAt(child, steps.subList(1, steps.size())));
        }

        @Override
        public boolean lets(Container notification, Budget budget) throws DataException {
            return SubtreeFilter.matches(filter, notification, budget);
        }

        @Override
        public boolean reaches(String topLevelName) {
            return filter.child(topLevelName).isPresent();
        }
    }

    record XPath(Expression expression) implements Filter {
        static XPath of(String select, Element scope) throws DataException {
            return new XPath(Expression.compile(select, scope.prefixes()));
        }

        @Override
        public Result apply(Container tree, Budget budget) throws DataException {
            Selection selection = expression.selectFrom(tree, budget);
            return new Result(selection.data(), selection::contains);
        }

        @Override
        public boolean lets(Container notification, Budget budget) throws DataException {
            return expression.isTrueAt(Cursor.above(notification), budget);
        }

        @Override
        public boolean reaches(String topLevelName) {
            return expression.reaches(Schema.get().node(topLevelName));
        }
    }
}
