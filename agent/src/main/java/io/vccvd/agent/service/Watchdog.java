package io.vccvd.agent.service;

import java.time.Duration;
import java.util.concurrent.Future;
import java.util.function.LongSupplier;

/**
 * Watches a heartbeat. It counts its own checks and reads no clock, so time in which the whole process could not run,
 * stopped by a signal or starved of CPU, is one check however long it was.
 */
public final class Watchdog {
    private static final Duration LONGEST_PERIOD = Duration.ofSeconds(1);

    /** Checks in each limit, so that one or two may come late. */
    private static final int FEWEST_CHECKS = 4;

    private final LongSupplier heartbeat;
    private final Runnable alive;
    private final Duration period;
    private final long patience;
    private long last = -1;
    private long missed;

    /**
     * @param limit how long the heartbeat may stand still
     * @param aliveWithin how often, at the least, {@code alive} is to be run while it beats
     */
    public Watchdog(LongSupplier heartbeat, Duration limit, Runnable alive, Duration aliveWithin) {
        this.heartbeat = heartbeat;
        this.alive = alive;
        period = shorter(LONGEST_PERIOD, shorter(limit, aliveWithin).dividedBy(FEWEST_CHECKS));
        patience = limit.dividedBy(period);
    }

    private static Duration shorter(Duration one, Duration other) {
        return one.compareTo(other) < 0 ? one : other;
    }

    /** Watches, on a thread of its own, until what beats has ended or is found to hang. */
    public void start(Future<?> ended, Runnable hung) {
        Thread.ofPlatform().name("watchdog").daemon().start(() -> {
            try {
                while (!ended.isDone()) {
                    if (!check()) {
                        hung.run();
                        return;
                    }
                    Thread.sleep(period);
                }
            } catch (InterruptedException _) {
                Thread.currentThread().interrupt();
            }
        });
    }

    /** False if it hangs. */
    boolean check() {
        long beat = heartbeat.getAsLong();
        if (beat == last) {
            return ++missed < patience;
        }
        last = beat;
        missed = 0;
        alive.run();
        return true;
    }
}
