package io.vccvd.tests.benchmark;

import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** 1,000 sessions at 100 ms × 3 across a veth: two agents that an NMS walks, and then two BIRDs. */
class BfdBenchmark {
    private static final int SESSIONS = 1000;
    private static final int WARM_UP = 20;
    private static final int WINDOW = 60;
    private static final int POLL = 5;

    private record Figures(double cores, long flaps) {
        @Override
        public String toString() {
            return "%.3f core, %d flaps".formatted(cores, flaps);
        }
    }

    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void besideBird() throws InterruptedException {
        Figures ours = vccvd();
        Meter.report(
                "BFD, 1,000 sessions at 100 ms × 3, one minute",
                ours + ", while walked",
                "BIRD: " + bird(),
                "under 0.25 core, no flap",
                ours.cores < 0.25 && ours.flaps == 0);
    }

    private Figures vccvd() throws InterruptedException {
        Core core = Core.of(lab);
        String pseudowires = Config.many(SESSIONS, Config.bfd("bfd-ach", 100_000, 3));
        Pe a = new Pe(core.a(), Config.tunnel(Core.A, Core.B) + pseudowires);
        Pe b = new Pe(core.b(), Config.tunnel(Core.B, Core.A) + pseudowires);
        a.awaitUp(SESSIONS);
        long before = a.failures() + b.failures();
        poll(a, WARM_UP);
        Figures figures = new Figures(poll(a, WINDOW), a.failures() + b.failures() - before);
        a.daemon().close();
        b.daemon().close();
        return figures;
    }

    private static double poll(Pe pe, int seconds) throws InterruptedException {
        Meter meter = new Meter(pe.daemon());
        for (int next = POLL; next <= seconds; next += POLL) {
            assertThat(pe.snmp().walk(NetSnmp.PW).size()
                            + pe.snmp().walk(NetSnmp.BFD).size())
                    .isGreaterThan(80 * SESSIONS);
            meter.runUntil(next);
        }
        return meter.cores();
    }

    private Figures bird() throws InterruptedException {
        Needs.packages("bird2");
        Core core = Core.of(lab);
        Daemon a = bird(core.a(), core.b(), 18, 19);
        bird(core.b(), core.a(), 19, 18);
        until("BIRD's sessions are up", () -> count(a, "to Up") >= SESSIONS);
        new Meter(a).runUntil(POLL);
        long before = count(a, "from Up");
        Meter meter = new Meter(a);
        meter.runUntil(WINDOW);
        return new Figures(meter.cores(), count(a, "from Up") - before);
    }

    /** Each session needs a pair of addresses, and a neighbour that is known without ARP. */
    private Daemon bird(Host host, Host peer, int here, int there) {
        String mac = peer.must("cat", "/sys/class/net/core/address").strip();
        host.must(
                "ip",
                "-batch",
                lab.file(
                        "ip",
                        eachSession(
                                "addr add %s/15 dev core\nneigh add %s lladdr " + mac + " dev core nud permanent",
                                here,
                                there)));
        Path config = lab.file(
                "bird.conf", """
log stderr all; router id 198.%d.0.1; protocol device {}
protocol bfd { debug { events }; interface "core" { interval 100 ms; multiplier 3; }; %s }
""".formatted(here, eachSession("neighbor %2$s dev \"core\" local %1$s;", here, there)));
        return host.start(
                "prlimit",
                "--nofile=16384",
                "bird",
                "-f",
                "-c",
                config,
                "-s",
                lab.temporaryDirectory().resolve("bird"));
    }

    private static String eachSession(String format, int here, int there) {
        return IntStream.range(0, SESSIONS)
                .mapToObj(i -> "." + i / 250 + "." + (i % 250 + 1))
                .map(end -> format.formatted("198." + here + end, "198." + there + end) + "\n")
                .collect(Collectors.joining());
    }

    private static long count(Daemon daemon, String text) {
        return daemon.output().lines().filter(line -> line.contains(text)).count();
    }
}
