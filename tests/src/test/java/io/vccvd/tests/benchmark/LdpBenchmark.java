package io.vccvd.tests.benchmark;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** 10,000 pseudowires on one LDP session between two agents, timed by their own clocks and logs. */
class LdpBenchmark {
    private static final int MANY = 10_000;

    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void signal() throws InterruptedException {
        Core core = Core.of(lab);
        String pseudowires = Config.pseudowires(IntStream.rangeClosed(1, MANY)
                .mapToObj(id -> Config.pseudowire("pw" + id, "t", id, "<ldp/>"))
                .toArray(String[]::new));
        core.a().ip("link set core down");
        Pe a = new Pe(
                core.a(), "", Config.ldp(Core.A, "") + Config.tunnel(Core.A, Core.B) + pseudowires, "--log-limit=0");
        Pe b = new Pe(
                core.b(), "", Config.ldp(Core.B, "") + Config.tunnel(Core.B, Core.A) + pseudowires, "--log-limit=0");
        a.daemon();
        new Meter(b.daemon()).runUntil(5);
        core.a().ip("link set core up");
        new Meter(b.daemon()).runUntil(15);
        double seconds = Math.max(secondsToSignal(a), secondsToSignal(b));
        Meter.report(
                "LDP, from a session's start until 10,000 pseudowires are up",
                "%.2f s".formatted(seconds),
                "",
                "within 5 s",
                seconds <= 5);
    }

    private static double secondsToSignal(Pe pe) {
        pe.awaitUp(MANY);
        Instant start = Instant.parse(
                pe.netconf().get("<peers><peer><last-change/></peer></peers>").at("//last-change"));
        List<String> lines = pe.daemon()
                .output()
                .lines()
                .filter(line -> line.endsWith(" is up"))
                .toList();
        return Duration.between(start, Instant.parse(lines.getLast().split(" ", 2)[0]))
                        .toMillis()
                / 1e3;
    }
}
