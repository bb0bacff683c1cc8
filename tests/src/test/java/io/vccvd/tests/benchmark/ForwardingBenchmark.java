package io.vccvd.tests.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Frames;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.OpenVswitch;
import io.vccvd.tests.lab.Pe;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Frames into and out of an MPLS pseudowire on Ethernet, beside Open vSwitch's userspace datapath. */
class ForwardingBenchmark {
    private static final String PE = "02:00:00:00:00:01";
    private static final String FAR = "02:00:00:00:00:02";
    private static final int ROUNDS = 15_000;

    /** The sizes of customers' frames, the frame check sequence included. */
    private static final List<Integer> SIZES = List.of(64, 1500);

    @RegisterExtension
    final Lab lab = new Lab();

    private Host customer;
    private Host core;

    @Test
    void besideOpenVswitch() {
        Host edge = topology();
        Pe pe = new Pe(
                edge,
                Config.tunnels(Config.tunnel(
                                "t",
                                Core.A,
                                Core.B,
                                "<mpls-ethernet><interface>p2</interface><next-hop-mac>" + FAR
                                        + "</next-hop-mac></mpls-ethernet>"))
                        + Config.pseudowires(Config.pseudowire(
                                "blue", 1001, "<control-word>false</control-word>" + Config.circuit("p1", ""))));
        pe.awaitUp(1);
        List<Double> ours = measure(pe.daemon());
        pe.daemon().close();

        OpenVswitch ovs = new OpenVswitch(topology());
        ovs.flow(
                "in_port=1,actions=encap(mpls),set_field:1001->mpls_label,set_field:255->mpls_ttl,encap(ethernet),set_field:%s->eth_dst,set_field:%s->eth_src,output:2"
                        .formatted(FAR, PE));
        ovs.flow("in_port=2,mpls,mpls_label=1001,actions=decap(),decap(packet_type(ns=0,type=0)),output:1");
        List<Double> theirs = measure(ovs.daemon());

        for (int i = 0; i < ours.size(); i++) {
            Meter.report(
                    "Forwarding %,d-byte frames %s the pseudowire, for each CPU second"
                            .formatted(SIZES.get(i / 2), i % 2 == 0 ? "into" : "out of"),
                    "%,.0f".formatted(ours.get(i)),
                    "Open vSwitch %,.0f".formatted(theirs.get(i)),
                    "1.5 times",
                    ours.get(i) >= 1.5 * theirs.get(i));
        }
    }

    private Host topology() {
        Host edge = lab.namespace();
        customer = lab.namespace();
        core = lab.namespace();
        edge.link("p1", customer, "eth0");
        edge.link("p2", core, "eth0");
        edge.ip("link set p2 address " + PE + " mtu 1600");
        core.ip("link set eth0 address " + FAR + " mtu 1600");
        return edge;
    }

    private List<Double> measure(Daemon forwarder) {
        return SIZES.stream()
                .flatMap(size -> {
                    String frame = "02000000000b02000000000a88b5" + "00".repeat(size - 18);
                    return Stream.of(
                            measure(forwarder, customer, frame, core),
                            measure(forwarder, core, (PE + FAR).replace(":", "") + "8847003e91ff" + frame, customer));
                })
                .toList();
    }

    /** One sender offers all that it can. The first of two runs is the warm-up. */
    private static double measure(Daemon forwarder, Host from, String frame, Host to) {
        List<String> frames = Collections.nCopies(100, frame);
        Frames.send(from, "eth0", frames, ROUNDS / 2);
        long before = received(to);
        Meter meter = new Meter(forwarder);
        Frames.send(from, "eth0", frames, ROUNDS);
        long forwarded = received(to) - before;
        assertThat(forwarded).isGreaterThan(10_000);
        return forwarded / meter.cpuSeconds();
    }

    private static long received(Host host) {
        return Long.parseLong(
                host.must("cat", "/sys/class/net/eth0/statistics/rx_packets").strip());
    }
}
