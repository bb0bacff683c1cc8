package io.vccvd.dataplane.tp;

import java.util.List;
import java.util.stream.IntStream;

/** The route that the last whole trace of a path found. */
final class KnownRoute {
    private List<Hop> route = List.of();

    /** Remembers the whole route, and says whether it is another than before. */
    boolean learn(List<Hop> hops) {
        List<Hop> before = route;
        boolean same = before.size() == hops.size()
                && IntStream.range(0, hops.size()).noneMatch(i -> hops.get(i).contradicts(before.get(i)));
        route = same
                ? IntStream.range(0, hops.size())
                        .mapToObj(i -> hops.get(i).completedBy(before.get(i)))
                        .toList()
                : hops;
        return !same && !before.isEmpty();
    }

    void forget() {
        route = List.of();
    }
}
