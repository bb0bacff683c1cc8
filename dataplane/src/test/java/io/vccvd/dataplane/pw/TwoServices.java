package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CvType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Two PEs in virtual time, with the pseudowires blue and red between them. Blue is the first of each {@link TestEdge}. */
final class TwoServices {
    static final int ICMP = 0x01;
    static final int LSP_PING = 0x02;
    static final int BFD = 0x10;

    final VirtualTime time = new VirtualTime(1);
    final TestEdge a;
    final TestEdge b;
    final Pseudowire redA;
    final Pseudowire redB;
    boolean connected = true;

    private final boolean mpls;
    private final int cvTypes;

    /** At A, blue arrives with the number 1001 and red with 2001; at B, with 1002 and 2002. */
    TwoServices(boolean mpls, int cvTypes) {
        this.mpls = mpls;
        this.cvTypes = cvTypes;
        Transport transport = mpls ? new Transport.MplsUdp(6635, 6635) : new Transport.L2tpUdp(1701, 1701);
        a = new TestEdge(time, "192.0.2.1", "192.0.2.2", transport);
        b = new TestEdge(time, "192.0.2.2", "192.0.2.1", transport);
        a.configure(config("blue", 1001, 1002));
        b.configure(config("blue", 1002, 1001));
        redA = a.addAnother(config("red", 2001, 2002).build());
        redB = b.addAnother(config("red", 2002, 2001).build());
        run(3000);
    }

    PseudowireConfig.Builder config(String name, int in, int out) {
        Setup numbers = mpls ? new Setup.StaticMpls(in, out) : new Setup.StaticL2tp(in, out, "", "");
        return PseudowireConfig.builder(name, "t", name.equals("blue") ? 100 : 200, numbers)
                .capabilities(new Capabilities(1, cvTypes))
                .bfd(new BfdParameters(100_000, 100_000, 3, false));
    }

    static void reconfigure(Pseudowire pseudowire, PseudowireConfig.Builder config) {
        pseudowire.configure(config.build(), pseudowire.tunnel(), null);
    }

    void run(int millis) {
        for (int elapsed = 0; elapsed < millis; elapsed += 5) {
            time.advanceMillis(5);
            if (!connected) {
                a.sent.clear();
                b.sent.clear();
            }
            a.carryTo(b);
            b.carryTo(a);
        }
    }

    /** Sends one probe, and returns what became of it. */
    Probe ping(Pseudowire pseudowire, CvType type) {
        List<Probe> probes = start(pseudowire, type);
        while (probes.isEmpty()) {
            run(5);
        }
        return probes.getFirst();
    }

    static List<Probe> start(Pseudowire pseudowire, CvType type) {
        Duration second = Duration.ofSeconds(1);
        return start(
                pseudowire,
                new PingRequest(
                        Optional.of(type),
                        1,
                        List.of(0),
                        second,
                        second,
                        0,
                        ReplyMode.CONTROL_CHANNEL,
                        Optional.empty()));
    }

    static List<Probe> start(Pseudowire pseudowire, PingRequest request) {
        List<Probe> probes = new ArrayList<>();
        var _ = pseudowire.ping(request, new Pinger.Listener() {
            @Override
            public void probed(Probe probe) {
                probes.add(probe);
            }

            @Override
            public void ended(Optional<String> reason) {
                assertThat(reason).isEmpty();
            }
        });
        return probes;
    }
}
