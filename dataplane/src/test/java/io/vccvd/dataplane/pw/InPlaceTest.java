package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.Capabilities;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Edits that keep a pseudowire's connection, and must take effect all the same. */
class InPlaceTest {
    private static final String FRAME = "020000000002020000000001" + "0800" + "00".repeat(46);

    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge a = new TestEdge(time, "192.0.2.1", "192.0.2.2");
    private final TestEdge b = new TestEdge(time, "192.0.2.2", "192.0.2.1");

    private static PseudowireConfig.Builder blue(boolean reverse, long pwId) {
        return PseudowireConfig.builder(
                        "blue", "t", pwId, new Setup.StaticMpls(reverse ? 1002 : 1001, reverse ? 1001 : 1002))
                .capabilities(new Capabilities(1, 0x12))
                .circuit(new CircuitConfig("ac", true, OptionalInt.empty()));
    }

    private void run(int millis) {
        for (int elapsed = 0; elapsed < millis; elapsed += 5) {
            a.carryTo(b);
            b.carryTo(a);
            time.advanceMillis(5);
        }
    }

    @BeforeEach
    void comeUp() {
        a.configure(blue(false, 100));
        b.configure(blue(true, 100));
        run(3000);
        assertThat(a.pseudowire.status().isUp()).isTrue();
        a.events.clear();
        b.events.clear();
    }

    @AfterEach
    void neitherEndHadNews() {
        assertThat(a.events).isEmpty();
        assertThat(b.events).isEmpty();
    }

    @Test
    void sequencingStartsAndStopsWithoutLosingAFrame() {
        b.configure(blue(true, 100).interworking(new Interworking(true, 8, false)));
        List<String> words = new ArrayList<>();
        for (boolean sequencing : List.of(false, true, true, false, true)) {
            a.configure(blue(false, 100).interworking(new Interworking(sequencing, 8, false)));
            a.fromCustomer(FRAME);
            words.add(a.lastSent().substring(8, 16));
            run(10);
        }
        assertThat(words).containsExactly("00000000", "00000001", "00000002", "00000000", "00000003");
        assertThat(b.toCustomer).hasSize(5);
    }

    @Test
    void aNewPwIdIsAskedForAndAnsweredAtOnce() {
        a.configure(blue(false, 200));
        assertThat(List.of(ping(a), ping(b))).containsOnly(Probe.Outcome.ERROR);

        b.configure(blue(true, 200));
        assertThat(List.of(ping(a), ping(b))).containsOnly(Probe.Outcome.SUCCESS);
    }

    private Probe.Outcome ping(TestEdge from) {
        List<Probe> probes = new ArrayList<>();
        from.pseudowire.ping(PingRequest.of(1, Duration.ofSeconds(1), Duration.ofSeconds(1)), new Pinger.Listener() {
            @Override
            public void probed(Probe probe) {
                probes.add(probe);
            }

            @Override
            public void ended(Optional<String> reason) {}
        });
        run(1500);
        return probes.getFirst().outcome();
    }

    @Test
    void aControlConnectionTakesAnotherDigestAndHelloInterval() {
        ControlSettings md5 = new ControlSettings(Optional.of("secret"), false, false, Duration.ofHours(1));
        TestEdge near = new TestEdge(time, "192.0.2.1", "192.0.2.2", new Transport.L2tpIp(), md5);
        TestEdge far = new TestEdge(time, "192.0.2.2", "192.0.2.1", new Transport.L2tpIp(), md5);
        List.of(near, far).forEach(edge -> edge.configure(PseudowireConfig.builder("call", "t", 1, new Setup.L2tp())));
        for (int step = 0; step < 100; step++) {
            near.carryTo(far);
            far.carryTo(near);
            run(20);
        }
        assertThat(near.pseudowire.status().isUp()).isTrue();
        Tunnel tunnel = near.pseudowire.tunnel();
        TunnelConfig old = tunnel.config();
        ControlSettings sha1 = new ControlSettings(md5.secret(), true, false, Duration.ofSeconds(1));

        tunnel.configure(new TunnelConfig("t", old.localAddress(), old.remoteAddress(), old.transport(), sha1));
        near.l2tp.edited(tunnel, old);
        run(1100);

        // The Message Type of a Hello, and a Message Digest of 27 bytes and type 1 (RFC 3931 §5.4.1).
        assertThat(near.lastSent()).contains("8008000000000006" + "801b0000003b01");
        near.carryTo(far);
        assertThat(far.discards()).isEmpty();
        assertThat(near.pseudowire.status().isUp()).isTrue();
    }

    /** In a large change, signalling may set the pseudowire up again between its tunnel's edit and its own. */
    @Test
    void aNewSecretSignalsAgainWhateverComesBetween() {
        TestEdge edge = new TestEdge(time, "192.0.2.1", "192.0.2.2", new Transport.L2tpIp());
        List<ControlProtocol.Signal> opened = new ArrayList<>();
        edge.edge.signalWith(Setup.L2tp.class, (_, _) -> {
            opened.add(new ControlProtocol.Signal() {
                @Override
                public void faultsChanged() {}

                @Override
                public void close() {}
            });
            return opened.getLast();
        });
        PseudowireConfig.Builder call = PseudowireConfig.builder("call", "t", 1, new Setup.L2tp());
        edge.configure(call);
        Tunnel tunnel = edge.pseudowire.tunnel();
        TunnelConfig old = tunnel.config();
        ControlSettings secret = new ControlSettings(Optional.of("new"), false, false, Duration.ofSeconds(60));

        tunnel.configure(new TunnelConfig("t", old.localAddress(), old.remoteAddress(), old.transport(), secret));
        Terms terms =
                new Terms(new Setup.StaticL2tp(1, 2, "", ""), true, true, Capabilities.NONE, Capabilities.NONE, true);
        edge.pseudowire.negotiated(Negotiation.agreed(terms, Optional.empty(), Faults.NONE));
        edge.configure(call);

        assertThat(opened).hasSize(2);
    }

    @Test
    void aNewMtuNeverTakesTheCustomersCarrierAway() {
        List<String> told = new ArrayList<>();
        Circuit circuit = new Circuit(a.edge, a, (carrier, mtu) -> told.add(carrier + " " + mtu));
        circuit.setState(new InterfaceState(true, true, true, 1500, 0));
        a.pseudowire.configure(blue(false, 100).build(), a.pseudowire.tunnel(), circuit);
        told.clear();

        a.pseudowire.configure(blue(false, 100).mtu(1400).build(), a.pseudowire.tunnel(), circuit);

        assertThat(told).containsExactly("true 1400");
    }
}
