package io.vccvd.dataplane.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.sun.management.ThreadMXBean;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.wire.Discard;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class EngineTest {
    private static final InetAddress A = InetAddress.ofLiteral("127.0.0.1");
    private static final InetAddress B = InetAddress.ofLiteral("127.0.0.2");

    private Engine a;
    private Engine b;
    private int port;

    @BeforeEach
    void start() throws IOException {
        a = Engine.start(true, _ -> {});
        b = Engine.start(true, _ -> {});
        try (DatagramSocket socket = new DatagramSocket(0, A)) {
            port = socket.getLocalPort();
        }
    }

    @AfterEach
    void stop() {
        a.close();
        b.close();
    }

    private TunnelConfig tunnel(InetAddress local, InetAddress remote) {
        return new TunnelConfig("t", local, remote, new Transport.MplsUdp(port, port));
    }

    private static PseudowireConfig pseudowire(int number, int label) {
        return PseudowireConfig.builder("pw" + number, "t", number, new Setup.StaticMpls(label, label))
                .capabilities(new Capabilities(1, number % 2 == 0 ? 0x10 : 0x04))
                .bfd(new BfdParameters(10_000, 10_000, 200, false))
                .build();
    }

    private void connect(int count) throws IOException {
        for (Engine engine : List.of(a, b)) {
            Change change = new Change().put(engine.equals(a) ? tunnel(A, B) : tunnel(B, A));
            IntStream.range(0, count).forEach(number -> change.put(pseudowire(number, 100 + number)));
            engine.apply(change);
        }
        await().until(() -> IntStream.range(0, count)
                .allMatch(
                        number -> status(a, number).isUp() && status(b, number).isUp()));
    }

    private static PseudowireStatus status(Engine engine, int number) {
        return engine.pseudowire("pw" + number).orElseThrow().status();
    }

    private void awaitPacketsEach(int packets) {
        Counters counters = a.pseudowire("pw0").orElseThrow().counters();
        long target = counters.get(Counter.VCCV_IN) + packets;
        await().atMost(Duration.ofMinutes(1)).until(() -> counters.get(Counter.VCCV_IN) >= target);
    }

    private static long bytesAllocatedByEngines() {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().equals("engine"))
                .mapToLong(thread -> threads.getThreadAllocatedBytes(thread.threadId()))
                .sum();
    }

    @Test
    void theSteadyStateAllocatesNothing() throws IOException {
        connect(200);
        // Linking and compiling allocate a little; after that a whole round of 20,000 packets must allocate nothing.
        await().atMost(Duration.ofMinutes(1)).until(() -> {
            long before = bytesAllocatedByEngines();
            awaitPacketsEach(50);
            return before > 0 && bytesAllocatedByEngines() == before;
        });
    }

    @Test
    void closingTellsThePeer() throws IOException {
        connect(1);
        a.close();
        await().until(() -> !status(b, 0).isUp());
        assertThat(status(b, 0).downReason()).contains(DownReason.REMOTE_ADMIN_DOWN);
    }

    @Test
    void twoPseudowiresCanSwapLabelsInOneChange() throws IOException {
        connect(3);
        for (Engine engine : List.of(a, b)) {
            engine.apply(new Change().put(pseudowire(0, 101)).put(pseudowire(1, 100)));
        }
        await().until(() -> status(a, 0).isUp() && status(a, 1).isUp());
        assertThat(status(a, 2).bfdHistory().ups()).as("the one left alone").isEqualTo(1);
    }

    @Test
    void aPortIsHeldFromPreparationUntilItsLastTunnelGoes() throws IOException {
        Change change = new Change().put(tunnel(A, B));
        try (PreparedChange _ = a.prepare(change)) {
            assertThatThrownBy(() -> b.apply(change))
                    .isInstanceOf(ResourceException.class)
                    .hasMessageContaining("in use");
        }
        b.apply(change);
        b.apply(new Change().removeTunnel("t"));
        a.apply(change);
    }

    @Test
    void refusesAChangeThatContradictsWhatRuns() throws IOException {
        connect(1);
        assertThatThrownBy(() -> a.apply(new Change().put(pseudowire(1, 100))))
                .hasMessageContaining("label 100 belongs to pseudowire \"pw0\"");
        assertThatThrownBy(() -> a.apply(new Change().removeTunnel("t")))
                .hasMessageContaining("there is no MPLS tunnel");
        assertThat(status(a, 0).isUp()).isTrue();
    }

    /** The listener fails as the first ping's reply is received, and again as the second ping is refused. */
    @Test
    void aFaultInAPacketOrARequestIsSurvivedAndReported() throws IOException {
        PseudowireConfig pinged = PseudowireConfig.builder("pinged", "t", 9, new Setup.StaticMpls(900, 900))
                .capabilities(new Capabilities(1, 0x01))
                .build();
        connect(1);
        a.apply(new Change().put(pinged));
        b.apply(new Change().put(pinged));
        AtomicBoolean refusalFails = new AtomicBoolean(true);
        Pinger.Listener faulty = new Pinger.Listener() {
            @Override
            public void probed(Probe probe) {
                throw new IllegalStateException("probed");
            }

            @Override
            public void ended(Optional<String> reason) {
                if (reason.isPresent() && refusalFails.getAndSet(false)) {
                    throw new IllegalStateException("ended");
                }
            }
        };
        for (String name : List.of("pinged", "pw0")) {
            a.ping(
                    a.pseudowire(name).orElseThrow(),
                    PingRequest.of(1, Duration.ofSeconds(1), Duration.ofMinutes(1)),
                    faulty);
            assertThat(await().until(a.mishaps()::take, Optional::isPresent)
                            .orElseThrow()
                            .cause())
                    .hasMessage(name.equals("pinged") ? "probed" : "ended");
        }
        assertThat(a.totals().get(Discard.RECEIVE_FAILED)).isEqualTo(1);
        awaitPacketsEach(5);
    }

    @Test
    void aDeadEngineSaysSo() throws IOException {
        try (Engine doomed = Engine.start(true, _ -> {
            throw new IllegalStateException("listener");
        })) {
            doomed.apply(new Change().put(tunnel(A, B)).put(pseudowire(0, 100)));
            Change disable = new Change()
                    .put(PseudowireConfig.builder("pw0", "t", 0, new Setup.StaticMpls(100, 100))
                            .build());
            assertThatThrownBy(() -> doomed.apply(disable)).hasMessage("the engine has stopped");
            assertThat(doomed.ended()).isCompletedExceptionally();
        }
    }
}
