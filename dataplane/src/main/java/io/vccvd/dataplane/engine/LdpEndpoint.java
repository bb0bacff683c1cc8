package io.vccvd.dataplane.engine;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.ldp.LdpConfig;
import io.vccvd.dataplane.ldp.LdpNetwork;
import io.vccvd.dataplane.port.Destination;
import io.vccvd.dataplane.port.Port;
import io.vccvd.dataplane.port.TcpPorts;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.IpPacket;
import java.io.IOException;
import java.net.InetAddress;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;

/** LDP's UDP and TCP ports on the transport address. */
final class LdpEndpoint implements Endpoint, LdpNetwork {

    private final InetAddress address;
    private final EngineLoop loop;
    private final Port hellos;
    private final Port listener;
    /** Neighbours whose password the kernel had no room for. They are refused, rather than taken without it. */
    private final Set<InetAddress> unprotected = new HashSet<>();

    LdpEndpoint(InetAddress address, Host host) throws IOException {
        this.address = address;
        loop = host.loop();
        hellos = host.ports().single(address, LdpConfig.PORT);
        try {
            listener = TcpPorts.bind(address, LdpConfig.PORT, host.ports().absentAddress());
        } catch (IOException e) {
            hellos.close();
            throw e;
        }
    }

    static void readHellos(EngineLoop loop, Port port, Optional<String> link) throws IOException {
        loop.readData(
                port,
                () -> loop.incoming.read(
                        port,
                        (datagram, _, source) -> loop.ldp.receiveHello(
                                datagram, IpAddress.readV4(Unpooled.copyInt((int) source)), link)));
    }

    /** A hello that cannot be sent is as good as lost, and the next one follows. */
    static void send(EngineLoop loop, Port port, InetAddress to, ByteBuf pdu) {
        loop.outgoing.begin().writeBytes(pdu);
        loop.outgoing.add(Destination.ip(port, to, LdpConfig.PORT), IpPacket.NETWORK_CONTROL, false, _ -> {});
        loop.outgoing.flush();
    }

    @Override
    public void sendHello(InetAddress to, ByteBuf pdu) {
        send(loop, hellos, to, pdu);
    }

    @Override
    public LdpNetwork.Stream connect(InetAddress to, Optional<String> password) throws IOException {
        return new TcpStream(loop, TcpPorts.connect(address, to, LdpConfig.PORT, password));
    }

    @Override
    public void requirePassword(InetAddress from, Optional<String> password) {
        try {
            TcpPorts.setPassword(listener, from, password);
            unprotected.remove(from);
        } catch (IOException _) {
            unprotected.add(from);
        }
    }

    @Override
    public void start() throws IOException {
        TcpPorts.listen(listener);
        readHellos(loop, hellos, Optional.empty());
        loop.readData(
                listener,
                () -> TcpPorts.accept(listener).ifPresent(accepted -> {
                    if (unprotected.contains(accepted.source())) {
                        accepted.port().close();
                    } else {
                        loop.ldp.accept(new TcpStream(loop, accepted.port()), accepted.source());
                    }
                }));
    }

    @Override
    public void stop() {
        loop.poller.remove(hellos);
        loop.poller.remove(listener);
    }

    @Override
    public void close() {
        hellos.close();
        listener.close();
    }
}
