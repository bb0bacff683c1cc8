package io.vccvd.agent.time;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** The host's clocks. An action that throws is logged, and disturbs no other. Once closed, it runs nothing more. */
public final class SystemClock implements Clock, AutoCloseable {
    private static final Logger LOG = LogManager.getLogger(SystemClock.class);

    private final ScheduledThreadPoolExecutor executor;
    private final List<SystemClock> children = new CopyOnWriteArrayList<>();

    /** The thread starts with the first action. */
    public SystemClock(String threadName) {
        executor = new ScheduledThreadPoolExecutor(
                1, Thread.ofPlatform().name(threadName).daemon().factory(), new ThreadPoolExecutor.DiscardPolicy());
        executor.setRemoveOnCancelPolicy(true);
    }

    @Override
    public long nanos() {
        return System.nanoTime();
    }

    @Override
    public Instant now() {
        return Instant.now();
    }

    @Override
    public Timer after(Duration delay, Runnable action) {
        return timer(executor.schedule(contained(action), delay.toNanos(), TimeUnit.NANOSECONDS));
    }

    @Override
    public Timer every(Duration first, Duration period, Runnable action) {
        return timer(executor.scheduleAtFixedRate(
                contained(action), first.toNanos(), period.toNanos(), TimeUnit.NANOSECONDS));
    }

    @Override
    public Clock onThread(String name) {
        SystemClock child = new SystemClock(name);
        children.add(child);
        return child;
    }

    private static Timer timer(Future<?> future) {
        return () -> future.cancel(false);
    }

    /** The executor would keep what is thrown to itself, and never run a periodic action again. */
    private static Runnable contained(Runnable action) {
        return () -> {
            try {
                action.run();
            } catch (RuntimeException | Error e) {
                LOG.error(
                        "an action on the thread {} failed",
                        Thread.currentThread().getName(),
                        e);
            }
        };
    }

    /** Also stops the threads that {@link #onThread} made. */
    @Override
    public void close() {
        children.forEach(SystemClock::close);
        executor.shutdownNow();
    }
}
