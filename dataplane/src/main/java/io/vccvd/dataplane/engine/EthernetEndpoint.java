package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.port.HostChanges;
import io.vccvd.dataplane.port.PacketPorts;
import io.vccvd.dataplane.port.Port;
import io.vccvd.dataplane.port.PortPair;
import io.vccvd.dataplane.pw.Demultiplexer;
import io.vccvd.dataplane.pw.MplsDemultiplexer;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** The sockets for MPLS on the interface of one name. */
final class EthernetEndpoint extends Endpoint<EthernetEndpoint.Sockets> {
    record Sockets(PortPair ports, int interfaceIndex, int masterIndex) {}

    final Demultiplexer demultiplexer;

    private final String name;

    EthernetEndpoint(String name, Host host) {
        super(host);
        this.name = name;
        demultiplexer = new MplsDemultiplexer(host.edge());
    }

    @Override
    Sockets open(Host opener) throws IOException {
        int index = opener.requireInterface(name).index();
        int master = host.watcher().netlink.masterOf(index);
        return new Sockets(PacketPorts.mpls(index, master), index, master);
    }

    @Override
    List<Port> portsOf(Sockets open) {
        return List.of(open.ports().oam(), open.ports().data());
    }

    @Override
    public Set<HostChanges.Kind> interests() {
        return Set.of(HostChanges.Kind.LINKS);
    }

    @Override
    boolean isStale(Sockets open, HostChanges changes) {
        return host.indexOf(name) != open.interfaceIndex()
                || !PacketPorts.isBound(open.ports().oam(), open.interfaceIndex())
                || host.watcher().netlink.masterOf(open.interfaceIndex()) != open.masterIndex();
    }

    @Override
    void read(Sockets open) throws IOException {
        host.loop().read(open.ports(), demultiplexer::receive);
    }
}
