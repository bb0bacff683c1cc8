package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.port.ForcedNaps;
import io.vccvd.dataplane.port.Threads;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;

/**
 * Takes the best priority that the process is allowed, and from a thread of its own keeps the process from starving the
 * host with it. The engine's thread comes first, and keeps to a {@link Pace}. Next come this thread and the one
 * that runs the JVM's safepoints. The others come last, within a {@link ThreadBudget}. The three that outrank
 * them take {@link ForcedNaps}, so that they cannot starve one that they are waiting for.
 */
final class PriorityGovernor implements AutoCloseable {
    /** Low, so that interrupt threads and watchdogs still go first. */
    private static final int REAL_TIME = 10;

    private static final int NICE = -10;
    private static final String SAFEPOINT_THREAD = "VM Thread";

    /** Each step of niceness changes a thread's weight by this much. */
    private static final double NICE_STEP = 1.25;

    /** While all is calm it looks only as the process uses CPU time, so an idle agent is not woken. */
    private static final long CALM_CPU_TIME = TimeUnit.MILLISECONDS.toNanos(40);

    private static final long STRAINED_PERIOD = TimeUnit.MILLISECONDS.toNanos(25);
    /** Listing them takes a descriptor. If the process runs out of those, the last list says whom to lower. */
    private static final int ROUNDS_BETWEEN_LISTS = 20;

    private static final long CROWD_MEMORY = TimeUnit.SECONDS.toNanos(1);

    private final Priority priority;

    private final Threads threads = new Threads();
    private final Pace pace;
    private final Mishaps mishaps;
    private final int engine;
    private final int cores = Runtime.getRuntime().availableProcessors();
    private final int hostCores = threads.hostCores();
    private final Thread thread = Thread.ofPlatform().name("priority").daemon().unstarted(this::run);
    private volatile boolean running = true;

    /** Read and written only on its own thread. */
    private final Set<Integer> exempt = new HashSet<>();

    private final ThreadBudget budget = new ThreadBudget(System.nanoTime());
    /** The niceness of each thread that has lost its priority. */
    private final Map<Integer, Integer> lowered = new HashMap<>();

    private Map<Integer, Long> cpuTimes = Map.of();
    private long calmRounds;
    private long crowdedAt = System.nanoTime() - CROWD_MEMORY;

    /** {@code engine} is the kernel's ID of the engine's thread. */
    PriorityGovernor(int engine, Pace pace, Mishaps mishaps) {
        this.engine = engine;
        this.pace = pace;
        this.mishaps = mishaps;
        priority = take();
        if (priority.kind() != Priority.Kind.NORMAL) {
            pace.limit(true);
            thread.start();
        }
    }

    private Priority take() {
        long allowed = threads.raise(Threads.Limit.REAL_TIME_PRIORITY);
        boolean mayRunLong = threads.raise(Threads.Limit.REAL_TIME_RUN) >= TimeUnit.SECONDS.toMicros(1);
        for (int level = REAL_TIME; level > 0 && mayRunLong; level--) {
            if (threads.setRealTime(engine, level)) {
                return new Priority(Priority.Kind.REAL_TIME, level, "");
            }
        }
        String refusal = !mayRunLong
                ? "real time was not taken, since RLIMIT_RTTIME would let the kernel end the process"
                : allowed > 0
                        ? "real time was refused by the control group or the sandbox"
                        : "real time was refused: it needs CAP_SYS_NICE or LimitRTPRIO, and a control group that allows it";
        var _ = threads.raise(Threads.Limit.NICE);
        for (int level = NICE; level < 0; level++) {
            if (threads.setNice(engine, level)) {
                return new Priority(Priority.Kind.NICE, level, refusal);
            }
        }
        return new Priority(Priority.Kind.NORMAL, 0, refusal + "; so was a lower niceness");
    }

    private void run() {
        try (ForcedNaps naps = new ForcedNaps()) {
            watch(naps);
        }
    }

