package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.CvType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class PingTest {
    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge a = new TestEdge(time, "192.0.2.1", "192.0.2.2");
    private final TestEdge b = new TestEdge(time, "192.0.2.2", "192.0.2.1");
    private final List<Probe> probes = new ArrayList<>();
    private final List<Optional<String>> ends = new ArrayList<>();
    private long bytesSent;

    private void ping(PingRequest request) {
        var _ = a.pseudowire.ping(request, new Pinger.Listener() {
            @Override
            public void probed(Probe probe) {
                probes.add(probe);
            }

            @Override
            public void ended(Optional<String> reason) {
                ends.add(reason);
            }
        });
    }

    private void run(int millis, boolean connected) {
        for (int elapsed = 0; elapsed < millis; elapsed++) {
            time.advanceMillis(1);
            bytesSent += a.sent.stream().mapToInt(packet -> packet.length).sum();
            if (!connected) {
                a.sent.clear();
            }
            a.carryTo(b);
            b.carryTo(a);
        }
    }

    private static PingRequest request(CvType type, long count, Integer... sizes) {
        return new PingRequest(
                Optional.of(type),
                count,
                List.of(sizes),
                Duration.ofMillis(1),
                Duration.ofSeconds(1),
                0,
                ReplyMode.CONTROL_CHANNEL,
                Optional.empty());
    }

    @ParameterizedTest
    @EnumSource(names = {"ICMP_PING", "LSP_PING"})
    void everyProbeHasItsSizeAndIsAnswered(CvType type) {
        a.configure(TestEdge.blue(false, 1, 3));
        b.configure(TestEdge.blue(true, 1, 3));
        ping(request(type, 2, 200, 1004, 9000));
        run(100, true);
        assertThat(probes).map(Probe::size).containsExactly(200, 200, 1004, 1004, 9000, 9000);
        assertThat(probes).allMatch(probe -> probe.outcome() == Probe.Outcome.SUCCESS);
        assertThat(ends).containsExactly(Optional.empty());
    }

    @Test
    void nothingIsSentOfATypeThatWasNotSelected() {
        a.configure(TestEdge.blue(false, 1, 1));
        ping(request(CvType.LSP_PING, 1, 0));
        run(10, false);
        assertThat(bytesSent).isZero();
        assertThat(ends.getFirst().orElseThrow()).contains("selected");
    }

    @ParameterizedTest
    @ValueSource(ints = {100, 1500})
    void pingsStayUnderFivePercentOfTheBandwidthAndNoneIsLostToThat(int size) {
        a.configure(TestEdge.blue(false, 1, 3).bandwidth(2_000_000));
        b.configure(TestEdge.blue(true, 1, 3).bandwidth(2_000_000));
        ping(request(CvType.ICMP_PING, 100_000, size));
        run(10_000, true);
        assertThat(bytesSent * 8 / 10).isBetween(20_000L, 50_000L);
        assertThat(probes).allMatch(probe -> probe.outcome() == Probe.Outcome.SUCCESS);
    }

    @Test
    void aPeriodicPingRaisesAtItsThresholdAndClears() {
        a.configure(TestEdge.blue(false, 1, 3)
                .periodicPing(new PeriodicPing(Duration.ofSeconds(1), Duration.ofMillis(100), 3)));
        b.configure(TestEdge.blue(true, 1, 3));
        run(3000, true);
        run(2000, false);
        assertThat(a.pseudowire.status().isUp()).isTrue();
        run(1200, false);
        assertThat(a.pseudowire.status().downReason()).contains(DownReason.PING_LOSS);
        run(1100, true);
        assertThat(a.events)
                .filteredOn(Event.PingLossChanged.class::isInstance)
                .map(event -> event.status().pingFailing())
                .containsExactly(true, false);
    }
}
