package io.vccvd.tests.benchmark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.Pe;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * What history costs with 10,000 pseudowires. Its work is done on two threads of its own, so its share is their CPU time
 * over that of the rest of the process. That leaves out one queued object for each event, and its part of garbage collection.
 */
class HistoryBenchmark {
    private static final int SERVICES = 10_000;
    private static final double TARGET = 0.05;

    @RegisterExtension
    final Lab lab = new Lab();

    /** Something that is measured. */
    private interface Work {
        void run() throws InterruptedException;
    }

    @Test
    void withTenThousandPseudowires() throws InterruptedException {
        try (Pair pair = new Pair(lab, Pair.Layout.ONE_TUNNEL, SERVICES, 100_000).warmUp(5)) {
            Pe pe = pair.a;
            LocalSession session = new LocalSession(pe);
            // The history starts once the events of the start have been heard.
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> threadsOfHistory(pe).size() == 2);
            measure(pe, "BFD up", () -> new Meter(pe.daemon()).runUntil(10));
            measure(pe, "all fail and recover, 3 times", () -> {
                for (int i = 0; i < 3; i++) {
                    pair.b.host.ip("link set core down");
                    awaitUp(pe, 0);
                    pair.b.host.ip("link set core up");
                    awaitUp(pe, SERVICES);
                }
            });
            pair.b.daemon().close();
            // With no peer there is little BFD, so that what is left is the commits' own cost.
            awaitUp(pe, 0);
            new Meter(pe.daemon()).runUntil(3);
            measure(pe, "2,000 commits that disable or enable one", () -> {
                for (int i = 0; i < 2000; i++) {
                    session.edit(Config.change("pw00007", "<enabled>" + (i % 2 == 1) + "</enabled>"))
                            .assertOk();
                }
            });
            measure(
                    pe,
                    "one commit that disables all",
                    () -> session.edit(Config.many(SERVICES, "<enabled>false</enabled>")
                                    .replace("<tunnel>t<", "<tunnel>t1<"))
                            .assertOk());
            show(pe, "history", "pw00007", "admin-down");
            show(pe, "history", "pw00042", "admin-down");
            show(pe, "availability", "pw00042", "%");
        }
    }

    private static void awaitUp(Pe pe, int count) throws InterruptedException {
        for (Meter waiting = new Meter(pe.daemon()); pe.metric("vccvd_bfd_sessions{state=\"up\"}") != count; ) {
            assertThat(waiting.seconds()).isLessThan(30);
            new Meter(pe.daemon()).runUntil(1);
        }
    }

    private static void measure(Pe pe, String title, Work work) throws InterruptedException {
        double before = historySeconds(pe);
        Meter meter = new Meter(pe.daemon());
        work.run();
        // The last of it is recorded within a second, and stored just after.
        new Meter(pe.daemon()).runUntil(2);
        double history = historySeconds(pe) - before;
        double rest = meter.cpuSeconds() - history;
        Meter.report(
                "History's CPU time, 10,000 pseudowires: " + title,
                "%.2f %% (%.3f s on %.2f s)".formatted(100 * history / rest, history, rest),
                "",
                "under 5 %",
                history / rest < TARGET);
    }

    private static List<Path> threadsOfHistory(Pe pe) {
        return Lab.io(() -> {
            try (Stream<Path> all =
                    Files.list(Path.of("/proc/" + pe.daemon().process().pid() + "/task"))) {
                return all.filter(HistoryBenchmark::isOfHistory).toList();
            }
        });
    }

    private static double historySeconds(Pe pe) {
        return threadsOfHistory(pe).stream()
                        .mapToLong(thread -> Long.parseLong(
                                Lab.read(thread.resolve("schedstat")).split(" ", 2)[0]))
                        .sum()
                / 1e9;
    }

    private static boolean isOfHistory(Path thread) {
        try {
            return Files.readString(thread.resolve("comm")).startsWith("history");
        } catch (IOException _) {
            // The thread has ended.
            return false;
        }
    }

    private static void show(Pe pe, String subject, String name, String expected) {
        double[] seconds = new double[5];
        String out = "";
        for (int i = 0; i < seconds.length; i++) {
            long start = System.nanoTime();
            out = pe.cli("show", subject, name, "--since", "24h").out();
            seconds[i] = (System.nanoTime() - start) / 1e9;
            assertThat(out).contains(name, expected);
        }
        Arrays.sort(seconds);
        Meter.report(
                "`vccvd show %s NAME --since 24h`, %,d lines"
                        .formatted(subject, out.lines().count() - 1),
                "%.2f s".formatted(seconds[2]),
                "",
                "under 1 s",
                seconds[2] < 1);
    }
}
