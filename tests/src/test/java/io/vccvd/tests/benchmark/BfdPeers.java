package io.vccvd.tests.benchmark;

import static io.vccvd.tests.lab.Wait.until;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Frr;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import java.nio.file.Path;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/** BIRD's and FRR's plain BFD across a veth, with a multiplier of 3. Each session needs a pair of addresses. */
final class BfdPeers {
    private final Lab lab;
    private final int sessions;
    private final int millis;
    private final Core core;

    BfdPeers(Lab lab, int sessions, int millis) {
        this.millis = millis;
        this.lab = lab;
        this.sessions = sessions;
        core = Core.of(lab);
        addAddresses(core.a(), core.b(), 18);
        addAddresses(core.b(), core.a(), 19);
    }

    BfdFigures bird(int seconds) throws InterruptedException {
        Needs.packages("bird2");
        return measure(bird(core.a(), 18), bird(core.b(), 19), "to Up", "from Up", seconds);
    }

    /** Leaves BIRD running, with its sessions up, and returns what counts their failures at both ends. */
    LongSupplier startBird() {
        Needs.packages("bird2");
        Daemon a = bird(core.a(), 18);
        Daemon b = bird(core.b(), 19);
        until("BIRD's sessions are up", () -> Math.min(count(a, "to Up"), count(b, "to Up")) >= sessions);
        return () -> count(a, "from Up") + count(b, "from Up");
    }

    BfdFigures frr(int seconds) throws InterruptedException {
        return measure(frr(core.a(), 18), frr(core.b(), 19), "-> up", "up -> down", seconds);
    }

    private BfdFigures measure(Daemon a, Daemon b, String up, String down, int seconds) throws InterruptedException {
        try (a;
                b) {
            for (Meter waiting = new Meter(a); count(a, up) < sessions && waiting.seconds() < 120; ) {
                new Meter(a).runUntil(1);
            }
            assertThat(count(a, up)).as("sessions that came up").isGreaterThanOrEqualTo(sessions);
            new Meter(a).runUntil(5);
            long before = count(a, down);
            Meter meter = new Meter(a);
            meter.runUntil(seconds);
            return new BfdFigures(meter.cores(), count(a, down) - before, 0);
        }
    }

    /** Neighbours are made permanent, since there are more than the kernel's table holds by default. */
    private void addAddresses(Host host, Host peer, int here) {
        String mac = peer.must("cat", "/sys/class/net/core/address").strip();
        host.must(
                "ip",
                "-batch",
                lab.file(
                        "ip",
                        eachSession(
                                "addr add %s/15 dev core\nneigh add %s lladdr " + mac + " dev core nud permanent",
                                here)));
    }

    private Daemon bird(Host host, int here) {
        Path config = lab.file(
                "bird.conf", """
                log stderr all;
                router id 198.%d.0.1;
                protocol device {}
                protocol bfd {
                  debug { events };
                  interface "core" { interval %d ms; multiplier 3; };
                  %s
                }
                """.formatted(here, millis, eachSession("neighbor %2$s dev \"core\" local %1$s;", here)));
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

    private Daemon frr(Host host, int here) {
        return Frr.bfdd(
                host,
                "bfd\n"
                        + eachSession(
                                " peer %2$s local-address %1$s interface core\n  receive-interval " + millis
                                        + "\n  transmit-interval " + millis + "\n exit",
                                here));
    }

    private String eachSession(String format, int here) {
        return IntStream.range(0, sessions)
                .mapToObj(i -> "." + i / 250 + "." + (i % 250 + 1))
                .map(end -> format.formatted("198." + here + end, "198." + (37 - here) + end) + "\n")
                .collect(joining());
    }

    private static long count(Daemon daemon, String text) {
        return daemon.output().lines().filter(line -> line.contains(text)).count();
    }
}
