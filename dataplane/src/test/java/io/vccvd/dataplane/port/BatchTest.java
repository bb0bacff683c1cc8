package io.vccvd.dataplane.port;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.IpAddress;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BatchTest {
    private static final int SO_NO_CHECK = 11;
    private static final DatagramPort.Options OFFLOAD = new DatagramPort.Options(true, false);

    private final SendBatch outgoing = new SendBatch();
    private final AtomicInteger failures = new AtomicInteger();

    private static int freePort(InetAddress address) throws IOException {
        try (DatagramSocket socket = new DatagramSocket(0, address)) {
            return socket.getLocalPort();
        }
    }

    /** Sends 100 numbered packets of two sizes, and returns the numbers that arrive whole from the right source. */
    private List<Integer> exchange(InetAddress address, DatagramPort listener, Destination destination) {
        for (int number = 0; number < 100; number++) {
            outgoing.begin().writeInt(number).writeZero(number % 2 * 28);
            outgoing.add(destination, 0xC0, failures::incrementAndGet);
        }
        outgoing.flush();
        List<Integer> numbers = new ArrayList<>();
        ReceiveBatch incoming = new ReceiveBatch();
        ReceiveBatch.Receiver receiver = new ReceiveBatch.Receiver() {
            @Override
            public void receive(ByteBuf datagram, long high, long low) {
                int number = datagram.readInt();
                assertThat(datagram.readableBytes()).isEqualTo(number % 2 * 28);
                assertThat(new IpAddress(address instanceof Inet6Address, high, low))
                        .isEqualTo(IpAddress.of(address));
                numbers.add(number);
            }

            @Override
            public void overrun(int datagrams) {
                throw new AssertionError("overrun");
            }
        };
        await().pollInSameThread().until(() -> incoming.read(listener, receiver) && numbers.size() >= 100);
        return numbers;
    }

    @ParameterizedTest
    @CsvSource({"127.0.0.1, true, true", "127.0.0.1, true, false", "127.0.0.1, false, true", "::1, true, true"})
    void packetsKeepTheirBoundaries(String literal, boolean gso, boolean gro) throws IOException {
        InetAddress address = InetAddress.ofLiteral(literal);
        int port = freePort(address);
        try (DatagramPort listener = DatagramPort.listener(address, port, new DatagramPort.Options(gro, false));
                DatagramPort sender = DatagramPort.sender(address, new DatagramPort.Options(gso, false))) {
            Destination destination = new Destination(sender, address, port);
            assertThat(exchange(address, listener, destination)).hasSize(100).doesNotHaveDuplicates();
            assertThat(destination.segmentLimit).isEqualTo(gso ? Integer.MAX_VALUE : 0);
        }
    }

    @Test
    void whenTheKernelRefusesToSegmentNothingIsLost() throws IOException {
        InetAddress address = InetAddress.getLoopbackAddress();
        int port = freePort(address);
        try (DatagramPort listener = DatagramPort.listener(address, port, OFFLOAD);
                DatagramPort sender = DatagramPort.sender(address, OFFLOAD)) {
            assertThat(sender.set(DatagramPort.SOL_SOCKET, SO_NO_CHECK, 1))
                    .as("GSO needs checksums")
                    .isTrue();
            Destination destination = new Destination(sender, address, port);
            assertThat(exchange(address, listener, destination)).hasSize(100).doesNotHaveDuplicates();
            assertThat(destination.segmentLimit).isLessThan(4);
            assertThat(failures).hasValue(0);
        }
    }

    @Test
    void aRefusedPacketIsReported() throws IOException {
        InetAddress address = InetAddress.getLoopbackAddress();
        try (DatagramPort sender = DatagramPort.sender(address, OFFLOAD)) {
            outgoing.begin().writeZero(66_000);
            outgoing.add(new Destination(sender, address, freePort(address)), 0, failures::incrementAndGet);
            outgoing.flush();
            assertThat(failures).hasValue(1);
        }
    }
}
