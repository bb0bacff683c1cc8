package io.vccvd.agent.time;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Executor;

/**
 * The time, and a thread that runs actions when they are due, one at a time. Durations and timers follow the monotonic
 * clock, so a step of the wall clock moves none of them.
 */
public interface Clock extends Executor {
    /** An action that waits for its time. */
    interface Timer {
        /** Stops the action from running again. One that has begun runs to its end. */
        void cancel();
    }

    /** Monotonic nanoseconds, on the same scale as the times that the engine reports. */
    long nanos();

    /** The date, for showing. It can step either way. */
    Instant now();

    /** Runs an action once. Actions that are due at the same time run in the order in which they were given. */
    Timer after(Duration delay, Runnable action);

    /** Runs an action after {@code first}, and then once in each period, whether or not it throws. */
    Timer every(Duration first, Duration period, Runnable action);

    /** The same time with a thread of its own, for actions that must not wait behind this clock's. */
    Clock onThread(String name);

    @Override
    default void execute(Runnable action) {
        after(Duration.ZERO, action);
    }
}
