package io.vccvd.dataplane.port;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A flow label has the TTL that otherwise marks OAM. The kernel runs the programs. */
class SteeringTest {
    private static final String FRAME = "020000000002 020000000001 0800";
    private static final String BFD_IN_IP = "45c00034 00000000 ff110000 c0000202 7f000001";
    private static final String BFD_IN_IPV6 =
            "6c000000 002011ff 20010db8000000000000000000000002 00000000000000000000ffff7f000001";

    @ParameterizedTest
    @CsvSource({
        "data, 003e90ff 12345101 00000000" + FRAME,
        "data, 003e90ff 12345101" + FRAME,
        "data, 001f40ff 003e90ff 12345100" + FRAME,
        "data, 003e90ff 12345101 440000000002 020000000001 0800 4500 05dc",
        "data, 003e90ff 12345101 600000000002 000100000001 0800",
        "data, 001f40ff 003e91ff 4500001e 00000000 01010000 c0000202 c0000201",
        "oam, 003e9cff 12345101 10000007",
        "oam, 00001cff 003e9cff 12345101" + BFD_IN_IP,
        "oam, 003e9c01 12345101" + BFD_IN_IP,
        "oam, 003e9c01 12345101" + BFD_IN_IPV6,
        "oam, 003e90ff 0000d101 10000021",
        // CC type 3 at a switching PE.
        "oam, 003e9d03" + BFD_IN_IP,
        "oam, 003e9d03" + BFD_IN_IPV6,
        "oam, 003e9101" + FRAME,
        "oam, 001f40ff 003e9d01" + FRAME,
        "oam, 001f40ff 003e9101 4500001e 00000000 01010000 c0000202 c0000201"
    })
    void framesWithFlowLabelsStayOutOfOamsQueue(String queue, String packet) throws IOException {
        InetAddress loopback = InetAddress.getLoopbackAddress();
        int port;
        try (DatagramSocket free = new DatagramSocket(0, loopback)) {
            port = free.getLocalPort();
        }
        try (PortPair listener = new IpPorts(false, false).listener(loopback, port, Steering.MPLS);
                DatagramSocket sender = new DatagramSocket(0, loopback)) {
            byte[] bytes = HexFormat.of().parseHex(packet.replace(" ", "") + "00".repeat(46));
            sender.send(new DatagramPacket(bytes, bytes.length, loopback, port));
            ReceiveBatch incoming = new ReceiveBatch(_ -> {}, () -> {});
            List<String> queues = new ArrayList<>();
            await().pollInSameThread().pollDelay(Duration.ZERO).until(() -> {
                incoming.read(listener.oam(), (_, _, _) -> queues.add("oam"));
                incoming.read(listener.data(), (_, _, _) -> queues.add("data"));
                return !queues.isEmpty();
            });
            assertThat(queues).containsExactly(queue);
        }
    }
}
