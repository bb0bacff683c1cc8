package io.vccvd.tests.benchmark;

import static io.vccvd.tests.lab.Wait.until;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Large and small edits timed in the client from the request to its reply. */
class NetconfBenchmark {
    private static final int MANY = 10_000;
    private static final String BFD = Config.bfd("bfd-ach", 1_000_000, 3);

    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void createAndEdit() {
        Pe a = new Pe(lab.local, Config.tunnel(lab.address(1), lab.address(2)));

        TimedSession session = new TimedSession(a);
        double first = session.edit(Config.many(MANY, BFD));
        session.edit("<pseudowires xmlns='urn:vccvd:pseudowire' " + Config.NC + "='delete'/>");
        session.edit(Config.many(10, BFD));
        editOne(session);
        double ofFew = editOne(session);
        session.edit("<pseudowires xmlns='urn:vccvd:pseudowire' " + Config.NC + "='delete'/>");
        double again = session.edit(Config.many(MANY, BFD));
        // The peer starts only now, so that the creations are not timed with a second agent on the same cores.
        Pe b = new Pe(lab.local, Config.tunnel(lab.address(2), lab.address(1)) + Config.many(MANY, BFD));
        until(
                "every session is up",
                () -> a.snmp().walk(NetSnmp.BFD + ".11").stream()
                                .filter(line -> line.endsWith(": 4"))
                                .count()
                        == MANY);
        long before = a.failures() + b.failures();
        editOne(session);
        double ofMany = editOne(session);
        long flaps = a.failures() + b.failures() - before;
        Meter.report(
                "NETCONF, one edit creates 10,000 pseudowires, after warm-up",
                "%.2f s".formatted(again),
                "",
                "under 3 s",
                again < 3);
        Meter.report(
                "The same, as the first edit after a start", "%.2f s".formatted(first), "", "under 3 s", first < 3);
        Meter.report(
                "NETCONF, a durable edit of one pseudowire",
                "%.1f ms among 10, %.1f ms among 10,000, %d flaps".formatted(ofFew * 1e3, ofMany * 1e3, flaps),
                "",
                "at most twice as long, no flap",
                ofMany <= 2 * ofFew && flaps == 0);
    }

    /** The median of 200. */
    private static double editOne(TimedSession session) {
        double[] times = IntStream.range(0, 200)
                .mapToDouble(i -> session.edit(
                        Config.change("pw00005", "<vccv>" + Config.timers(1_000_000, 3 + i % 2) + "</vccv>")))
                .sorted()
                .toArray();
        return times[times.length / 2];
    }
}
