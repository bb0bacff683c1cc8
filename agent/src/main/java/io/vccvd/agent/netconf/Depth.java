package io.vccvd.agent.netconf;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Trees;
import io.vccvd.yang.schema.Schema;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** RFC 8526's max-depth: how many levels are returned, counted from each node that the filter selects. */
final class Depth {
    private Depth() {}

    static Container limit(Container selected, int depth, Predicate<DataPath> isSelected) {
        return Trees.cut(selected, DataPath.root(Schema.get()), path -> {
            List<DataPath> steps = path.steps();
            int nearest = IntStream.range(0, steps.size())
                    .filter(i -> isSelected.test(steps.get(i)))
                    .max()
                    .orElse(steps.size());
            return steps.size() - nearest >= depth;
        });
    }
}
