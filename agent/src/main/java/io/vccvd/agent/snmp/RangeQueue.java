package io.vccvd.agent.snmp;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Changes of state that wait to be notified, given out as ranges of neighbouring indexes (RFC 5601, RFC 7331).
 *
 * <p>An index keeps at most three changes, so the queue is bounded however sessions flap: a failure and its recovery are
 * both told, and the last state told is always the present one.
 */
final class RangeQueue {
    record Range(long first, long last, int state) {}

    private final NavigableMap<Long, Integer> next = new TreeMap<>();
    private final Map<Long, Deque<Integer>> afterNext = new HashMap<>();
    private long position = -1;

    void add(long index, int state) {
        Integer first = next.putIfAbsent(index, state);
        if (first != null) {
            Deque<Integer> later = afterNext.computeIfAbsent(index, _ -> new ArrayDeque<>(2));
            if (later.size() == 2) {
                later.clear();
            }
            if (state != Objects.requireNonNullElse(later.peekLast(), first)) {
                later.add(state);
            }
        }
    }

    boolean isEmpty() {
        return next.isEmpty();
    }

    /** Takes the indexes in turn, so that one that flaps cannot keep the others waiting. */
    Range take() {
        Map.Entry<Long, Integer> start = Objects.requireNonNullElse(next.higherEntry(position), next.firstEntry());
        Integer state = start.getValue();
        long first = start.getKey();
        long last = first;
        while (state.equals(next.get(first - 1))) {
            first--;
        }
        while (state.equals(next.get(last + 1))) {
            last++;
        }
        for (long index = first; index <= last; index++) {
            next.compute(index, (key, _) -> promote(key));
        }
        position = last;
        return new Range(first, last, state);
    }

    private @Nullable Integer promote(long index) {
        Deque<Integer> later = afterNext.get(index);
        Integer state = later == null ? null : later.poll();
        if (state == null) {
            afterNext.remove(index);
        }
        return state;
    }
}
