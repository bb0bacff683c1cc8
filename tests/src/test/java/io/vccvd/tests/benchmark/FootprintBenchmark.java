package io.vccvd.tests.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Start-up, memory and idling. */
class FootprintBenchmark {
    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void emptyAndFull() throws InterruptedException {
        List<Double> starts = new ArrayList<>();
        for (int i = 0; i < 5; i++) {
            long start = System.nanoTime();
            new Pe(lab.local, "").daemon().close();
            starts.add((System.nanoTime() - start) / 1e9);
        }
        double ready = starts.stream().sorted().toList().get(2);
        Meter.report("Ready, from an empty state directory", "%.2f s".formatted(ready), "", "2 s", ready <= 2);

        Pe empty = new Pe(lab.local, "");
        new Meter(empty.daemon()).runUntil(Meter.WARM_UP);
        Meter idle = new Meter(empty.daemon());
        idle.runUntil(Meter.WINDOW);
        Meter.report("Idle", "%.2f %% of a core".formatted(100 * idle.cores()), "", "under 1 %", idle.cores() < 0.01);
        Meter.report(
                "Resident memory, empty",
                idle.residentMegabytes() + " MB",
                "",
                "under 200 MB",
                idle.residentMegabytes() < 200);
        double answer = IntStream.range(0, 9)
                .mapToDouble(_ -> {
                    long start = System.nanoTime();
                    assertThat(empty.cli("show", "pseudowires").status()).isZero();
                    return (System.nanoTime() - start) / 1e9;
                })
                .sorted()
                .toArray()[4];
        Meter.report("`vccvd show pseudowires`", "%.2f s".formatted(answer), "", "about 0.5 s", answer <= 0.6);
        empty.daemon().close();

        try (Pair pair = new Pair(lab, Pair.Layout.ONE_TUNNEL, 10_000, 100_000).warmUp()) {
            Meter full = new Meter(pair.a.daemon());
            Meter.report(
                    "Resident memory, 10,000 pseudowires with BFD up",
                    "%d MB, %d MB at most".formatted(full.residentMegabytes(), full.peakMegabytes()),
                    "",
                    "under 500 MB",
                    full.residentMegabytes() < 500);
        }
    }
}
