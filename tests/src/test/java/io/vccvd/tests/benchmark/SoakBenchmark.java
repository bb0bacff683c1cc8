package io.vccvd.tests.benchmark;

import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Half an hour in which everything comes and goes, over and over, and what the agent holds before and after. */
class SoakBenchmark {
    private static final int SECONDS = Integer.getInteger("vccvd.soak", 1800);

    /** So that the bounded logs of events and notifications are full before the first count. */
    private static final int EVENTS_TO_FILL_THE_LOG = 140_000;

    private static final int STEADY = 200;
    private static final int CHURNED = 1000;

    /** Above the rate of deletions. Else the queue of pwDeleted fills to its limit, which would pass for a leak. */
    private static final String TRAP_RATE = "<notifications><rate>5000</rate></notifications>";

    private static final String DELETE = " " + Config.NC + "='delete'";

    private record Holdings(long heapBytes, long threads, long descriptors) {}

    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    @Timeout(value = 2, unit = TimeUnit.HOURS)
    void nothingLeaks() throws InterruptedException {
        Core core = Core.of(lab);
        String target = "<target><name>t</name><address>127.0.0.1</address><community>read</community></target>";
        String steady = Config.many(STEADY, Config.BFD);
        Pe a = new Pe(
                core.a(),
                target + TRAP_RATE,
                Config.tunnel(Core.A, Core.B) + Config.ldp(Core.A, "") + steady,
                "--metrics",
                "127.0.0.1:0",
                "--metrics-per-pseudowire");
        Pe b = new Pe(core.b(), Config.tunnel(Core.B, Core.A) + Config.ldp(Core.B, "") + steady);
        b.edit(churned(Core.B, Core.A, "z"));
        TimedSession session = TimedSession.of(a);
        // Each pseudowire causes at least five events in a round.
        for (int round = 0; round < EVENTS_TO_FILL_THE_LOG / (5 * CHURNED); round++) {
            churn(a, session);
        }
        Holdings before = holdings(a);
        int rounds = 0;
        for (Meter meter = new Meter(a.daemon()); meter.seconds() < SECONDS; rounds++) {
            churn(a, session);
        }
        Holdings after = holdings(a);

        assertThat(b.daemon().process().isAlive()).isTrue();
        Meter.report(
                "Soak, %d s: %,d rounds that each make and delete %,d pseudowires".formatted(SECONDS, rounds, CHURNED),
                "live heap %.1f → %.1f MB, threads %d → %d, descriptors %d → %d"
                        .formatted(
                                before.heapBytes / 1e6,
                                after.heapBytes / 1e6,
                                before.threads,
                                after.threads,
                                before.descriptors,
                                after.descriptors),
                "",
                "no growth",
                after.heapBytes < 1.05 * before.heapBytes
                        && after.threads <= before.threads
                        && after.descriptors <= before.descriptors);
    }

    /** Static, LDP and L2TP pseudowires, some on an LSP and one with a TAP, on tunnels of their own. */
    private static String churned(String local, String remote, String end) {
        List<String> tunnels = List.of("t", "t", "l2tp", "lsp");
        return Config.tunnels(
                        Config.tunnel("l2tp", local, remote, "<l2tpv3-udp/>"),
                        Config.tunnel("lsp", local, remote, "<mpls-tp><lsp>east</lsp></mpls-tp>"))
                + Config.mplsTp(
                        local,
                        "<route-verification><enabled>true</enabled></route-verification>"
                                + Config.lsp(
                                        "east",
                                        Core.A,
                                        Core.B,
                                        1,
                                        Config.side(end.equals("a") ? "z" : "a", "t", 100, 100) + "<cc-cv/>"))
                + Config.pseudowires(IntStream.range(0, CHURNED)
                        .mapToObj(i -> Config.pseudowire(
                                "churn" + i,
                                tunnels.get(i % 4),
                                5000 + i,
                                (i % 4 == 1 ? "<ldp/>" : i % 4 == 2 ? "<l2tp/>" : Config.labels(5000 + i, 5000 + i))
                                        + Config.bfd(i % 4 == 2 ? "bfd-ach" : "lsp-ping bfd-ach", 100_000, 20)
                                        + (i == 0 ? Config.circuit("tap0", "<tap>true</tap>") : "")))
                        .toArray(String[]::new));
    }

    private static void churn(Pe pe, TimedSession session) {
        session.edit(churned(Core.A, Core.B, "a"));
        until("all are up", () -> pe.metric("vccvd_pseudowires{status=\"up\"}") == STEADY + CHURNED);
        // A client that comes, subscribes, pings, traces and vanishes.
        Ncclient client = pe.login("admin").subscribe();
        client.action("churn3", "<ping><count>1</count></ping>").assertOk();
        client.rpc(
                        "<action xmlns='urn:ietf:params:xml:ns:yang:1'><mpls-tp xmlns='urn:vccvd:mpls-tp'><lsp><name>east</name><trace/></lsp></mpls-tp></action>")
                .assertOk();
        client.kill();
        assertThat(pe.snmpV3().walk(NetSnmp.BFD + ".11")).hasSize(STEADY + CHURNED + 1);
        session.edit(Config.tunnels("<tunnel" + DELETE + "><name>l2tp</name></tunnel><tunnel" + DELETE
                        + "><name>lsp</name></tunnel>")
                + "<mpls-tp xmlns='urn:vccvd:mpls-tp'" + DELETE + "/>"
                + Config.pseudowires(IntStream.range(0, CHURNED)
                        .mapToObj(i -> "<pseudowire" + DELETE + "><name>churn" + i + "</name></pseudowire>")
                        .toArray(String[]::new)));
    }

    /** The histogram collects first, so it counts only what is live. The JVM's own threads come and go, and are left out. */
    private Holdings holdings(Pe pe) throws InterruptedException {
        new Meter(pe.daemon()).runUntil(70);
        long pid = pe.daemon().process().pid();
        Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
        String[] total = lab.local
                .must(jcmd, pid, "GC.class_histogram")
                .strip()
                .lines()
                .toList()
                .getLast()
                .split("\\s+", -1);
        long threads = lab.local
                .must(jcmd, pid, "Thread.print")
                .lines()
                .filter(line -> line.matches("\".*\" #.*") && !line.contains("CompilerThread"))
                .count();
        return new Holdings(
                Long.parseLong(total[total.length - 1]),
                threads,
                lab.local.must("ls", "/proc/" + pid + "/fd").lines().count());
    }
}
