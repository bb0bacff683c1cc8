package io.vccvd.dataplane.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vccvd.dataplane.port.IpPorts;
import io.vccvd.dataplane.port.Port;
import io.vccvd.dataplane.pw.FlowLabel;
import io.vccvd.dataplane.pw.LoadBalancing;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.TunnelConfig;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class FlowSocketsTest {
    /** No other test uses it. */
    private static final InetAddress LOCAL = InetAddress.ofLiteral("127.75.10.1");

    private static long socketsOnTheAddress() throws IOException {
        return Files.readAllLines(Path.of("/proc/net/udp")).stream()
                .filter(line -> line.contains(": 010A4B7F:"))
                .count();
    }

    private static PseudowireConfig pseudowire(int label, LoadBalancing.SourcePort sourcePort) {
        return PseudowireConfig.builder("p" + label, "t", label, new Setup.StaticMpls(label, label))
                .loadBalancing(new LoadBalancing(new FlowLabel(true, true), sourcePort, true))
                .build();
    }

    @Test
    void aTunnelOpensThemOnceWhenTheyAreFirstWantedAndClosesThemWhenItGoes() throws IOException {
        try (Engine engine = Engine.start(true, _ -> {})) {
            engine.apply(new Change()
                    .put(new TunnelConfig("t", LOCAL, LOCAL, new Transport.MplsUdp(16_635, 16_635)))
                    .put(pseudowire(16, LoadBalancing.SourcePort.FIXED)));
            assertThat(engine.pathOf("t").sourcePorts()).isOne();
            long before = socketsOnTheAddress();
            engine.apply(new Change().put(pseudowire(16, LoadBalancing.SourcePort.AUTO)));
            await().until(() -> engine.pathOf("t").sourcePorts() == 16);
            engine.apply(new Change().put(pseudowire(17, LoadBalancing.SourcePort.PER_FLOW)));
            assertThat(socketsOnTheAddress()).isEqualTo(before + 15);
            engine.apply(
                    new Change().removePseudowire("p16").removePseudowire("p17").removeTunnel("t"));
            assertThat(socketsOnTheAddress()).isZero();
        }
    }

    @Test
    void aTunnelGetsNoneBeyondTheAllowanceOrWithoutItsAddress() {
        FlowSockets sockets = new FlowSockets(new IpPorts(true, false), 2 * FlowSockets.PORTS - 1);
        assertThat(sockets.lend(InetAddress.ofLiteral("192.0.2.201"))).isEmpty();
        List<Port> first = sockets.lend(LOCAL);
        assertThat(first).hasSize(15);
        assertThat(sockets.lend(LOCAL)).isEmpty();
        sockets.giveBack(first);
        List<Port> second = sockets.lend(LOCAL);
        sockets.giveBack(second);
        assertThat(second).hasSize(15);
    }
}
