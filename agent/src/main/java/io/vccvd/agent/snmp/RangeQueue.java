package io.vccvd.agent.snmp;

import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/**
 * Changes of state that wait to be notified, given out as ranges of neighbouring indexes (RFC 5601, RFC 7331).
 *
 * <p>An index keeps at most two changes, so the queue is bounded however sessions flap: a failure and its recovery are
 * both told, and the last state told is always the present one.
 */
final class RangeQueue {
    record Range(long first, long last, int state) {}

    private final NavigableMap<Long, Integer> next = new TreeMap<>();
    private final Map<Long, Integer> afterNext = new HashMap<>();
    private long position = -1;

    void add(long index, int state) {
        Integer waiting = next.putIfAbsent(index, state);
        if (waiting != null && waiting == state) {
            afterNext.remove(index);
        } else if (waiting != null) {
            afterNext.put(index, state);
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
            next.compute(index, (key, _) -> afterNext.remove(key));
        }
        position = last;
        return new Range(first, last, state);
    }
}
