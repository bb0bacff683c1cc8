package io.vccvd.dataplane.port;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.vccvd.dataplane.Internal;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Makes threads sleep for 60 microseconds after each 10 ms of CPU time that they use, whatever they are doing.
 *
 * <p>The JVM sometimes waits for another of its threads by spinning, as when two load classes at once. A real-time thread
 * that spins keeps one of lower priority off its core for ever, and if that is the one it waits for, the core is lost. No
 * Java code can be relied on to end that, since it may need the same lock or be stopped at a safepoint. So the kernel does
 * it: a timer on the thread's CPU time sends it a signal, whose handler is the C library's {@code usleep} itself. A handler
 * is called with the signal's number, which {@code usleep} takes for microseconds.
 *
 * <p>An instance serves one thread at a time.
 */
@Internal
public final class ForcedNaps implements AutoCloseable {
    /** A real-time signal that neither the JVM nor the C library uses. */
    private static final int SIGNAL = 60;

    private static final long PERIOD = TimeUnit.MILLISECONDS.toNanos(10);
    private static final int SIGEV_THREAD_ID = 4;
    private static final int SIGEVENT_BYTES = 64;

    private final Libc libc = new Libc();
    private final Map<Integer, Integer> timers = new HashMap<>();

    public ForcedNaps() {
        Libc.handleSignal(SIGNAL, "usleep");
    }

    /** Takes a thread's kernel ID. Adding it again changes nothing. */
    public void add(int thread) throws IOException {
        if (timers.containsKey(thread)) {
            return;
        }
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment event = arena.allocate(SIGEVENT_BYTES, Long.BYTES);
            event.set(JAVA_INT, 8, SIGNAL);
            event.set(JAVA_INT, 12, SIGEV_THREAD_ID);
            event.set(JAVA_INT, 16, thread);
            MemorySegment created = arena.allocate(JAVA_INT);
            Libc.check(
                    libc.call(Syscall.TIMER_CREATE, Threads.cpuClockOf(thread), event.address(), created.address()),
                    "make a timer");
            int timer = created.get(JAVA_INT, 0);
            timers.put(thread, timer);
            MemorySegment intervalAndFirst = arena.allocateFrom(JAVA_LONG, 0, PERIOD, 0, PERIOD);
            Libc.check(libc.call(Syscall.TIMER_SETTIME, timer, 0, intervalAndFirst.address(), 0, 0), "start a timer");
        }
    }

    /** The handler stays, since a last signal may be on its way. */
    @Override
    public void close() {
        timers.values().forEach(timer -> libc.call(Syscall.TIMER_DELETE, timer, 0, 0));
        timers.clear();
    }
}
