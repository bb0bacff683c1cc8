package io.vccvd.dataplane.port;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The kernel's view of this process's threads, by their kernel IDs. An instance serves one thread at a time. */
public final class Threads {
    /** A limit of the process, with its number in the kernel. */
    public enum Limit {
        OPEN_FILES(7),
        NICE(13),
        REAL_TIME_PRIORITY(14),
        /** How many microseconds a real-time thread may run without a rest, before the kernel ends the process. */
        REAL_TIME_RUN(15);

        private final int number;

        Limit(int number) {
            this.number = number;
        }
    }

    private static final int SCHED_OTHER = 0;
    private static final int SCHED_RR = 2;
    private static final int PROCESS_CPU_CLOCK = 2;
    private static final int THREAD_CPU_CLOCK = 6;
    private static final Path TASKS = Path.of("/proc/self/task");

    private final Libc libc = new Libc();
    private final MemorySegment scratch = Arena.ofAuto().allocate(JAVA_LONG, 2);

    /** The calling thread. */
    public int self() {
        return libc.call(Syscall.GETTID, 0, 0, 0);
    }

    public List<Integer> all() throws IOException {
        try (Stream<Path> tasks = Files.list(TASKS)) {
            return tasks.map(task -> Integer.valueOf(task.getFileName().toString()))
                    .toList();
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    /** Empty if the thread has ended. */
    public String nameOf(int thread) {
        return fileOf(thread, "comm").strip();
    }

    private static String fileOf(int thread, String name) {
        try {
            return Files.readString(TASKS.resolve(thread + "/" + name), StandardCharsets.ISO_8859_1);
        } catch (IOException _) {
            return "";
        }
    }

    /** How many of this process's threads are running or waiting to. */
    public long ownRunnable() throws IOException {
        return all().stream()
                .map(thread -> fileOf(thread, "stat"))
                .filter(stat -> stat.startsWith(") R", stat.lastIndexOf(')')))
                .count();
    }

    /** The cores of the whole host, which may be more than this process may use. */
    public int hostCores() {
        try (Stream<String> lines = Files.lines(Path.of("/proc/stat"))) {
            return Math.max(
                    1, (int) lines.takeWhile(line -> line.startsWith("cpu")).count() - 1);
        } catch (IOException _) {
            return Runtime.getRuntime().availableProcessors();
        }
    }

    /** How many threads of the whole host are running or waiting to. */
    public int runnable() throws IOException {
        return Integer.parseInt(Files.readString(Path.of("/proc/loadavg")).split("[ /]", -1)[3]);
    }

    /** Nanoseconds of CPU time, or 0 if the thread has ended. */
    public long cpuTime(int thread) {
        return read(cpuClockOf(thread));
    }

    static int cpuClockOf(int thread) {
        return ~thread << 3 | THREAD_CPU_CLOCK;
    }

    /** Nanoseconds of CPU time of all threads, ended ones included. */
    public long cpuTime() {
        return read(PROCESS_CPU_CLOCK);
    }

    /** Sleeps until the process has used some more CPU time, under a second. Says whether the kernel could wait so. */
    public boolean awaitCpuTime(long nanos) {
        scratch.set(JAVA_LONG, 0, 0);
        scratch.set(JAVA_LONG, 8, nanos);
        return libc.call(Syscall.CLOCK_NANOSLEEP, PROCESS_CPU_CLOCK, 0, scratch.address()) == 0;
    }

    private long read(int clock) {
        return libc.call(Syscall.CLOCK_GETTIME, clock, scratch.address(), 0) < 0
                ? 0
                : TimeUnit.SECONDS.toNanos(scratch.get(JAVA_LONG, 0)) + scratch.get(JAVA_LONG, 8);
    }

    /** Says whether the kernel allowed it. Threads of one priority take turns. */
    public boolean setRealTime(int thread, int priority) {
        return setScheduler(thread, SCHED_RR, priority);
    }

    /** Makes it an ordinary thread, and says whether the kernel allowed that niceness. */
    public boolean setNice(int thread, int niceness) {
        return setScheduler(thread, SCHED_OTHER, 0) && libc.call(Syscall.SETPRIORITY, 0, thread, niceness) == 0;
    }

    /** The kernel returns 20 less the niceness, so that no result looks like an error. */
    public int nicenessOf(int thread) {
        return 20 - libc.call(Syscall.GETPRIORITY, 0, thread, 0);
    }

    private boolean setScheduler(int thread, int policy, int priority) {
        scratch.set(JAVA_LONG, 0, priority);
        return libc.call(Syscall.SCHED_SETSCHEDULER, thread, policy, scratch.address()) == 0;
    }

    /** Raises a soft limit to the hard one, and returns it: {@code Long.MAX_VALUE} if there is none. */
    public long raise(Limit limit) {
        libc.call(Syscall.PRLIMIT64, 0, limit.number, 0, scratch.address(), 0);
        long hard = scratch.get(JAVA_LONG, 8);
        scratch.set(JAVA_LONG, 0, hard);
        libc.call(Syscall.PRLIMIT64, 0, limit.number, scratch.address(), 0, 0);
        return hard < 0 ? Long.MAX_VALUE : hard;
    }
}
