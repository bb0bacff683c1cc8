package io.vccvd.tests.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import java.util.BitSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** From the end of a detection time to bfdSessDown on the wire, by the time stamps of one capture. */
class TrapBenchmark {
    private static final String TARGET =
            "<target><name>t</name><address>127.0.0.1</address><community>read</community></target>";
    private static final String SESSION_DOWN = "snmp.value.oid == 1.3.6.1.2.1.222.0.2";
    private static final int FAILURES = 500;
    private static final int MANY = 10_000;

    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void oneFailure() {
        Host host = lab.namespace();
        Pe pe = new Pe(
                host,
                TARGET,
                Config.tunnel("127.0.0.1", "127.0.0.2") + Config.many(1, Config.bfd("bfd-ach", 10_000, 3)));
        String discriminator = pe.state("pw00000", "bfd/local-discriminator");
        Capture capture = new Capture(host, "lo", "udp and (dst port 162 or src host 127.0.0.2)");
        host.must(Host.PYTHON, Host.script("bfd_failures.py"), "127.0.0.2", "127.0.0.1", discriminator, FAILURES);

        NavigableSet<Double> lastPackets = new TreeSet<>(times(capture.stop(), "bfd"));
        List<Double> delays = times(capture, SESSION_DOWN).stream()
                .map(trap -> 1e3 * (trap - lastPackets.floor(trap - 0.030)) - 30)
                .toList();
        assertThat(delays).hasSizeGreaterThan(FAILURES * 9 / 10);
        List<Double> sorted = delays.stream().sorted().toList();
        double p99 = sorted.get(sorted.size() * 99 / 100);
        Meter.report(
                "Detection time to trap, one failure",
                "median %.1f ms, p99 %.1f ms; the first after a start %.1f ms"
                        .formatted(sorted.get(sorted.size() / 2), p99, delays.getFirst()),
                "",
                "p99 under 5 ms",
                p99 < 5);
    }

    @Test
    void everySessionAtOnce() throws InterruptedException {
        Core core = Core.of(lab);
        try (Pair pair = new Pair(core, Pair.Layout.ONE_TUNNEL, MANY, 100_000, TARGET).warmUp()) {
            Capture capture = new Capture(core.a(), "lo", "udp dst port 162");
            // A session's last packet came at most 100 ms before this, so none expires sooner than 200 ms after it.
            double firstExpiry = System.currentTimeMillis() / 1e3 + 0.2;
            pair.b.daemon().close();
            new Meter(pair.a.daemon()).runUntil(10);

            BitSet covered = new BitSet();
            double last = 0;
            List<List<String>> traps = capture.stop().fields(SESSION_DOWN, "frame.time_epoch", "snmp.name");
            for (List<String> trap : traps) {
                int[] range = Stream.of(trap.get(1).split(",", -1))
                        .skip(2)
                        .mapToInt(name -> Integer.parseInt(name.substring(name.lastIndexOf('.') + 1)))
                        .toArray();
                covered.set(range[0], range[1] + 1);
                last = Double.parseDouble(trap.getFirst());
            }
            assertThat(covered.cardinality()).isEqualTo(MANY);
            Meter.report(
                    "Detection time to traps, 10,000 failures at once",
                    "%.2f s, in %d traps".formatted(last - firstExpiry, traps.size()),
                    "",
                    "within 1 s",
                    last - firstExpiry <= 1);
        }
    }

    private static List<Double> times(Capture capture, String filter) {
        return capture.fields(filter, "frame.time_epoch").stream()
                .map(fields -> Double.valueOf(fields.getFirst()))
                .toList();
    }
}
