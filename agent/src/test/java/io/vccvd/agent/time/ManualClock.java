package io.vccvd.agent.time;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A clock that moves only when a test moves it. Actions run on the test's thread, and what they throw fails the test. */
public final class ManualClock implements Clock {
    private final NavigableSet<Action> actions =
            new TreeSet<>(Comparator.<Action>comparingLong(action -> action.due).thenComparing(action -> action.order));

    /** It starts level with an engine's clock, if the test has an engine. */
    private long nanos = System.nanoTime();

    private Instant date;
    private long given;

    public ManualClock() {
        this(Instant.parse("2027-01-05T10:00:00Z"));
    }

    public ManualClock(Instant date) {
        this.date = date;
    }

    /** Lets time pass, and runs each action at the time when it is due. */
    public void advance(Duration time) {
        long end = nanos() + time.toNanos();
        for (Action action = takeDue(end); action != null; action = takeDue(end)) {
            action.work.run();
        }
    }

    /** Runs what is due now. */
    public void settle() {
        advance(Duration.ZERO);
    }

    /** Lets time pass as it does for a process that is stopped: nothing runs meanwhile. */
    public synchronized void jump(Duration time) {
        nanos += time.toNanos();
        date = date.plus(time);
    }

    /** Steps the wall clock alone. */
    public synchronized void step(Duration by) {
        date = date.plus(by);
    }

    /** How many actions wait for their time. */
    public synchronized int waiting() {
        return actions.size();
    }

    private synchronized @Nullable Action takeDue(long end) {
        Action action = actions.isEmpty() || actions.first().due > end ? null : actions.pollFirst();
        long to = Math.max(nanos, action == null ? end : action.due);
        date = date.plusNanos(to - nanos);
        nanos = to;
        if (action != null && action.period > 0) {
            add(action, action.period);
        }
        return action;
    }

    private synchronized Timer add(Action action, long delay) {
        action.due = nanos + Math.max(0, delay);
        action.order = given++;
        actions.add(action);
        return action;
    }

    @Override
    public synchronized long nanos() {
        return nanos;
    }

    @Override
    public synchronized Instant now() {
        return date;
    }

    @Override
    public Timer after(Duration delay, Runnable action) {
        return add(new Action(action, 0), delay.toNanos());
    }

    @Override
    public Timer every(Duration first, Duration period, Runnable action) {
        return add(new Action(action, period.toNanos()), first.toNanos());
    }

    @Override
    public Clock onThread(String name) {
        return this;
    }

    private final class Action implements Timer {
        final Runnable work;
        final long period;
        long due;
        long order;

        Action(Runnable work, long period) {
            this.work = work;
            this.period = period;
        }

        @Override
        public void cancel() {
            synchronized (ManualClock.this) {
                actions.remove(this);
            }
        }
    }
}
