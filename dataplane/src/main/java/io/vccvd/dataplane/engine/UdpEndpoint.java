package io.vccvd.dataplane.engine;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.port.DatagramPort;
import io.vccvd.dataplane.port.Destination;
import io.vccvd.dataplane.port.ReceiveBatch;
import io.vccvd.dataplane.port.SendBatch;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.pw.Link;
import io.vccvd.dataplane.pw.MplsDemultiplexer;
import io.vccvd.dataplane.pw.ProviderEdge;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.wire.Discard;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;

/** The sockets of one local address and port, which the tunnels that end there share. */
final class UdpEndpoint implements ReceiveBatch.Receiver {
    private final EngineLoop loop;
    private final Counters totals;
    private final MplsDemultiplexer demultiplexer;
    private final DatagramPort listener;
    private final DatagramPort sender;
    private final DatagramPort replier;

    UdpEndpoint(InetSocketAddress local, DatagramPort.Options options, EngineLoop loop, ProviderEdge edge)
            throws IOException {
        this.loop = loop;
        totals = edge.totals();
        demultiplexer = new MplsDemultiplexer(edge);
        listener = DatagramPort.listener(local.getAddress(), local.getPort(), options);
        try {
            sender = DatagramPort.sender(local.getAddress(), options);
        } catch (IOException e) {
            listener.close();
            throw e;
        }
        replier = openReplier(local.getAddress(), options, sender);
    }

    /** Where another program holds LSP ping's port, replies leave from the tunnel's port rather than not at all. */
    private static DatagramPort openReplier(InetAddress address, DatagramPort.Options options, DatagramPort otherwise) {
        try {
            return DatagramPort.sharedSender(address, LspEcho.UDP_PORT, options);
        } catch (IOException _) {
            return otherwise;
        }
    }

    static InetSocketAddress addressOf(TunnelConfig tunnel) {
        return new InetSocketAddress(tunnel.localAddress(), ((Transport.MplsUdp) tunnel.transport()).localPort());
    }

    Tunnel newTunnel(TunnelConfig config) {
        int remotePort = ((Transport.MplsUdp) config.transport()).remotePort();
        Link link = new UdpLink(
                loop.outgoing,
                new Destination(sender, config.remoteAddress(), remotePort),
                new Destination(replier, config.remoteAddress(), 0));
        return new Tunnel(config, link, demultiplexer);
    }

    /** On the engine's thread. */
    void start() throws IOException {
        loop.poller.add(listener, () -> {
            loop.scheduler.readClock();
            return loop.incoming.read(listener, this);
        });
    }

    /** On the engine's thread. */
    void stop() {
        loop.outgoing.flush();
        loop.poller.remove(listener);
        closeSockets();
    }

    void closeSockets() {
        listener.close();
        sender.close();
        replier.close();
    }

    @Override
    public void receive(ByteBuf datagram, long sourceHigh, long sourceLow) {
        demultiplexer.receive(datagram, sourceHigh, sourceLow);
    }

    @Override
    public void overrun(int datagrams) {
        totals.discard(Discard.SOCKET_OVERRUN, Integer.toUnsignedLong(datagrams));
    }

    private record UdpLink(SendBatch batch, Destination inBand, Destination outOfBand) implements Link {
        @Override
        public ByteBuf begin() {
            return batch.begin();
        }

        @Override
        public void send(int tos, Runnable failed) {
            batch.add(inBand, tos, failed);
        }

        @Override
        public void sendOutOfBand(int port, int tos, boolean routerAlert, Runnable failed) {
            batch.addForPort(outOfBand, port, tos, routerAlert, failed);
        }
    }
}
