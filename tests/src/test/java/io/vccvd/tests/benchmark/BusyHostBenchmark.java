package io.vccvd.tests.benchmark;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.RawSession;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** False alarms on a host that is short of CPU time, beside BIRD; and what the agent's priority leaves to the host. */
class BusyHostBenchmark {
    private static final int SESSIONS = 50;
    private static final int INTERVAL_MILLIS = 20;
    private static final int BUSY_LOOPS = 20;
    private static final int SECONDS = 60;
    private static final String HEAVY_QUERY = "<get><filter type='xpath' select='//*[count(//*) = 0]'/></get>";

    @RegisterExtension
    final Lab lab = new Lab();

    /** It ends by itself. */
    private Daemon busyLoop(Host host, int seconds) {
        return host.start(Host.PYTHON, "-c", "import signal\nsignal.alarm(" + seconds + ")\nwhile True: pass");
    }

    private Daemon walk(Pe pe, int seconds) {
        return pe.host.start(
                "timeout",
                seconds,
                "sh",
                "-c",
                "while snmpbulkwalk -v2c -c %s -t 10 -Cr50 127.0.0.1:%d .1 >/dev/null; do echo walked; done"
                        .formatted(Config.READ, pe.snmpPort()));
    }

    /** Asks until it is closed. */
    private AutoCloseable keepAsking(Pe pe, int sessions) {
        AtomicBoolean asking = new AtomicBoolean(true);
        for (int i = 0; i < sessions; i++) {
            LocalSession session = new LocalSession(pe);
            Thread.ofPlatform().daemon().start(() -> {
                while (asking.get()
                        && session.attempt(Stream.of(RawSession.rpc("1", HEAVY_QUERY)))
                                .isPresent()) {
                    Thread.onSpinWait();
                }
            });
        }
        return () -> asking.set(false);
    }

    /** BIRD runs at the same time, beside the same loops. Both ends' false alarms count, for both. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void falseAlarmsBesideBird(boolean heavyQuery) throws Exception {
        Pair pair = new Pair(lab, Pair.Layout.ONE_TUNNEL, SESSIONS, INTERVAL_MILLIS * 1000).warmUp(5);
        LongSupplier birdFailures = new BfdPeers(lab, SESSIONS, INTERVAL_MILLIS).startBird();
        long birdBefore = birdFailures.getAsLong();
        long before = pair.failures();
        List<Daemon> loops = IntStream.range(0, BUSY_LOOPS)
                .mapToObj(_ -> busyLoop(lab.local, SECONDS))
                .toList();
        Daemon walker = walk(pair.a, SECONDS);
        try (AutoCloseable _ = keepAsking(pair.a, heavyQuery ? 1 : 0)) {
            loops.forEach(Daemon::finish);
        }
        long ours = pair.failures() - before;
        long bird = birdFailures.getAsLong() - birdBefore;
        Meter.report(
                "False alarms in %d s: 50 sessions at 20 ms × 3, 20 busy loops, SNMP walks%s"
                        .formatted(SECONDS, heavyQuery ? ", heavy XPath queries" : ""),
                ours + " (" + walker.output().lines().count() + " walks)",
                "BIRD " + bird,
                "a tenth",
                ours * 10 <= bird);
    }

    /** The agent and an ordinary process share one core. What loads the agent runs on another. */
    @Test
    void whatIsLeftToTheHost() throws Exception {
        Core core = Core.of(lab);
        Host customer = lab.namespace();
        core.a().link("ac", customer, "eth0");
        Pe pe = new Pe(
                pinned(core.a(), 0),
                Config.tunnel(Core.A, Core.B)
                        + Config.pseudowires(
                                Config.pseudowire("blue", 999, Config.BFD + Config.circuit("ac", "")),
                                Config.many(200, "").replaceAll("</?pseudowires[^>]*>", "")));
        pe.daemon();
        new Meter(pe.daemon()).runUntil(5);
        // Each frame is cut into fragments, so that the agent has more to do than the sender.
        core.a().ip("link set core mtu 100");
        try (Daemon _ = pinned(customer, 1).start(Host.PYTHON, Host.script("flood.py"), "eth0", 1_000_000, 15, 1)) {
            reportShare("a flood of frames");
        }
        try (AutoCloseable _ = keepAsking(pe, 4)) {
            reportShare("four sessions of heavy XPath queries");
        }
    }

    private static Host pinned(Host host, int core) {
        return new Host(
                host.lab(),
                host.namespace(),
                Stream.concat(host.prefix().stream(), Stream.of("taskset", "-c", String.valueOf(core)))
                        .toList());
    }

    private void reportShare(String load) throws InterruptedException {
        try (Daemon loop = busyLoop(pinned(lab.local, 0), 15)) {
            Meter meter = new Meter(loop);
            meter.runUntil(10);
            double share = meter.cores();
            Meter.report(
                    "An ordinary process's share of the agent's core, under " + load,
                    "%.0f %%".formatted(100 * share),
                    "",
                    "a tenth",
                    share >= 0.1);
        }
    }
}
