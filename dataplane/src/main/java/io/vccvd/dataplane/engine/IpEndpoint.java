package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.port.HostChanges;
import io.vccvd.dataplane.port.IpPorts;
import io.vccvd.dataplane.port.Port;
import io.vccvd.dataplane.port.PortPair;
import io.vccvd.dataplane.port.Steering;
import io.vccvd.dataplane.pw.Demultiplexer;
import io.vccvd.dataplane.pw.Transport;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;

/** The sockets of one local UDP port, or of L2TP directly in IP on one address. */
final class IpEndpoint extends Endpoint<IpEndpoint.Sockets> {
    /** The {@code senders} serve the tunnels that have none of their own. */
    record Sockets(PortPair receivers, PortPair senders) {}

    private final Demultiplexer demultiplexer;

    private final InetAddress address;
    /** 0 without UDP. */
    private final int port;

    private final boolean l2tp;

    /** How many more tunnels may have sockets of their own. Endpoints share it. */
    private final Semaphore allowance;

    IpEndpoint(EndpointKey.Udp key, Demultiplexer demultiplexer, Semaphore allowance, Services services) {
        this(key.address(), key.port(), key.l2tp(), demultiplexer, allowance, services);
    }

    IpEndpoint(EndpointKey.RawIp key, Demultiplexer demultiplexer, Semaphore allowance, Services services) {
        this(key.address(), 0, true, demultiplexer, allowance, services);
    }

    private IpEndpoint(
            InetAddress address,
            int port,
            boolean l2tp,
            Demultiplexer demultiplexer,
            Semaphore allowance,
            Services services) {
        super(services);
        this.address = address;
        this.port = port;
        this.l2tp = l2tp;
        this.demultiplexer = demultiplexer;
        this.allowance = allowance;
    }

    Demultiplexer demultiplexer() {
        return demultiplexer;
    }

    /** L2TP sends from the port that it receives on; MPLS sends from a dynamic one (RFC 7510 §3). */
    @Override
    Sockets open(IpPorts ports) throws IOException {
        PortPair receivers = port == 0
                ? ports.raw(address, Transport.L2tpIp.PROTOCOL, Steering.L2TP_IN_IP)
                : ports.listener(address, port, l2tp ? Steering.L2TP_IN_UDP : Steering.MPLS);
        try {
            return new Sockets(receivers, l2tp ? receivers : ports.senders(address));
        } catch (IOException e) {
            receivers.close();
            throw e;
        }
    }

    /** Sockets for one tunnel to send from, if they can be spared. Give them back with {@link #giveBack}. */
    Optional<PortPair> lendSenders() {
        if (!allowance.tryAcquire()) {
            return Optional.empty();
        }
        IpPorts ports = lenientPorts();
        try {
            return Optional.of(
                    port == 0
                            ? ports.rawSenders(address, Transport.L2tpIp.PROTOCOL)
                            : l2tp ? ports.senders(address, port) : ports.senders(address));
        } catch (IOException _) {
            allowance.release();
            return Optional.empty();
        }
    }

    void giveBack(PortPair senders) {
        senders.close();
        allowance.release();
    }

    @Override
    List<Port> portsOf(Sockets open) {
        return Stream.of(open.receivers(), open.senders())
                .flatMap(pair -> Stream.of(pair.oam(), pair.data()))
                .distinct()
                .toList();
    }

    @Override
    public Set<HostChanges.Kind> interests() {
        return Set.of(HostChanges.Kind.ADDRESSES);
    }

    @Override
    void read(Sockets open) throws IOException {
        boolean hasIpHeader = port == 0 && address instanceof Inet4Address;
        loop().read(
                        open.receivers(),
                        hasIpHeader
                                ? (packet, high, low) -> demultiplexer.receive(
                                        packet.skipBytes((packet.getByte(packet.readerIndex()) & 0xF) * 4), high, low)
                                : demultiplexer::receive);
    }
}
