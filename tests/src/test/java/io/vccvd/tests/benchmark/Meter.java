package io.vccvd.tests.benchmark;

import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** Measures what a process spends, and writes the table of figures. */
final class Meter {
    /** In seconds. */
    static final int WARM_UP = 15;

    static final int WINDOW = 30;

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

    long residentMegabytes() {
        return megabytes("VmRSS");
    }

    long peakMegabytes() {
        return megabytes("VmHWM");
    }

    private long megabytes(String field) {
        String status = Lab.read(Path.of("/proc/" + daemon.process().pid() + "/status"));
        return Long.parseLong(status.replaceFirst("(?s).*" + field + ":\\s+([0-9]+).*", "$1")) * 1024 / 1_000_000;
    }

    private Duration cpu() {
        return daemon.process().info().totalCpuDuration().orElseThrow();
    }

    static void report(String work, String ours, String peer, String target, boolean met) {
        append(work, ours, peer, target, met ? "met" : "**missed**");
    }

    /** For a figure that has no target. */
    static void report(String work, String ours, String peer) {
        append(work, ours, peer, "", "");
    }

    private static void append(String... cells) {
        Path table = Needs.ROOT.resolve("tests/target/benchmarks.md");
        if (!Files.exists(table)) {
            Lab.append(table, "| work | vccvd | peer | target | |\n|---|---|---|---|---|");
        }
        Lab.append(table, "| " + String.join(" | ", cells) + " |");
    }
}
