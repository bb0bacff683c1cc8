package io.vccvd.dataplane.time;

import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;

/**
 * The time, the timers and the randomness of one thread's state machines.
 *
 * <p>Timers that accuse a peer of silence have a wheel of their own, because they may only expire up to the moment at
 * which the sockets were last found empty. Otherwise a stall of this process would be blamed on the peer.
 */
public final class Scheduler {
    private final LongSupplier clock;
    private final RandomGenerator random;
    private final TimerWheel actions;
    private final TimerWheel silences;
    private long now;

    /** Takes a monotonic clock in nanoseconds, and the source of jitter. */
    public Scheduler(LongSupplier clock, RandomGenerator random) {
        this.clock = clock;
        this.random = random;
        now = clock.getAsLong();
        actions = new TimerWheel(now);
        silences = new TimerWheel(now);
    }

    /** The time of the last {@link #readClock}. */
    public long now() {
        return now;
    }

    public long readClock() {
        now = clock.getAsLong();
        return now;
    }

    public RandomGenerator random() {
        return random;
    }

    /** A timer for something that this end does, such as sending. */
    public Timer actionTimer(Runnable action) {
        return actions.newTimer(action);
    }

    /** A timer for something that the peer failed to do. */
    public Timer silenceTimer(Runnable action) {
        return silences.newTimer(action);
    }

    /** Runs what is due, given that every packet that arrived before {@code heardUntil} has been processed. */
    public void runTimers(long heardUntil) {
        readClock();
        silences.expire(heardUntil);
        actions.expire(now);
    }

    /** When {@link #runTimers} is next needed, or {@code Long.MAX_VALUE}. */
    public long nextDeadline() {
        return Math.min(actions.nextDeadline(), silences.nextDeadline());
    }
}
