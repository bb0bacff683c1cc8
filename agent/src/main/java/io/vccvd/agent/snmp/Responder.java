package io.vccvd.agent.snmp;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.snmp4j.CommandResponder;
import org.snmp4j.CommandResponderEvent;
import org.snmp4j.MessageDispatcherImpl;
import org.snmp4j.TransportStateReference;
import org.snmp4j.smi.Address;
import org.snmp4j.smi.UdpAddress;
import org.snmp4j.transport.UdpTransportMapping;

/**
 * Takes one thread's requests through SNMP4J's message processing, and sends each answer or report from the address that
 * was asked. Each is finished before the next begins, so SNMP4J's cache of requests holds one at most, and two managers'
 * IDs cannot collide in it.
 */
final class Responder extends UdpTransportMapping implements CommandResponder {
    final MessageDispatcherImpl dispatcher;

    private final UdpSocket socket;
    private final BiConsumer<CommandResponderEvent<?>, UdpSocket.Datagram> handler;
    private UdpSocket.@Nullable Datagram request;

    Responder(UdpSocket socket, Security security, BiConsumer<CommandResponderEvent<?>, UdpSocket.Datagram> handler) {
        super(new UdpAddress(socket.address().getAddress(), socket.address().getPort()));
        this.socket = socket;
        this.handler = handler;
        maxInboundMessageSize = UdpSocket.MAX_BYTES;
        dispatcher = security.newDispatcher();
        dispatcher.addTransportMapping(this);
        dispatcher.addCommandResponder(this);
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

    @Override
    public <A extends Address> void processPdu(CommandResponderEvent<A> event) {
        if (request != null) {
            handler.accept(event, request);
        }
    }

    @Override
    public void sendMessage(UdpAddress peer, byte[] message, TransportStateReference state, long timeout, int retries)
            throws IOException {
        if (request != null && !socket.sendPreferring(message, request.peer(), request.local())) {
            throw new IOException("the socket's buffer is full");
        }
    }

    /** The socket is the server's. */
    @Override
    public void listen() {}

    @Override
    public void close() {}
}
