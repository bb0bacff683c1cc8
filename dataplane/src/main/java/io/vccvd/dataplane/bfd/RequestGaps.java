package io.vccvd.dataplane.bfd;

import java.util.concurrent.TimeUnit;

/**
 * Gaps between an S-BFD initiator's requests that may still come back as gaps between responses. It keeps the longest, and the
 * longest of those after it, so that a run of short gaps does not keep a long one alive. Times are in nanoseconds.
 */
final class RequestGaps {
    private static final long LONGEST_ROUND_TRIP = TimeUnit.SECONDS.toNanos(1);

    private long longest;
    private long longestUntil = Long.MIN_VALUE;
    private long later;
    private long laterUntil = Long.MIN_VALUE;

    /** Notes a gap that has lasted until now. */
    void add(long gap, long now) {
        if (now >= longestUntil) {
            longest = later;
            longestUntil = laterUntil;
            laterUntil = Long.MIN_VALUE;
        }
        if (now >= longestUntil || gap >= longest) {
            longest = gap;
            longestUntil = now + LONGEST_ROUND_TRIP;
            laterUntil = Long.MIN_VALUE;
        } else {
            later = now < laterUntil ? Math.max(later, gap) : gap;
            laterUntil = now + LONGEST_ROUND_TRIP;
        }
    }

    /** Forgets them all, since they are known to have come back. */
    void clear() {
        longestUntil = Long.MIN_VALUE;
        laterUntil = Long.MIN_VALUE;
    }

    /** Puts a deadline off by a gap, but not beyond the time by which that gap must have come back. */
    long extend(long deadline) {
        return Math.max(
                deadline, Math.max(Math.min(deadline + longest, longestUntil), Math.min(deadline + later, laterUntil)));
    }
}
