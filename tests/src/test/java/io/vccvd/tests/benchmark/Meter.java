package io.vccvd.tests.benchmark;

import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** Measures what a process spends, and writes the table of figures. */
final class Meter {
    private final Daemon daemon;
    private final long startedAt = System.nanoTime();
    private final Duration cpuAtStart;

    Meter(Daemon daemon) {
        this.daemon = daemon;
        cpuAtStart = cpu();
    }

    double seconds() {
        return (System.nanoTime() - startedAt) / 1e9;
    }

    /** Of the whole process, in user and kernel mode. */
    double cpuSeconds() {
        return cpu().minus(cpuAtStart).toMillis() / 1e3;
    }

    double cores() {
        return cpuSeconds() / seconds();
    }

    /** Lets a measurement run until this long after its start. */
    void runUntil(int seconds) throws InterruptedException {
        Thread.sleep(Math.max(0, (long) ((seconds - seconds()) * 1000)));
    }

    private Duration cpu() {
        return daemon.process().info().totalCpuDuration().orElseThrow();
    }

    static void report(String work, String ours, String peer, String target, boolean met) {
        Path table = Needs.ROOT.resolve("tests/target/benchmarks.md");
        if (!Files.exists(table)) {
            Lab.append(table, "| work | vccvd | peer | target | |\n|---|---|---|---|---|");
        }
        Lab.append(table, "| %s | %s | %s | %s | %s |".formatted(work, ours, peer, target, met ? "met" : "**missed**"));
    }
}
