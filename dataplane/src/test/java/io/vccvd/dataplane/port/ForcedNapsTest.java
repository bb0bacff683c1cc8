package io.vccvd.dataplane.port;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class ForcedNapsTest {
    private static final long SPIN = TimeUnit.MILLISECONDS.toNanos(300);

    private final Threads threads = new Threads();

    /** The kernel counts a sleep as a voluntary switch, and being preempted as another kind. */
    @Test
    void aThreadThatOnlySpinsStillSleepsAgainAndAgain() throws IOException {
        int self = threads.self();
        try (ForcedNaps naps = new ForcedNaps()) {
            naps.add(self);
            long before = sleepsOf(self);
            for (long end = threads.cpuTime(self) + SPIN; threads.cpuTime(self) < end; ) {
                Thread.onSpinWait();
            }
            assertThat(sleepsOf(self) - before).isGreaterThan(12);
        }
    }

    private static long sleepsOf(int thread) throws IOException {
        return Files.readAllLines(Path.of("/proc/self/task/" + thread + "/status")).stream()
                .filter(line -> line.startsWith("voluntary_ctxt_switches:"))
                .mapToLong(line -> Long.parseLong(line.replaceAll("[^0-9]", "")))
                .sum();
    }
}
