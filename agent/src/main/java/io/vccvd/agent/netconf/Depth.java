package io.vccvd.agent.netconf;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Trees;
import io.vccvd.yang.schema.Schema;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** RFC 8526's max-depth: how many levels are returned, counted from each node that the filter selects. */
final class Depth {
    private Depth() {}

    static Container limit(Container selected, int depth, Filter filter, Container source) throws DataException {
        Predicate<DataPath> isSelected = switch (filter) {
            case Filter.All _ -> path -> path.parent().schema().isRoot();
            case Filter.Subtree subtree -> path -> endsAt(subtree.filter(), path.steps());
            case Filter.XPath xpath -> xpath.expression().pathsIn(source)::contains;
        };
        return Trees.cut(selected, DataPath.root(Schema.get()), path -> {
            List<DataPath> steps = path.steps();
            int nearest = IntStream.range(0, steps.size())
                    .filter(i -> isSelected.test(steps.get(i)))
                    .max()
                    .orElse(steps.size());
            return steps.size() - nearest >= depth;
        });
    }

    /** Whether the filter has a node for this path that selects all below it. */
    private static boolean endsAt(Element filter, List<DataPath> steps) {
        if (steps.isEmpty()) {
            return filter.children().stream()
                    .allMatch(
                            child -> child.children().isEmpty() && !child.text().isBlank());
        }
        return filter.children(steps.getFirst().schema().name())
                .anyMatch(child -> endsAt(child, steps.subList(1, steps.size())));
    }
}
