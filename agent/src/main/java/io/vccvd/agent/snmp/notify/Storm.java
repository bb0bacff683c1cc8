package io.vccvd.agent.snmp.notify;

import java.util.concurrent.TimeUnit;

/**
 * Says when a lane should wait for more changes of state. Sessions that fail together do so in no order, so each range
 * that is taken early leaves a gap, and each gap costs one more notification.
 */
final class Storm {
    /** So many changes within a {@link #MOMENT} begin a storm, and a moment without any ends the wait. */
    private static final int CHANGES = 16;

    private static final long MOMENT = TimeUnit.MILLISECONDS.toNanos(50);
    private static final long LONGEST_WAIT = TimeUnit.MILLISECONDS.toNanos(750);

    private int changes;
    private long first;
    private long latest;

    void changed(long now) {
        if (changes == 0 || (changes < CHANGES && now - first >= MOMENT)) {
            changes = 0;
            first = now;
        }
        changes = Math.min(changes + 1, CHANGES);
        latest = now;
    }

    /** Another storm can begin only once the last has been told in full, so that endless flapping is still told. */
    void allTold() {
        changes %= CHANGES;
    }

    /** When the wait ends, if no more changes come. */
    long gatheredAt() {
        return changes == CHANGES ? Math.min(latest + MOMENT, first + LONGEST_WAIT) : Long.MIN_VALUE;
    }
}
