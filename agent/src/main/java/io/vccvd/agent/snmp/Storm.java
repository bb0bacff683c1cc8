package io.vccvd.agent.snmp;

import java.util.concurrent.TimeUnit;

/**
 * Says when a lane should wait for more changes of state. Sessions that fail together do so in no order, so each range
 * that is taken early leaves a gap, and each gap costs one more notification.
 */
final class Storm {
    private static final int BACKLOG = 32;
    private static final long LULL = TimeUnit.MILLISECONDS.toNanos(50);
    private static final long LONGEST_WAIT = TimeUnit.MILLISECONDS.toNanos(750);

    private boolean raging;
    private long start;
    private long latest;

    /** Notes a change, after which so many indexes wait. A storm lasts until the queue has been empty. */
    void changed(long now, int waiting) {
        latest = now;
        raging &= waiting > 1;
        if (!raging && waiting >= BACKLOG) {
            raging = true;
            start = now;
        }
    }

    boolean isGathering(long now) {
        return raging && now - latest < LULL && now - start < LONGEST_WAIT;
    }
}
