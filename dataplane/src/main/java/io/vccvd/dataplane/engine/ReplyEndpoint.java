package io.vccvd.dataplane.engine;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.port.Destination;
import io.vccvd.dataplane.port.HostChanges;
import io.vccvd.dataplane.port.IpPorts;
import io.vccvd.dataplane.port.Port;
import io.vccvd.dataplane.port.SendBatch;
import io.vccvd.dataplane.pw.OutOfBand;
import io.vccvd.dataplane.vccv.channel.VccvNode;
import io.vccvd.dataplane.wire.Discard;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** The sockets of one local address over which LSP pings are answered out of band, in both directions. */
final class ReplyEndpoint extends Endpoint<ReplyEndpoint.Sockets> {
    record Sockets(Port listener, int replyPort, Port sender) {}

    private final InetAddress address;
    private final VccvNode vccv;

    ReplyEndpoint(InetAddress address, VccvNode vccv, Services services) {
        super(services);
        this.vccv = vccv;
        this.address = address;
    }

    /** On Ethernet the address is only a name inside OAM, and the host need not have it. */
    @Override
    Sockets open(IpPorts ignored) throws IOException {
        IpPorts ports = lenientPorts();
        Port listener = ports.dynamic(address, true);
        return new Sockets(
                listener, IpPorts.portOf(listener), openSender(ports, listener).inControlBand());
    }

    /** Where another program holds LSP ping's port, replies leave from another rather than not at all. */
    private Port openSender(IpPorts ports, Port otherwise) {
        try {
            return ports.sharedSender(address, LspEcho.UDP_PORT);
        } catch (IOException _) {
            return otherwise;
        }
    }

    @Override
    List<Port> portsOf(Sockets open) {
        return List.of(open.listener(), open.sender());
    }

    @Override
    public Set<HostChanges.Kind> interests() {
        return Set.of();
    }

    OutOfBand towards(InetAddress remote) {
        SendBatch batch = loop().outgoing();
        return new OutOfBand() {
            @Override
            public ByteBuf begin() {
                return batch.begin();
            }

            @Override
            public void send(int port, int tos, boolean routerAlert, Consumer<Discard> refused) {
                Sockets open = sockets();
                if (open == null) {
                    refused.accept(Discard.SEND_FAILED);
                } else {
                    batch.addForPort(Destination.ip(open.sender(), remote, 0), port, tos, routerAlert, refused);
                }
            }

            @Override
            public int replyPort() {
                Sockets open = sockets();
                return open == null ? LspEcho.UDP_PORT : open.replyPort();
            }
        };
    }

    @Override
    void read(Sockets open) throws IOException {

        loop().readOam(open.listener(), vccv::receiveOutOfBand);
    }
}
