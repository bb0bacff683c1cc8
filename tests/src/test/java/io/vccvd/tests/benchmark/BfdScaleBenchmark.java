package io.vccvd.tests.benchmark;

import static java.util.stream.Collectors.joining;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.NetSnmp;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Loads that neither BIRD nor FRR holds. */
@TestMethodOrder(MethodOrderer.MethodName.class)
class BfdScaleBenchmark {
    private static final int LONG_HOLD = Integer.getInteger("vccvd.hold", 600);

    @RegisterExtension
    final Lab lab = new Lab();

    @ParameterizedTest
    @CsvSource({"10000, 100", "1000, 10"})
    void holds(int sessions, int millis) throws InterruptedException {
        for (Pair.Layout layout : Pair.Layout.values()) {
            int seconds = layout == Pair.Layout.ONE_TUNNEL ? LONG_HOLD : Meter.WINDOW;
            try (Pair pair = new Pair(lab, layout, sessions, 1000 * millis)) {
                BfdFigures ours = pair.warmUp().hold(seconds);
                Meter.report(
                        "BFD, %,d at %d ms × 3, %s, %d s".formatted(sessions, millis, layout.title, seconds),
                        ours.toString(),
                        "",
                        "no flap, 0.5 core",
                        ours.flaps() == 0 && ours.cores() <= 0.5);
            }
        }
    }

    @Test
    void holdsWhileManaged() throws Exception {
        try (Pair pair = new Pair(lab, Pair.Layout.ONE_TUNNEL, 10_000, 100_000).warmUp();
                ExecutorService clients = Executors.newCachedThreadPool()) {
            TimedSession session = TimedSession.of(pair.a);
            AtomicBoolean running = new AtomicBoolean(true);
            Future<Long> walks = clients.submit(() -> Stream.iterate(0, _ -> running.get(), i -> i + 1)
                    .filter(_ -> pair.a.snmp().walk(NetSnmp.BFD).size() > 300_000)
                    .count());
            Future<Long> commits = clients.submit(() -> Stream.iterate(0, _ -> running.get(), i -> i + 1)
                    .filter(i -> session.edit(Config.change(
                                    "pw%05d".formatted(i % 10_000), "<description>" + i + "</description>"))
                            > 0)
                    .count());
            BfdFigures ours = pair.hold(2 * Meter.WINDOW);
            running.set(false);
            Meter.report(
                    "BFD, 10,000 at 100 ms × 3, while walked and edited, %d s".formatted(2 * Meter.WINDOW),
                    "%s; %,d walks, %,d commits".formatted(ours, walks.get(), commits.get()),
                    "",
                    "no flap",
                    ours.flaps() == 0);
        }
    }

    /** From the aim, up to the limit or down to the first that holds. */
    @Test
    void mostSessions() throws InterruptedException {
        NavigableMap<Integer, BfdFigures> tried = new TreeMap<>();
        Optional<Integer> most = Optional.empty();
        for (List<Integer> ladder :
                List.of(List.of(50_000, 75_000, 100_000), List.of(40_000), List.of(30_000), List.of(20_000))) {
            for (int sessions : most.isPresent() ? List.<Integer>of() : ladder) {
                try (Pair pair = new Pair(lab, Pair.Layout.ONE_TUNNEL, sessions, 100_000)) {
                    tried.put(sessions, pair.warmUp().hold(Meter.WINDOW));
                }
                if (tried.get(sessions).flaps() > 0) {
                    break;
                }
                most = Optional.of(sessions);
            }
        }
        Meter.report(
                "BFD, the most that hold at 100 ms × 3, %d s".formatted(Meter.WINDOW),
                tried.entrySet().stream()
                        .map(entry -> "%,d: %s".formatted(entry.getKey(), entry.getValue()))
                        .collect(joining("; ")),
                "",
                "50,000",
                most.orElse(0) >= 50_000);
    }
}
