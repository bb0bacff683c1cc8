package io.vccvd.dataplane.service;

import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;

/** Lets rules that depend on the time share one timer: they run again at the earliest time that they found not yet come. */
final class Deadlines {
    private final Scheduler scheduler;
    private final Timer timer;
    private long earliest = Long.MAX_VALUE;

    Deadlines(Scheduler scheduler, Runnable rules) {
        this.scheduler = scheduler;
        // Most of the rules wait for the peer, so a stall of this process must not end the wait.
        timer = scheduler.silenceTimer(rules);
    }

    /** Forgets every time. */
    void clear() {
        earliest = Long.MAX_VALUE;
        timer.cancel();
    }

    long now() {
        return scheduler.now();
    }

    boolean hasCome(long time) {
        if (time <= now()) {
            return true;
        }
        if (time < earliest) {
            earliest = time;
            timer.set(time);
        }
        return false;
    }
}
