package io.vccvd.agent.snmp.server;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.snmp.udp.UdpSocket;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.snmp4j.MessageDispatcher;
import org.snmp4j.TransportStateReference;
import org.snmp4j.smi.UdpAddress;
import org.snmp4j.transport.UdpTransportMapping;

/**
 * Hands one thread's datagrams to a dispatcher of its own, and pairs each answer or report with the datagram that it is
 * for, so that it can leave from the address that was asked. Each request is finished before the next begins, so SNMP4J's
 * cache of requests holds one at most, and two managers' message IDs cannot collide in it.
 */
final class Transport extends UdpTransportMapping {
    private final MessageDispatcher dispatcher;
    private final BiConsumer<UdpSocket.Datagram, byte[]> answers;
    private UdpSocket.@Nullable Datagram request;

    Transport(InetSocketAddress address, MessageDispatcher dispatcher, BiConsumer<UdpSocket.Datagram, byte[]> answers) {
        super(new UdpAddress(address.getAddress(), address.getPort()));
        this.dispatcher = dispatcher;
        this.answers = answers;
        maxInboundMessageSize = UdpSocket.MAX_BYTES;
    }

    void process(UdpSocket.Datagram datagram) {
        request = datagram;
        UdpAddress peer =
                new UdpAddress(datagram.peer().getAddress(), datagram.peer().getPort());
        dispatcher.processMessage(
                this,
                peer,
                ByteBuffer.wrap(datagram.data()),
                new TransportStateReference(this, peer, null, null, null, false, null));
    }

    /** The datagram that is being processed. */
    UdpSocket.Datagram request() {
        return requireNonNull(request);
    }

    @Override
    public void sendMessage(UdpAddress peer, byte[] message, TransportStateReference state, long timeout, int retries) {
        answers.accept(request(), message);
    }

    /** The socket is the server's. */
    @Override
    public void listen() {}

    @Override
    public void close() {}
}
