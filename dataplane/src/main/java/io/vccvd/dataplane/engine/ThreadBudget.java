package io.vccvd.dataplane.engine;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * Decides which of the threads beside the engine's keep their priority. Together they may use a fifth of a core with it.
 * Beyond that the busiest lose it for a while, so that no request, however heavy, starves the host.
 */
final class ThreadBudget {
    static final double SHARE = 0.2;
    static final long BURST = TimeUnit.MILLISECONDS.toNanos(100);

    private static final long SHORTEST_DEMOTION = TimeUnit.SECONDS.toNanos(1);

    private final CpuShare account;
    /** When each of the threads that have lost their priority did so. */
    private final Map<Integer, Long> demotedAt = new HashMap<>();

    private long credit = BURST;
    private long lastBooking;

    ThreadBudget(long now) {
        account = new CpuShare(BURST, BURST, now);
        lastBooking = now;
    }

    /** Whether the next booking should come soon, and say which thread used what. */
    boolean isStrained() {
        return credit < BURST / 2 || !demotedAt.isEmpty();
    }

    Set<Integer> demoted() {
        return demotedAt.keySet();
    }

    /**
     * Books the CPU time since the last booking.
     *
     * @param total of all these threads, including those that have ended meanwhile
     * @param byThread of each that lives; it may be empty unless {@link #isStrained}
     */
    void book(long now, long total, Map<Integer, Long> byThread) {
        demotedAt.keySet().retainAll(byThread.keySet());
        long used = total
                - demotedAt.keySet().stream()
                        .mapToLong(thread -> byThread.getOrDefault(thread, 0L))
                        .sum();
        long excess = used - (long) ((now - lastBooking) * SHARE / 2);
        credit = account.spend(Math.max(used, 0), now, SHARE);
        lastBooking = now;
        if (credit < 0) {
            demoteBusiest(byThread, excess, now);
        } else if (credit >= BURST / 2) {
            demotedAt.values().removeIf(since -> now - since >= SHORTEST_DEMOTION);
        }
    }

    private void demoteBusiest(Map<Integer, Long> byThread, long excess, long now) {
        List<Map.Entry<Integer, Long>> busiestFirst = byThread.entrySet().stream()
                .filter(entry -> entry.getValue() > 0 && !demotedAt.containsKey(entry.getKey()))
                .sorted(Map.Entry.<Integer, Long>comparingByValue().reversed())
                .toList();
        long left = excess;
        for (Map.Entry<Integer, Long> thread : busiestFirst) {
            if (left > 0) {
                demotedAt.put(thread.getKey(), now);
                left -= thread.getValue();
            }
        }
    }
}
