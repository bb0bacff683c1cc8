package io.vccvd.tests.benchmark;

import static io.vccvd.tests.lab.Wait.until;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.Yanglint;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Large and small requests, timed in the client, beside yuma123's netconfd with our modules. */
class NetconfBenchmark {
    private static final String BFD = Config.bfd("bfd-ach", 1_000_000, 3);
    private static final String DELETE = "<pseudowires xmlns='urn:vccvd:pseudowire' " + Config.NC + "='delete'/>";
    private static final int PATIENCE = 90;
    private static final List<String> WORK = List.of(
            "create 1,000, as the first edit",
            "create 1,000",
            "edit one of 1,000",
            "get-config of 1,000",
            "create 10,000",
            "edit one of 10,000",
            "get-config of 10,000");

    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void besideNetconfd() throws InterruptedException {
        Pe pe = new Pe(lab.local, "");
        TimedSession session = TimedSession.of(pe);
        List<Double> ours = measure(session);
        double state = session.time("<get><filter>" + Config.pseudowires() + "</filter></get>", "pw09999");
        Path modules = new Yanglint(pe).directory();
        pe.daemon().close();
        List<Double> theirs = measure(netconfd(modules));

        for (int i = 0; i < WORK.size(); i++) {
            String work = "NETCONF, " + WORK.get(i);
            if (i > theirs.size()) {
                Meter.report(work, text(ours.get(i)), "netconfd did not get so far");
            } else {
                boolean answered = i < theirs.size();
                double peer = answered ? theirs.get(i) : PATIENCE;
                Meter.report(
                        work,
                        text(ours.get(i)),
                        (answered ? "netconfd " : "netconfd over ") + text(peer),
                        "faster",
                        ours.get(i) < peer);
            }
        }
        Meter.report("NETCONF, get of 10,000 with their state", text(state), "netconfd has no state to give");
    }

    private static String text(double seconds) {
        return seconds < 1 ? "%.1f ms".formatted(seconds * 1e3) : "%.2f s".formatted(seconds);
    }

    /** Ends at the first request that takes too long. */
    private List<Double> measure(TimedSession session) throws InterruptedException {
        session.edit(Config.tunnel(lab.address(1), lab.address(2)));
        List<Callable<Double>> steps = new ArrayList<>(List.of(() -> session.edit(Config.many(1000, BFD))));
        for (int count : List.of(1000, 10_000)) {
            String pseudowires = Config.many(count, BFD);
            steps.add(() -> median(_ -> {
                session.edit(DELETE);
                return session.edit(pseudowires);
            }));
            steps.add(() -> median(i -> session.edit(
                    Config.change("pw00005", "<vccv>" + Config.timers(1_000_000, 4 + i % 2) + "</vccv>"))));
            steps.add(() -> median(_ -> session.time(
                    "<get-config><source><running/></source></get-config>", "pw%05d".formatted(count - 1))));
        }
        List<Double> times = new ArrayList<>();
        try (ExecutorService client = Executors.newSingleThreadExecutor()) {
            try {
                for (Callable<Double> step : steps) {
                    times.add(client.submit(step).get(PATIENCE, TimeUnit.SECONDS));
                }
            } catch (TimeoutException _) {
                session.close();
            } catch (ExecutionException e) {
                throw new AssertionError(e);
            }
        }
        return times;
    }

    /** Of the later half of 2,000 runs, or of as many as start within ten seconds. The earlier half is the warm-up. */
    private static double median(IntToDoubleFunction run) {
        long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(10);
        double[] all = IntStream.range(0, 2000)
                .takeWhile(_ -> System.nanoTime() < end)
                .mapToDouble(run)
                .toArray();
        double[] times = Arrays.stream(all).skip(all.length / 2).sorted().toArray();
        return times[times.length / 2];
    }

    /** It is spared SSH: its subsystem is run directly. It saves each edit to its start-up file, without a sync. */
    private TimedSession netconfd(Path modules) {
        Needs.packages("netconfd");
        // It cannot create an entry of a list that has actions.
        Path model = modules.resolve("vccvd-pseudowire.yang");
        Lab.io(() -> Files.writeString(model, Lab.read(model).replaceAll("(?ms)^( +)action .*?^\\1}$", "")));
        Path directory = lab.temporaryDirectory();
        Path socket = directory.resolve("ncx");
        Path startup = lab.file("startup.xml", "<config xmlns='urn:ietf:params:xml:ns:netconf:base:1.0'/>");
        lab.local.start(
                "env",
                "HOME=" + directory,
                "netconfd",
                "--ncxserver-sockname=" + socket,
                "--modpath=/usr/share/yuma/modules:" + modules,
                "--module=vccvd-pseudowire",
                "--target=running",
                "--startup=" + startup,
                "--superuser=admin",
                "--access-control=off",
                "--log-level=warn");
        until("netconfd listens", () -> Files.exists(socket));
        return new TimedSession(
                lab,
                lab.local.builder(
                        "env",
                        "USER=admin",
                        "SSH_CONNECTION=127.0.0.1 1 127.0.0.1 830",
                        "/usr/sbin/netconf-subsystem",
                        "--ncxserver-sockname=830@" + socket));
    }
}
