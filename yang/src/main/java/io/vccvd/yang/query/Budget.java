package io.vccvd.yang.query;

import io.vccvd.yang.codec.HeapShare;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** What applying one filter may cost: steps, CPU time and memory. One thread uses a budget. */
public final class Budget {
    public static final long MAX_STEPS = 50_000_000;

    /** Steps alone do not bound the time, since reading a list entry also gathers its state. */
    private static final Duration MAX_CPU_TIME = Duration.ofSeconds(30);

    private static final long STEPS_BETWEEN_CHECKS = 1 << 14;

    /** For each character: the string, and the builder that it is copied from. */
    private static final int TEXT_BYTES = 6;

    /** Carries a refusal out of a walk, whose callbacks cannot throw a checked exception. */
    static final class Refusal extends RuntimeException {
        private final DataException reason;

        Refusal(DataException reason) {
            super(null, null, false, false);
            this.reason = reason;
        }
    }

    private final HeapShare share;
    private final long maxSteps;
    private final BooleanSupplier wanted;
    private long steps;
    private long nextCheck = STEPS_BETWEEN_CHECKS;
    private long cpuTimeAtFirstCheck = -1;
    private long textBytes;

    /** The work is given up once {@code wanted} says that nobody waits for it any longer. */
    public Budget(HeapShare share, long maxSteps, BooleanSupplier wanted) {
        this.share = share;
        this.maxSteps = maxSteps;
        this.wanted = wanted;
    }

    public long steps() {
        return steps;
    }

    static <T> T run(Supplier<T> work) throws DataException {
        try {
            return work.get();
        } catch (Refusal refusal) {
            throw refusal.reason;
        }
    }

    void spend(long count) {
        steps += count;
        if (steps > maxSteps) {
            throw denied("the filter takes more than " + maxSteps + " steps; name the entries by their keys");
        }
        if (steps >= nextCheck) {
            checkTime();
        }
    }

    void checkTime() {
        nextCheck = steps + STEPS_BETWEEN_CHECKS;
        long cpuTime = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        cpuTimeAtFirstCheck = cpuTimeAtFirstCheck < 0 ? cpuTime : cpuTimeAtFirstCheck;
        if (cpuTime - cpuTimeAtFirstCheck > MAX_CPU_TIME.toNanos()) {
            throw denied("the filter takes more than " + MAX_CPU_TIME.toSeconds()
                    + " s of CPU time; name the entries by their keys");
        }
        if (!wanted.getAsBoolean()) {
            throw denied("the session has ended");
        }
    }

    /** Pays for memory, before it is taken. */
    void hold(long bytes) {
        try {
            share.require(bytes);
        } catch (DataException e) {
            throw new Refusal(e);
        }
    }

    void release(long bytes) {
        share.drop(bytes);
    }

    /** Pays for a string that is about to be made. It counts until {@link #dropTextSince} an earlier mark. */
    void holdText(long characters) {
        spend(1 + characters / 16);
        textBytes += TEXT_BYTES * characters;
        hold(TEXT_BYTES * characters);
    }

    long textMark() {
        return textBytes;
    }

    void dropTextSince(long mark) {
        release(textBytes - mark);
        textBytes = mark;
    }

    static Refusal denied(String cause) {
        return new Refusal(DataError.of(ErrorTag.RESOURCE_DENIED, cause).exception());
    }

    static Refusal invalid(String cause) {
        return new Refusal(DataError.of(ErrorTag.INVALID_VALUE, "the XPath expression is not valid: " + cause)
                .exception());
    }
}
