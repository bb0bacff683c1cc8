package io.vccvd.dataplane.engine;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.port.Destination;
import io.vccvd.dataplane.port.IpPorts;
import io.vccvd.dataplane.port.Port;
import io.vccvd.dataplane.port.SendBatch;
import io.vccvd.dataplane.pw.OutOfBand;
import io.vccvd.dataplane.pw.PingReceiver;
import io.vccvd.dataplane.wire.Discard;
import java.io.IOException;
import java.net.InetAddress;
import java.util.function.Consumer;

/** The sockets of one local address over which LSP pings are answered out of band, in both directions. */
final class ReplyEndpoint implements Endpoint {
    private final Host host;
    private final Port listener;
    private final Port sender;
    private final int replyPort;

    /** On Ethernet the address is only a name inside OAM, and the host need not have it. */
    ReplyEndpoint(InetAddress address, Host host) throws IOException {
        this.host = host;
        IpPorts ports = host.lenient().ports();
        listener = ports.dynamic(address, true);
        replyPort = IpPorts.portOf(listener);
        sender = openSender(ports, address, listener);
    }

    /** Where another program holds LSP ping's port, replies leave from another rather than not at all. */
    private static Port openSender(IpPorts ports, InetAddress address, Port otherwise) {
        try {
            return ports.sharedSender(address, LspEcho.UDP_PORT);
        } catch (IOException _) {
            return otherwise;
        }
    }

    OutOfBand towards(InetAddress remote) {
        Destination destination = Destination.ip(sender, remote, 0);
        SendBatch batch = host.loop().outgoing;
        return new OutOfBand() {
            @Override
            public ByteBuf begin() {
                return batch.begin();
            }

            @Override
            public void send(int port, int tos, boolean routerAlert, Consumer<Discard> refused) {
                batch.addForPort(destination, port, tos, routerAlert, refused);
            }

            @Override
            public int replyPort() {
                return replyPort;
            }
        };
    }

    @Override
    public void start() throws IOException {
        PingReceiver pings = new PingReceiver(host.edge());
        host.loop().readOam(listener, (message, _, _) -> pings.outOfBand(message));
    }

    @Override
    public void stop() {
        host.loop().poller.remove(listener);
    }

    @Override
    public void close() {
        listener.close();
        sender.close();
    }
}
