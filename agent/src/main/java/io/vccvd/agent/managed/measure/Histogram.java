package io.vccvd.agent.managed.measure;

import java.time.Duration;
import java.util.Arrays;

/** How many times have fallen within each of some fixed bounds. It is immutable. */
public final class Histogram {
    /** The upper bound of each bucket, in seconds. */
    private static final double[] BOUNDS = {
        0.00005,
        0.0001,
        0.00025,
        0.0005,
        0.001,
        0.0025,
        0.005,
        0.01,
        0.025,
        0.05,
        0.1,
        0.25,
        0.5,
        1,
        Double.POSITIVE_INFINITY
    };

    static final Histogram EMPTY = new Histogram(new long[BOUNDS.length], 0);

    private final long[] counts;
    private final double sum;

    private Histogram(long[] counts, double sum) {
        this.counts = counts;
        this.sum = sum;
    }

    Histogram plus(Duration time) {
        double seconds = Math.max(0, time.toNanos()) / 1e9;
        int found = Arrays.binarySearch(BOUNDS, seconds);
        long[] next = counts.clone();
        next[found < 0 ? -found - 1 : found]++;
        return new Histogram(next, sum + seconds);
    }

    public static double[] bounds() {
        return BOUNDS.clone();
    }

    /** For each bound, the times that are within it and over the one before. */
    public long[] counts() {
        return counts.clone();
    }

    /** In seconds. */
    public double sum() {
        return sum;
    }
}
