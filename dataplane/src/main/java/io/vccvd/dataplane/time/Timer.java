package io.vccvd.dataplane.time;

import org.jspecify.annotations.Nullable;

/** An action that a {@link TimerWheel} runs at a deadline. It can be set again and again. */
public final class Timer {
    static final int IDLE = -1;

    private final TimerWheel wheel;
    final Runnable action;

    long tick;
    int slot = IDLE;

    @Nullable
    Timer previous;

    @Nullable
    Timer next;

    Timer(TimerWheel wheel, Runnable action) {
        this.wheel = wheel;
        this.action = action;
    }

    /** Runs the action once, no earlier than the deadline, in place of any earlier setting. */
    public void set(long deadline) {
        cancel();
        wheel.add(this, deadline);
    }

    public void cancel() {
        if (isSet()) {
            wheel.remove(this);
        }
    }

    public boolean isSet() {
        return slot != IDLE;
    }
}
