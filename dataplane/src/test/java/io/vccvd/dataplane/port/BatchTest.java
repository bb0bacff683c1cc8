package io.vccvd.dataplane.port;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpAddress;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BatchTest {
    private static final int SO_NO_CHECK = 11;
    private static final IpPorts OFFLOAD = new IpPorts(true, false);
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    /** A label at the bottom of its stack, before an associated channel header and before a control word. */
    private static final long OAM = 0x003e91ff_10000007L;

    private static final long DATA = 0x003e91ff_00000000L;

    private final SendBatch outgoing = new SendBatch();
    private final ReceiveBatch incoming = new ReceiveBatch(lost -> {
        throw new AssertionError(lost + " overran");
    });
    private final List<Discard> failures = new ArrayList<>();

    private static int freePort(InetAddress address) throws IOException {
        try (DatagramSocket socket = new DatagramSocket(0, address)) {
            return socket.getLocalPort();
        }
    }

    /** Sends 100 numbered packets of two sizes, and returns the numbers that arrive whole from the right source. */
    private List<Integer> exchange(InetAddress address, PortPair listener, Destination destination, boolean frames) {
        for (int number = 0; number < 100; number++) {
            outgoing.begin().writeLong(frames ? DATA : OAM).writeInt(number).writeZero(number / 3 % 2 * 28);
            outgoing.add(destination, 0xC0, frames, failures::add);
        }
        outgoing.flush();
        List<Integer> numbers = new ArrayList<>();
        ReceiveBatch.Receiver receiver = (datagram, high, low) -> {
            int number = datagram.skipBytes(Long.BYTES).readInt();
            assertThat(datagram.readableBytes()).isEqualTo(number / 3 % 2 * 28);
            assertThat(new IpAddress(address instanceof Inet6Address, high, low))
                    .isEqualTo(IpAddress.of(address));
            numbers.add(number);
        };
        await().pollInSameThread()
                .until(() ->
                        incoming.read(frames ? listener.data() : listener.oam(), receiver) && numbers.size() >= 100);
        return numbers;
    }

    @ParameterizedTest
    @CsvSource({"127.0.0.1, true, true", "127.0.0.1, true, false", "127.0.0.1, false, true", "::1, true, true"})
    void packetsKeepTheirBoundariesAndFramesTheirOrderInAQueueOfTheirOwn(String literal, boolean gso, boolean gro)
            throws IOException {
        InetAddress address = InetAddress.ofLiteral(literal);
        int port = freePort(address);
        try (PortPair listener = new IpPorts(gro, false).listener(address, port, Steering.MPLS);
                Port sender = new IpPorts(gso, false).dynamic(address, false)) {
            Destination destination = Destination.ip(sender, address, port);
            assertThat(exchange(address, listener, destination, false))
                    .hasSize(100)
                    .doesNotHaveDuplicates();
            assertThat(exchange(address, listener, destination, true))
                    .hasSize(100)
                    .isSorted();
            assertThat(destination.segmentLimit).isEqualTo(gso ? Integer.MAX_VALUE : 0);
        }
    }

    @Test
    void whenTheKernelRefusesToSegmentNothingIsLost() throws IOException {
        int port = freePort(LOOPBACK);
        try (PortPair listener = OFFLOAD.listener(LOOPBACK, port, Steering.MPLS);
                Port sender = OFFLOAD.dynamic(LOOPBACK, false)) {
            assertThat(sender.set(Port.SOL_SOCKET, SO_NO_CHECK, 1))
                    .as("GSO needs checksums")
                    .isTrue();
            Destination destination = Destination.ip(sender, LOOPBACK, port);
            assertThat(exchange(LOOPBACK, listener, destination, false))
                    .hasSize(100)
                    .doesNotHaveDuplicates();
            assertThat(destination.segmentLimit).isLessThan(12);
            assertThat(failures).isEmpty();
        }
    }

    @Test
    void aRefusedPacketIsReported() throws IOException {
        try (Port sender = OFFLOAD.dynamic(LOOPBACK, false)) {
            outgoing.begin().writeZero(66_000);
            outgoing.add(Destination.ip(sender, LOOPBACK, freePort(LOOPBACK)), 0, false, failures::add);
            outgoing.flush();
            assertThat(failures).containsExactly(Discard.TOO_BIG);
        }
    }
}
