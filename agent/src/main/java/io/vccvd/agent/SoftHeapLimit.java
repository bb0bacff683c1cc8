package io.vccvd.agent;

import com.sun.management.HotSpotDiagnosticMXBean;
import com.sun.management.VMOption;
import java.lang.management.ManagementFactory;
import java.util.Set;
import java.util.concurrent.Executor;

/**
 * The size that the collector tries to keep the heap under. It follows the configuration: a limit that the pseudowires alone
 * nearly fill would have the collector running without a break under any walk. An operator's own limit is left as it is. As
 * an option of the launcher, this would stop the JVM wherever the whole heap is smaller.
 */
final class SoftHeapLimit {
    private static final String OPTION = "SoftMaxHeapSize";
    private static final long LEAST = 192 << 20;

    /** The agent's own objects, the collector's reserve, and room for what requests allocate. */
    private static final long BESIDE_THE_CONFIGURATION = 128 << 20;

    /** A small edit does not move the limit. */
    private static final long STEP = 8 << 20;

    private final Executor thread;
    private long wanted = Runtime.getRuntime().maxMemory();

    /** The limit that was last set here. Only that thread touches it. */
    private String ours = "";

    /** The JVM's management interface is slow to load, so it is used on another thread. */
    SoftHeapLimit(Executor thread) {
        this.thread = thread;
    }

    /** Takes the heap that the configuration needs, by estimate. */
    synchronized void follow(long configurationBytes) {
        long limit = Math.min(
                Math.max(LEAST, BESIDE_THE_CONFIGURATION + configurationBytes / STEP * STEP),
                Runtime.getRuntime().maxMemory());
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
