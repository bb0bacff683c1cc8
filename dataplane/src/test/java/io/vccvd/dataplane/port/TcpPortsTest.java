package io.vccvd.dataplane.port;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** TCP over IPv6, on the loopback interface. */
class TcpPortsTest {
    private static final InetAddress LOOPBACK = InetAddress.ofLiteral("::1");

    private static Port accept(Port listener) {
        TcpPorts.Accepted accepted = await().pollInSameThread()
                .until(() -> TcpPorts.accept(listener), Optional::isPresent)
                .orElseThrow();
        assertThat(accepted.source()).isEqualTo(LOOPBACK);
        TcpPorts.requireOneHop(accepted.port(), true);
        return accepted.port();
    }

    private static boolean hasByte(Port socket) throws IOException {
        return TcpPorts.read(socket, Unpooled.buffer(), 1) == 1;
    }

    @Test
    void aConnectionThatRequiresOneHopTakesOnlyTheFullHopLimit() throws IOException {
        try (Port listener = TcpPorts.bind(LOOPBACK, 0, false)) {
            TcpPorts.listen(listener);
            int port = IpPorts.portOf(listener);
            try (Socket ordinary = new Socket(LOOPBACK, port);
                    Port fromOrdinary = accept(listener);
                    Port ours = TcpPorts.connect(LOOPBACK, LOOPBACK, port, Optional.empty());
                    Port fromOurs = accept(listener)) {
                ordinary.getOutputStream().write(1);
                TcpPorts.write(ours, Unpooled.buffer().writeByte(1), 1);

                await().pollInSameThread().until(() -> hasByte(fromOurs));
                assertThat(hasByte(fromOrdinary)).isFalse();

                TcpPorts.requireOneHop(fromOrdinary, false);
                await().pollInSameThread().until(() -> hasByte(fromOrdinary));
            }
        }
    }
}