    private void watch(ForcedNaps naps) {
        long before = System.nanoTime();
        long engineBefore = threads.cpuTime(engine);
        long totalBefore = threads.cpuTime();
        boolean raised = false;
        while (running) {
            try {
                raised = raised || raiseAll(naps);
                if (budget.isStrained() || !threads.awaitCpuTime(CALM_CPU_TIME)) {
                    LockSupport.parkNanos(STRAINED_PERIOD);
                }
                long now = System.nanoTime();
                long engineTime = threads.cpuTime(engine);
                long total = threads.cpuTime();
                long engineUsed = engineTime - engineBefore;
                if (engineUsed > (now - before) / 2) {
                    shareOut(now);
                }
                govern(now, total - totalBefore - engineUsed);
                before = now;
                engineBefore = engineTime;
                totalBefore = total;
            } catch (IOException | RuntimeException | OutOfMemoryError e) {
                // Threads that cannot be watched may not have priority.
                mishaps.report("watching the threads' priority", e);
                lowerAll(cpuTimes.keySet());
                raised = false;
                LockSupport.parkNanos(CROWD_MEMORY);
            }
        }
        lowerAll(cpuTimes.keySet());
    }

    /** New threads inherit their makers' priority. */
    private boolean raiseAll(ForcedNaps naps) throws IOException {
        exempt(engine, naps);
        exempt(threads.self(), naps);
        raise(threads.self(), true);
        for (int other : threads.all()) {
            if (!exempt.contains(other)) {
                boolean safepoints = threads.nameOf(other).equals(SAFEPOINT_THREAD);
                if (safepoints) {
                    exempt(other, naps);
                }
                raise(other, safepoints);
            }
        }
        lowered.clear();
        cpuTimes = readCpuTimes();
        return true;
    }

    private void exempt(int other, ForcedNaps naps) throws IOException {
        if (priority.kind() == Priority.Kind.REAL_TIME) {
            naps.add(other);
        }
        exempt.add(other);
    }

    private void raise(int other, boolean nextToEngine) {
        var _ = priority.kind() == Priority.Kind.REAL_TIME
                ? threads.setRealTime(other, nextToEngine ? Math.max(1, priority.level() - 1) : 1)
                : threads.setNice(other, priority.level());
    }

    private void lowerAll(Set<Integer> known) {
        // The ID of one that has ended may be another process's by now.
        known.stream().filter(other -> threads.cpuTime(other) > 0).forEach(other -> threads.setNice(other, 0));
    }

    private void shareOut(long now) throws IOException {
        // This thread is one of those that run.
        crowdedAt = threads.runnable() - 1 > cores ? now : crowdedAt;
        pace.limit(now - crowdedAt < CROWD_MEMORY);
    }

    private void govern(long now, long used) throws IOException {
        if (!budget.isStrained()) {
            budget.book(now, used, Map.of());
            calmRounds++;
            if (budget.isStrained() || calmRounds % ROUNDS_BETWEEN_LISTS == 0) {
                cpuTimes = readCpuTimes();
            }
            return;
        }
        Map<Integer, Long> before = cpuTimes;
        cpuTimes = readCpuTimes();
        Map<Integer, Long> usage = new HashMap<>();
        cpuTimes.forEach((other, time) -> usage.put(other, time - before.getOrDefault(other, 0L)));
        budget.book(now, used, usage);
        lowered.keySet().retainAll(usage.keySet());
        int niceness = budget.demoted().isEmpty() ? 0 : fairNiceness(usage);
        for (int other : usage.keySet()) {
            if (budget.demoted().contains(other)) {
                if (!Objects.equals(lowered.put(other, niceness), niceness) && !threads.setNice(other, niceness)) {
                    threads.setNice(other, 0);
                }
            } else if (lowered.remove(other) != null || !before.containsKey(other)) {
                raise(other, false);
            }
        }
    }

    /**
     * The engine still waits at safepoints for a thread that has lost its priority. So however many others compete, such
     * threads get a weight that is worth a quarter of the machine between them, and that leaves the rest to the host.
     */
    private int fairNiceness(Map<Integer, Long> usage) throws IOException {
        long busy = budget.demoted().stream()
                .filter(other -> usage.getOrDefault(other, 0L) > 0)
                .count();
        double weight = (threads.runnable() - 1 - busy) / (3.0 * Math.max(busy, hostCores));
        return weight <= 1 ? 0 : (int) Math.max(NICE, -Math.round(Math.log(weight) / Math.log(NICE_STEP)));
    }

    private Map<Integer, Long> readCpuTimes() throws IOException {
        return threads.all().stream()
                .filter(other -> !exempt.contains(other))
                .collect(Collectors.toMap(other -> other, threads::cpuTime));
    }

    @Override
    public void close() {
        running = false;
        LockSupport.unpark(thread);
    }

    Priority priority() {
        return priority;
    }
}
