package io.vccvd.dataplane.ldp;

import io.vccvd.dataplane.pw.LdpNeighbours.Restart;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import java.time.Duration;
import java.util.Optional;

/** Times the two waits of a neighbour's graceful restart. Each is the lesser of its time and ours (RFC 3478 §3.3). */
final class RestartTimer {
    private static final long LONGEST_REST = Duration.ofHours(1).toNanos();

    private final Scheduler scheduler;
    private final Timer timer;
    private Restart phase = Restart.NONE;
    private Announcement.RestartTimes asked = new Announcement.RestartTimes(Duration.ZERO, Duration.ZERO);
    private long since;
    private long deadline;

    RestartTimer(Scheduler scheduler, Runnable expired) {
        this.scheduler = scheduler;
        timer = scheduler.actionTimer(expired);
    }

    Restart phase() {
        return phase;
    }

    /** On the engine's clock. It means nothing unless the neighbour is restarting. */
    long deadline() {
        return deadline;
    }

    void begin(Restart next, Announcement.RestartTimes times, Optional<LdpSettings.GracefulRestart> limits) {
        phase = next;
        asked = times;
        since = scheduler.now();
        limit(limits);
    }

    /** Applies our limits to the wait that is under way. Without any, it is over. */
    void limit(Optional<LdpSettings.GracefulRestart> limits) {
        if (phase != Restart.NONE) {
            boolean reconnecting = phase == Restart.RECONNECTING;
            Duration theirs = reconnecting ? asked.reconnect() : asked.recovery();
            Duration ours = limits.map(both -> reconnecting ? both.neighbourLiveness() : both.maxRecovery())
                    .orElse(Duration.ZERO);
            deadline = Math.max(scheduler.now(), since + Math.min(theirs.toNanos(), ours.toNanos()));
            timer.set(deadline);
        }
    }

    void end() {
        phase = Restart.NONE;
        deadline = 0;
        timer.cancel();
    }

    /** How many nanoseconds the neighbour may go on sending with a label of ours that it was not told to give up. */
    long labelRest() {
        return Math.min(asked.reconnect().plus(asked.recovery()).toNanos(), LONGEST_REST);
    }
}
