package io.vccvd.tests.benchmark;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What it costs to spread flows, at worst: each small frame is of another flow than the one before. The veth takes each batch whole, as a card that segments does. */
class FlowsBenchmark {
    private static final int ROUNDS = 15;

    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void aThousandFlowsIntoMplsInUdp() {
        Core core = Core.of(lab);
        Host customer = lab.namespace();
        core.a().link("ac", customer, "eth0");
        Pe pe = new Pe(
                core.a(),
                Config.tunnel(Core.A, Core.B)
                        + Config.pseudowires(Config.pseudowire("blue", 1000, Config.circuit("ac", ""))));
        pe.awaitUp(1);
        Path frames = lab.file(
                "frames",
                IntStream.range(0, 1000)
                        .mapToObj(
                                "02000000000b02000000000a08004500002e00000000401100000a0000010a000002%04x0009001a0000"
                                        ::formatted)
                        .map(headers -> headers + "00".repeat(18))
                        .collect(joining("\n")));
        for (String setting : List.of("fixed", "per-flow")) {
            pe.edit(Config.change(
                    "blue",
                    "<flow-label><transmit>true</transmit></flow-label><load-balancing><udp-source-port>%s</udp-source-port></load-balancing>"
                            .formatted(setting)));
            measure(pe, customer, frames);
            Meter.report(
                    "Forwarding 64-byte frames of 1,000 flows into MPLS in UDP, for each CPU second, with flow labels and udp-source-port "
                            + setting,
                    "%,.0f".formatted(measure(pe, customer, frames)),
                    "");
        }
    }

    private static double measure(Pe pe, Host customer, Path frames) {
        long before = pe.counter("blue", "packets-out");
        Meter meter = new Meter(pe.daemon());
        customer.must(
                Host.PYTHON,
                Host.script("backlog.py"),
                "eth0",
                frames,
                ROUNDS,
                pe.daemon().process().pid());
        double seconds = meter.cpuSeconds();
        long forwarded = pe.counter("blue", "packets-out") - before;
        assertThat(forwarded).isGreaterThan(10_000);
        return forwarded / seconds;
    }
}
