package io.vccvd.tests.benchmark;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Two agents across a veth, with BFD on every pseudowire. The first is the one that is measured. */
final class Pair implements AutoCloseable {
    private static final int REMOTES = 100;

    /** How the sessions are laid out. */
    enum Layout {
        ONE_TUNNEL("one tunnel"),
        SPREAD("100 remote addresses"),
        NO_OFFLOAD("GSO and GRO off");

        final String title;

        Layout(String title) {
            this.title = title;
        }
    }

    final Pe a;
    final Pe b;

    private final int sessions;

    /** {@code snmp} is more of the first agent's settings. */
    Pair(Core core, Layout layout, int sessions, int micros, String snmp) {
        this.sessions = sessions;
        int remotes = layout == Layout.SPREAD ? REMOTES : 1;
        core.a().address("core", "198.18.1.1/16");
        IntStream.rangeClosed(1, remotes).forEach(i -> core.b().address("core", "198.18.2." + i + "/16"));
        String pseudowires = Config.pseudowires(IntStream.range(0, sessions)
                .mapToObj(i -> Config.pseudowire(
                        "pw%05d".formatted(i),
                        "t" + (1 + i % remotes),
                        1000 + i,
                        Config.labels(1000 + i, 1000 + i) + Config.bfd("bfd-ach", micros, 3)))
                .toArray(String[]::new));
        String[] options = Stream.concat(
                        Stream.of("--metrics", "127.0.0.1:0"),
                        Stream.of("--no-udp-offload").filter(_ -> layout == Layout.NO_OFFLOAD))
                .toArray(String[]::new);
        a = new Pe(
                core.a(),
                snmp,
                tunnels(remotes, i -> Config.tunnel("t" + i, "198.18.1.1", "198.18.2." + i, "<mpls-udp/>"))
                        + pseudowires,
                options);
        b = new Pe(
                core.b(),
                "",
                tunnels(remotes, i -> Config.tunnel("t" + i, "198.18.2." + i, "198.18.1.1", "<mpls-udp/>"))
                        + pseudowires,
                options);
    }

    Pair(Lab lab, Layout layout, int sessions, int micros) {
        this(Core.of(lab), layout, sessions, micros, "");
    }

    private static String tunnels(int count, IntFunction<String> tunnel) {
        return Config.tunnels(IntStream.rangeClosed(1, count).mapToObj(tunnel).toArray(String[]::new));
    }

    Pair warmUp() throws InterruptedException {
        return warmUp(Meter.WARM_UP);
    }

    /** Waits for every session to come up, or for a minute, and then so long for the code to be compiled. */
    Pair warmUp(int seconds) throws InterruptedException {
        for (Meter waiting = new Meter(a.daemon()); !isUp() && waiting.seconds() < 60; ) {
            new Meter(a.daemon()).runUntil(1);
        }
        new Meter(a.daemon()).runUntil(seconds);
        return this;
    }

    /** A session that is not up at the end counts as a flap too. */
    BfdFigures hold(int seconds) throws InterruptedException {
        long before = failures();
        long pauses = total("vccvd_engine_pauses_total");
        Meter meter = new Meter(a.daemon());
        meter.runUntil(seconds);
        double cores = meter.cores();
        return new BfdFigures(
                cores,
                failures() - before + 2L * sessions - total("vccvd_bfd_sessions{state=\"up\"}"),
                total("vccvd_engine_pauses_total") - pauses);
    }

    /** At both ends, since the start. */
    long failures() {
        return total("vccvd_bfd_failures_total");
    }

    private boolean isUp() {
        return total("vccvd_bfd_sessions{state=\"up\"}") == 2L * sessions;
    }

    private long total(String series) {
        return (long) (a.metric(series) + b.metric(series));
    }

    @Override
    public void close() {
        a.daemon().close();
        b.daemon().close();
    }
}
