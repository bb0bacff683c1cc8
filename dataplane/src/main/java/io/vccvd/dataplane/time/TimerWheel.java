package io.vccvd.dataplane.time;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** A hashed timer wheel: setting and cancelling cost the same however many timers there are. */
public final class TimerWheel {
    private static final int TICK_BITS = 18;

    /** The resolution, about a quarter of a millisecond: a third of the jitter window of BFD at 3.3 ms. */
    public static final long TICK = 1L << TICK_BITS;

    /** One turn takes 4.3 s. A later deadline waits in its slot for the turn that is its own. */
    private static final int SLOTS = 1 << 14;

    /** The extra slot that holds timers while they fire, so that an action may cancel any of them. */
    private static final int FIRING = SLOTS;

    private final @Nullable Timer[] heads = new Timer[SLOTS + 1];
    private final BitSet occupied = new BitSet(SLOTS);
    private long cursor;

    public TimerWheel(long now) {
        cursor = now >> TICK_BITS;
    }

    public Timer newTimer(Runnable action) {
        return new Timer(this, action);
    }

    /** A time by which {@link #expire} must be called, or {@code Long.MAX_VALUE} if no timer is set. */
    public long nextDeadline() {
        long tick = nextOccupiedTick();
        return tick == Long.MAX_VALUE ? tick : tick << TICK_BITS;
    }

    /** Runs every timer whose deadline is not after {@code now}, in the order of their ticks. */
    public void expire(long now) {
        long last = now >> TICK_BITS;
        for (long tick = nextOccupiedTick(); tick <= last; tick = nextOccupiedTick()) {
            cursor = tick;
            fire(slotOf(tick));
        }
        cursor = Math.max(cursor, last);
    }

    private void fire(int slot) {
        Timer timer = heads[slot];
        while (timer != null) {
            Timer next = timer.next;
            if (timer.tick <= cursor) {
                remove(timer);
                link(timer, FIRING);
            }
            timer = next;
        }
        for (Timer due = heads[FIRING]; due != null; due = heads[FIRING]) {
            remove(due);
            due.action.run();
        }
    }

    private long nextOccupiedTick() {
        int from = slotOf(cursor + 1);
        int slot = occupied.nextSetBit(from);
        if (slot < 0) {
            slot = occupied.nextSetBit(0);
        }
        return slot < 0 ? Long.MAX_VALUE : cursor + 1 + slotOf((long) slot - from);
    }

    void add(Timer timer, long deadline) {
        timer.tick = Math.max((deadline + TICK - 1) >> TICK_BITS, cursor + 1);
        link(timer, slotOf(timer.tick));
        occupied.set(timer.slot);
    }

    private void link(Timer timer, int slot) {
        Timer head = heads[slot];
        timer.slot = slot;
        timer.next = head;
        if (head != null) {
            head.previous = timer;
        }
        heads[slot] = timer;
    }

    void remove(Timer timer) {
        Timer previous = timer.previous;
        Timer next = timer.next;
        if (next != null) {
            next.previous = previous;
        }
        if (previous != null) {
            previous.next = next;
        } else {
            heads[timer.slot] = next;
            if (next == null) {
                occupied.clear(timer.slot);
            }
        }
        timer.previous = null;
        timer.next = null;
        timer.slot = Timer.IDLE;
    }

    private static int slotOf(long tick) {
        return (int) tick & (SLOTS - 1);
    }
}
