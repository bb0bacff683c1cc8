package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.port.PacketPorts;
import io.vccvd.dataplane.port.Port;
import io.vccvd.dataplane.port.PortPair;
import io.vccvd.dataplane.port.ReceiveBatch;
import io.vccvd.dataplane.port.Steering;
import io.vccvd.dataplane.pw.Demultiplexer;
import io.vccvd.dataplane.pw.L2tpDemultiplexer;
import io.vccvd.dataplane.pw.MplsDemultiplexer;
import io.vccvd.dataplane.pw.Transport;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.Optional;

/** The sockets of one local port or interface that faces the network. */
final class CoreEndpoint implements Endpoint {
    final Demultiplexer demultiplexer;

    /** The socket that packets leave from. */
    final Port sender;

    private final EngineLoop loop;
    private final PortPair ports;
    private final ReceiveBatch.Receiver receiver;
    private final Optional<HostWatcher.Watched> watched;

    private CoreEndpoint(
            Host host,
            PortPair ports,
            Port sender,
            Demultiplexer demultiplexer,
            ReceiveBatch.Receiver receiver,
            Optional<HostWatcher.Watched> watched) {
        loop = host.loop();
        this.ports = ports;
        this.sender = sender;
        this.demultiplexer = demultiplexer;
        this.receiver = receiver;
        this.watched = watched;
    }

    /** L2TP sends from the port that it receives on; MPLS sends from a dynamic one (RFC 7510 §3). */
    static CoreEndpoint udp(Endpoint.Udp key, Host host) throws IOException {
        PortPair ports =
                host.ports().listener(key.address(), key.port(), key.l2tp() ? Steering.L2TP_IN_UDP : Steering.MPLS);
        try {
            Demultiplexer demultiplexer = key.l2tp() ? l2tp(host, true) : new MplsDemultiplexer(host.edge());
            Port sender = key.l2tp() ? ports.data() : host.ports().dynamic(key.address(), false);
            return new CoreEndpoint(host, ports, sender, demultiplexer, demultiplexer::receive, Optional.empty());
        } catch (IOException e) {
            ports.close();
            throw e;
        }
    }

    static CoreEndpoint rawIp(InetAddress address, Host host) throws IOException {
        PortPair ports = host.ports().raw(address, Transport.L2tpIp.PROTOCOL, Steering.L2TP_IN_IP);
        Demultiplexer demultiplexer = l2tp(host, false);
        ReceiveBatch.Receiver receiver = address instanceof Inet6Address
                ? demultiplexer::receive
                : (packet, high, low) -> demultiplexer.receive(
                        packet.skipBytes((packet.getByte(packet.readerIndex()) & 0xF) * 4), high, low);
        return new CoreEndpoint(host, ports, ports.data(), demultiplexer, receiver, Optional.empty());
    }

    private static Demultiplexer l2tp(Host host, boolean inUdp) {
        return new L2tpDemultiplexer(host.edge(), inUdp, host.loop().l2tp, host.loop().incoming::sourcePort);
    }

    static CoreEndpoint ethernet(String name, Host host) throws IOException {
        PortPair ports = PacketPorts.mpls();
        try {
            host.requireInterface(name);
        } catch (IOException e) {
            ports.close();
            throw e;
        }
        Demultiplexer demultiplexer = new MplsDemultiplexer(host.edge());
        HostWatcher.Watched binding = () -> host.watcher().interfaces.find(name).ifPresent(found -> {
            PacketPorts.bindMpls(ports.oam(), found.index());
            PacketPorts.bindMpls(ports.data(), found.index());
        });
        return new CoreEndpoint(host, ports, ports.data(), demultiplexer, demultiplexer::receive, Optional.of(binding));
    }

    @Override
    public Optional<HostWatcher.Watched> watched() {
        return watched;
    }

    @Override
    public void start() throws IOException {
        loop.readOam(ports.oam(), receiver);
        loop.readData(ports.data(), () -> loop.incoming.read(ports.data(), receiver));
    }

    @Override
    public void stop() {
        loop.poller.remove(ports.oam());
        loop.poller.remove(ports.data());
    }

    @Override
    public void close() {
        ports.close();
        sender.close();
    }
}
