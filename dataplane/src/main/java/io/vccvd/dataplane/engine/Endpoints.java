package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.host.HostWatcher;
import io.vccvd.dataplane.port.IpPorts;
import io.vccvd.dataplane.port.Threads;
import io.vccvd.dataplane.pw.Demultiplexer;
import io.vccvd.dataplane.pw.L2tpDemultiplexer;
import io.vccvd.dataplane.pw.MplsDemultiplexer;
import io.vccvd.dataplane.pw.OutOfBand;
import io.vccvd.dataplane.pw.ProviderEdge;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.TunnelConfig;
import java.util.Collection;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;

/** Makes the endpoints and the routes of one engine, and joins each to the loop, the host and the protocol that it serves. */
final class Endpoints {
    /** The kernel compares each packet that arrives with every raw socket. */
    private static final int MOST_RAW_SENDERS = 128;

    private final EngineLoop loop;
    private final HostWatcher watcher;
    private final Protocols protocols;
    private final IpPorts strictPorts;
    private final Endpoint.Services services;
    private final CoreInterfaces coreInterfaces;
    private final ServiceTags serviceTags;
    private final FlowSockets flowSockets;

    /** The names of the interfaces that are attachment circuits. */
    private final Collection<String> circuits = new ConcurrentLinkedQueue<>();

    /** How many more tunnels over UDP, and directly over IP, may have sockets of their own to send from. */
    private final Semaphore udpSenders;

    private final Semaphore rawSenders = new Semaphore(MOST_RAW_SENDERS);

    Endpoints(EngineLoop loop, HostWatcher watcher, Protocols protocols, boolean udpOffload) {
        this.loop = loop;
        this.watcher = watcher;
        this.protocols = protocols;
        strictPorts = new IpPorts(udpOffload, false);
        services = new Endpoint.Services(loop, watcher, new IpPorts(udpOffload, true));
        coreInterfaces = new CoreInterfaces(services, circuits, name -> new MplsDemultiplexer(protocols.edge(), name));
        serviceTags = new ServiceTags(watcher);
        // Tunnels may take half of the process's descriptors, at two each, and an eighth for the ports of flows.
        long descriptors = new Threads().raise(Threads.Limit.OPEN_FILES);
        udpSenders = new Semaphore((int) Math.min(descriptors / 4, Integer.MAX_VALUE));
        flowSockets = new FlowSockets(services.lenientPorts(), descriptors / 8);
    }

    /** Has the watcher follow what belongs to no one endpoint. */
    void start() {
        watcher.add(coreInterfaces);
        watcher.add(serviceTags);
    }

    /** Makes an endpoint, without its sockets. */
    Endpoint<?> create(EndpointKey key) {
        ProviderEdge edge = protocols.edge();
        return switch (key) {
            case EndpointKey.Udp udp ->
                new IpEndpoint(udp, udp.l2tp() ? l2tpPort(true) : new MplsDemultiplexer(edge), udpSenders, services);
            case EndpointKey.RawIp raw -> new IpEndpoint(raw, l2tpPort(false), rawSenders, services);
            case EndpointKey.Replies replies -> new ReplyEndpoint(replies.address(), edge.vccv(), services);
            case EndpointKey.Attachment circuit -> {
                circuits.add(circuit.interfaceName());
                yield new CircuitEndpoint(
                        circuit, edge, serviceTags, () -> circuits.remove(circuit.interfaceName()), services);
            }
            case EndpointKey.Ldp ldp -> new LdpEndpoint(ldp.address(), protocols.ldp(), services);
            case EndpointKey.LdpLink link -> new LdpLinkEndpoint(link, protocols.ldp(), services);
        };
    }

    /** What an endpoint's first sockets are opened with. */
    IpPorts ports(boolean allowAbsentAddresses) {
        return allowAbsentAddresses ? services.lenientPorts() : strictPorts;
    }

    Route routeOverIp(TunnelConfig config, IpEndpoint endpoint, Optional<OutOfBand> outOfBand) {
        IpRoute route = new IpRoute(config, loop, endpoint, outOfBand, flowSockets);
        route.spreadOnDemand(watcher);
        return route;
    }

    /** Makes the route, and claims its interface if it has a fixed one. */
    Route routeOnEthernet(TunnelConfig config, Transport.MplsEthernet ethernet, OutOfBand outOfBand) {
        return watcher.exclusively(() -> {
            Demultiplexer port = ethernet.isRouted()
                    ? (_, _, _) -> {}
                    : coreInterfaces.endpointOf(ethernet.interfaceName()).demultiplexer();
            EthernetRoute route =
                    new EthernetRoute(config, loop, watcher.network(), protocols, coreInterfaces, port, outOfBand);
            coreInterfaces.claim(route, ethernet.isRouted() ? Set.of() : Set.of(ethernet.interfaceName()));
            return route;
        });
    }

    /** Has a route take an edit of its tunnel in place, and look at the host again. */
    void configure(Route route, TunnelConfig next) {
        var _ = watcher.exclusively(() -> {
            route.configure(next);
            watcher.refreshNow(route);
            return route;
        });
    }

    /** Opens and closes the sockets for MPLS on Ethernet, after a change of tunnels or circuits. */
    void refreshCoreInterfaces() {
        watcher.refreshNow(coreInterfaces);
    }

    /** Once the watcher has ended. */
    void close() {
        coreInterfaces.close();
        serviceTags.close();
    }

    private Demultiplexer l2tpPort(boolean inUdp) {
        return new L2tpDemultiplexer(protocols.edge(), inUdp, protocols.l2tp(), loop.incoming()::sourcePort);
    }
}
