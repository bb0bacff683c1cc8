package io.vccvd.agent.netconf;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.query.Expression;
import io.vccvd.yang.query.SubtreeFilter;
import java.util.Optional;

/** A subtree or XPath filter, or the lack of one. */
sealed interface Filter {

    Container apply(Container tree) throws DataException;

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
        public Container apply(Container tree) {
            return tree;
        }
    }

    record Subtree(Element filter) implements Filter {
        @Override
        public Container apply(Container tree) {
            return SubtreeFilter.apply(filter, tree);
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
        public Container apply(Container tree) throws DataException {
            return expression.selectFrom(tree);
        }
    }
}
