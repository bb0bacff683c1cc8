package io.vccvd.agent;

import com.sun.management.HotSpotDiagnosticMXBean;
import com.sun.management.VMOption;
import java.lang.management.ManagementFactory;
import java.util.Set;
import java.util.concurrent.Executor;
import javax.management.NotificationEmitter;

/**
 * The size that the collector tries to keep the heap under. It follows the configuration, and what outlives a
 * collection, such as the events and alarms of a mass failure: a limit that these nearly fill would have the collector running
 * without a break.
 *
 * <p>An operator's own limit is left as it is. As an option of the launcher, this would stop the JVM wherever the whole
 * heap is smaller.
 */
final class SoftHeapLimit {
    private static final String OPTION = "SoftMaxHeapSize";
    private static final long LEAST = 192 << 20;

    /** The agent's own objects, the collector's reserve, and room for what requests allocate. */
    private static final long BESIDE_THE_CONFIGURATION = 128 << 20;

    /** A small edit does not move the limit. */
    private static final long STEP = 8 << 20;

    private final Executor thread;
    private long configurationBytes;
    private long survivingBytes;
    private long wanted = Runtime.getRuntime().maxMemory();

    /** The limit that was last set here. Only that thread touches it. */
    private String ours = "";

    /** The JVM's management interface is slow to load, so it is used on another thread. */
    SoftHeapLimit(Executor thread) {
        this.thread = thread;
    }

    /** Hears of each collection of the whole heap from now on. */
    SoftHeapLimit watchCollections() {
        thread.execute(() -> ManagementFactory.getGarbageCollectorMXBeans().stream()
                .filter(collector -> collector.getName().equals("ZGC Major Cycles"))
                .forEach(collector -> ((NotificationEmitter) collector)
                        .addNotificationListener((_, _) -> survived(oldGeneration()), null, null)));
        return this;
    }

    private static long oldGeneration() {
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getName().equals("ZGC Old Generation"))
                .mapToLong(pool -> pool.getUsage().getUsed())
                .sum();
    }

    /** Takes the heap that the configuration needs, by estimate. */
    synchronized void follow(long bytes) {
        configurationBytes = bytes;
        update();
    }

    /** Takes the heap that the last collection left in use. */
    synchronized void survived(long bytes) {
        survivingBytes = bytes;
        update();
    }

    private void update() {
        long needed = Math.max(BESIDE_THE_CONFIGURATION + configurationBytes, survivingBytes * 2);
        long limit = Math.min(
                Math.max(LEAST, needed / STEP * STEP), Runtime.getRuntime().maxMemory());
        if (limit != wanted) {
            wanted = limit;
            thread.execute(() -> set(String.valueOf(limit)));
        }
    }

    private void set(String limit) {
        HotSpotDiagnosticMXBean options = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
        VMOption present = options.getVMOption(OPTION);
        if (present.getValue().equals(ours)
                || Set.of(VMOption.Origin.DEFAULT, VMOption.Origin.ERGONOMIC).contains(present.getOrigin())) {
            options.setVMOption(OPTION, limit);
            ours = limit;
        }
    }
}
