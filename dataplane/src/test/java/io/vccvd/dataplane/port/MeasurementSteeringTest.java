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
import java.util.OptionalLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The kernel puts the messages of RFC 6374 among the frames, and stamps them on request. */
class MeasurementSteeringTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    private final ReceiveBatch incoming = new ReceiveBatch(_ -> {});
    private PortPair listener;
    private int port;

    @BeforeEach
    void listen() throws IOException {
        try (DatagramSocket socket = new DatagramSocket(0, LOOPBACK)) {
            port = socket.getLocalPort();
        }
        listener = new IpPorts(true, false).listener(LOOPBACK, port, Steering.MPLS);
    }

    @AfterEach
    void close() {
        listener.close();
    }

    /** Sends a packet, and returns its time stamp if it comes to the frames' socket. */
    private OptionalLong send(String hex) throws IOException {
        byte[] packet = HexFormat.of().parseHex(hex.replace(" ", "") + "00".repeat(44));
        try (DatagramSocket socket = new DatagramSocket(0, LOOPBACK)) {
            socket.send(new DatagramPacket(packet, packet.length, LOOPBACK, port));
        }
        List<OptionalLong> arrived = new ArrayList<>();
        await().pollInSameThread().pollInterval(Duration.ofMillis(1)).until(() -> {
            incoming.read(listener.oam(), (_, _, _) -> arrived.add(OptionalLong.empty()));
            incoming.read(listener.data(), (_, _, _) -> arrived.add(OptionalLong.of(incoming.arrivalTime())));
            return !arrived.isEmpty();
        });
        return arrived.getFirst();
    }

    /** CC types 1 to 4, and the first with a flow label and below two transport labels. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "003e91ff",
                "000010ff 003e91ff",
                "003e9101",
                "003e90ff 12345101",
                "003e90ff 0000d101",
                "000640ff 000650ff 003e91ff"
            })
    void onlyMeasurementsOfAllOamGoWithTheFrames(String labels) throws IOException {
        for (int channelType : List.of(0x07, 0x09, 0x0A, 0x0C, 0x0E, 0x0F, 0x21)) {
            assertThat(send(labels + "100000%02x".formatted(channelType)).isPresent())
                    .as("channel type %d", channelType)
                    .isEqualTo(channelType >= 0x0A && channelType <= 0x0E);
        }
    }

    @Test
    void arrivalsAreStampedOnlyOnRequest() throws IOException {
        String query = "003e91ff 1000000c";
        assertThat(send(query)).hasValue(0);
        listener.data().stampArrivals(true);
        long before = System.currentTimeMillis();
        assertThat(send(query).orElseThrow() / 1_000_000).isBetween(before, System.currentTimeMillis());
        listener.data().stampArrivals(false);
        assertThat(send(query)).hasValue(0);
    }
}
