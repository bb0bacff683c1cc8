package io.vccvd.dataplane.forward;

import io.vccvd.dataplane.time.Scheduler;
import java.util.concurrent.TimeUnit;

/** Follows the sequence numbers of the frames that a pseudowire receives (RFC 4385 §4.2; RFC 3931, appendix C). */
public final class SequenceWindow {
    /** No network holds a frame back for this long. */
    private static final long LONGEST_DELAY = TimeUnit.SECONDS.toNanos(1);

    private static final int UNKNOWN = -1;

    private final SequenceField field;
    private final Scheduler clock;

    /** Unknown until the first frame, since the peer may have been counting before this end started. */
    private int expected = UNKNOWN;

    private long acceptedAt;

    /** How many late frames have come since the last accepted one, in order among themselves. */
    private int lateRun;

    /** The number that would continue that run. */
    private int expectedLate;

    public SequenceWindow(SequenceField field, Scheduler clock) {
        this.field = field;
        this.clock = clock;
    }

    int numberIn(int word) {
        return field.numberIn(word);
    }

    /** Whether the frame that came with this control word or sublayer is in order. */
    boolean accepts(int word, int resyncThreshold) {
        if (!field.hasNumber(word)) {
            return true;
        }
        int number = field.numberIn(word);
        long now = clock.now();
        if (expected != UNKNOWN && !field.isNew(number, expected)) {
            lateRun = lateRun > 0 && field.isNew(number, expectedLate) ? lateRun + 1 : 1;
            expectedLate = field.after(number);
            // If the peer had sent only a few frames before it restarted, it catches up just as soon by itself.
            boolean restarted =
                    number == field.first() && expected > resyncThreshold && now - acceptedAt >= LONGEST_DELAY;
            if (lateRun < resyncThreshold && !restarted) {
                return false;
            }
        }
        expected = field.after(number);
        acceptedAt = now;
        lateRun = 0;
        return true;
    }
}
