package io.vccvd.dataplane.engine;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.ldp.LdpConfig;
import io.vccvd.dataplane.ldp.LdpNetwork;
import io.vccvd.dataplane.ldp.LdpSpeaker;
import io.vccvd.dataplane.port.Destination;
import io.vccvd.dataplane.port.HostChanges;
import io.vccvd.dataplane.port.IpPorts;
import io.vccvd.dataplane.port.Port;
import io.vccvd.dataplane.port.ReceiveBatch;
import io.vccvd.dataplane.port.TcpPorts;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.IpPacket;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** LDP's UDP and TCP ports on one transport address. */
final class LdpEndpoint extends Endpoint<LdpEndpoint.Sockets> implements LdpNetwork {
    record Sockets(Port hellos, Port listener) {}

    private final InetAddress address;
    private final LdpSpeaker speaker;
    /** Kept for a listener that is opened later. Read and written only on the engine's thread. */
    private final Map<InetAddress, String> passwords = new HashMap<>();
    /** Neighbours whose password the kernel had no room for. They are refused, rather than taken without it. */
    private final Set<InetAddress> unprotected = new HashSet<>();

    LdpEndpoint(InetAddress address, LdpSpeaker speaker, Services services) {
        super(services);
        this.address = address;
        this.speaker = speaker;
    }

    @Override
    Sockets open(IpPorts ports) throws IOException {
        Port hellos = ports.single(address, LdpConfig.PORT).inControlBand();
        try {
            return new Sockets(hellos, TcpPorts.bind(address, LdpConfig.PORT, ports.absentAddress()));
        } catch (IOException e) {
            hellos.close();
            throw e;
        }
    }

    @Override
    List<Port> portsOf(Sockets open) {
        return List.of(open.hellos(), open.listener());
    }

    @Override
    public Set<HostChanges.Kind> interests() {
        return Set.of();
    }

    static void readHellos(EngineLoop loop, LdpSpeaker speaker, Port port, boolean ipv6, Optional<String> link)
            throws IOException {
        ReceiveBatch.Receiver receiver = loop.guarded((datagram, high, low) -> speaker.receiveHello(
                datagram,
                new IpAddress(ipv6, high, low).toInetAddress(),
                link,
                loop.incoming().hopLimit()));
        loop.readSignalling(port, () -> loop.incoming().read(port, receiver));
    }

    /** A hello that cannot be sent is as good as lost, and the next one follows. */
    static void send(EngineLoop loop, Port port, InetAddress to, ByteBuf pdu) {
        loop.outgoing().begin().writeBytes(pdu);
        loop.outgoing().add(Destination.ip(port, to, LdpConfig.PORT), IpPacket.NETWORK_CONTROL, false, _ -> {});
        loop.outgoing().flush();
    }

    @Override
    public void sendHello(InetAddress to, ByteBuf pdu) {
        Sockets open = sockets();
        if (open != null) {
            send(loop(), open.hellos(), to, pdu);
        }
    }

    @Override
    public LdpNetwork.Stream connect(InetAddress to, Optional<String> password) throws IOException {
        return new TcpStream(loop(), TcpPorts.connect(address, to, LdpConfig.PORT, password));
    }

    @Override
    public void requirePassword(InetAddress from, Optional<String> password) {
        passwords.compute(from, (_, _) -> password.orElse(null));
        Sockets open = sockets();
        if (open != null) {
            protect(open.listener(), from, password);
        }
    }

    private void protect(Port listener, InetAddress from, Optional<String> password) {
        try {
            TcpPorts.setPassword(listener, from, password);
            unprotected.remove(from);
        } catch (IOException _) {
            unprotected.add(from);
        }
    }

    @Override
    void read(Sockets open) throws IOException {
        passwords.forEach((from, password) -> protect(open.listener(), from, Optional.of(password)));
        TcpPorts.listen(open.listener());
        readHellos(loop(), speaker, open.hellos(), address instanceof Inet6Address, Optional.empty());
        loop().readSignalling(
                        open.listener(),
                        () -> TcpPorts.accept(open.listener()).ifPresent(accepted -> {
                            if (unprotected.contains(accepted.source())) {
                                accepted.port().close();
                            } else {
                                speaker.accept(new TcpStream(loop(), accepted.port()), accepted.source());
                            }
                        }));
    }
}
