package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.port.HostChanges;
import io.vccvd.dataplane.port.IpPorts;
import io.vccvd.dataplane.port.PacketPorts;
import io.vccvd.dataplane.port.Port;
import io.vccvd.dataplane.port.PortPair;
import io.vccvd.dataplane.pw.Demultiplexer;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** The sockets for MPLS on the interface of one name. */
final class EthernetEndpoint extends Endpoint<EthernetEndpoint.Sockets> {
    record Sockets(PortPair ports, int interfaceIndex, int masterIndex) {}

    private final Demultiplexer demultiplexer;

    private final String name;

    EthernetEndpoint(String name, Demultiplexer demultiplexer, Services services) {
        super(services);
        this.name = name;
        this.demultiplexer = demultiplexer;
    }

    Demultiplexer demultiplexer() {
        return demultiplexer;
    }

    @Override
    Sockets open(IpPorts ports) throws IOException {
        int index = network().requireLink(name).index();
        int master = network().masterOf(index);
        return new Sockets(PacketPorts.mpls(index, master).named(name), index, master);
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
        return network().indexOf(name) != open.interfaceIndex()
                || !PacketPorts.isBound(open.ports().oam(), open.interfaceIndex())
                || network().masterOf(open.interfaceIndex()) != open.masterIndex();
    }

    @Override
    void read(Sockets open) throws IOException {
        loop().read(open.ports(), demultiplexer::receive);
    }
}
