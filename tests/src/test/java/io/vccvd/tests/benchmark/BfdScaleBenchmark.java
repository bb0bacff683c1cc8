package io.vccvd.tests.benchmark;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.NetSnmp;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Loads that neither BIRD nor FRR holds. */
@Timeout(value = 30, unit = TimeUnit.MINUTES)
@TestMethodOrder(MethodOrderer.MethodName.class)
class BfdScaleBenchmark {
    private static final int LONG_HOLD = Integer.getInteger("vccvd.hold", 600);
    private static final int AIM = 50_000;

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
        if (sustains(AIM)) {
            var _ = sustains(75_000) && sustains(100_000);
        } else {
            var _ = sustains(40_000) || sustains(30_000) || sustains(20_000);
        }
    }

    /** An engine that cannot keep up sends late long before a session fails, so the gaps between packets count too. */
    private boolean sustains(int sessions) throws InterruptedException {
        try (Pair pair = new Pair(lab, Pair.Layout.ONE_TUNNEL, sessions, 100_000).warmUp()) {
            long before = pair.a.counter("pw10000", "bfd-out");
            Meter clock = new Meter(pair.a.daemon());
            BfdFigures ours = pair.hold(Meter.WINDOW);
            long sent = pair.a.counter("pw10000", "bfd-out") - before;
            double gap = 1e3 * clock.seconds() / sent;
            boolean held = ours.flaps() == 0 && gap <= 100;
            Meter.report(
                    "BFD, %,d at 100 ms × 3, one tunnel, %d s".formatted(sessions, Meter.WINDOW),
                    "%s; a packet every %.0f ms".formatted(ours, gap),
                    "",
                    "no flap, 100 ms at most",
                    held);
            return held;
        }
    }
}
