package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.port.Destination;
import io.vccvd.dataplane.port.Interfaces;
import io.vccvd.dataplane.port.Netlink;
import io.vccvd.dataplane.port.Port;
import io.vccvd.dataplane.pw.OutOfBand;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.pw.TunnelConfig;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;

/** A tunnel joined to its sockets. On Ethernet it also follows the interface, and keeps the next hop resolved. */
final class Route implements HostWatcher.Watched {
    private record Hop(int interfaceIndex, long mac) {}

    final Tunnel tunnel;

    private final Host host;
    private final Port sender;
    private final BatchLink link;

    /** The watcher's. */
    private Optional<Hop> hop = Optional.empty();

    private boolean looked;

    Route(TunnelConfig config, Host host, Function<Endpoint.Key, Endpoint> endpoints) {
        this.host = host;
        List<Endpoint.Key> keys = Endpoint.keysOf(config);
        CoreEndpoint core = (CoreEndpoint) endpoints.apply(keys.getFirst());
        sender = core.sender;
        link = new BatchLink(host.loop().outgoing, 0);
        link.aim(
                switch (config.transport()) {
                    case Transport.MplsUdp udp -> Destination.ip(sender, config.remoteAddress(), udp.remotePort());
                    case Transport.L2tpUdp udp -> Destination.ip(sender, config.remoteAddress(), udp.remotePort());
                    case Transport.L2tpIp _ -> Destination.ip(sender, config.remoteAddress(), 0);
                    case Transport.MplsEthernet _, Transport.MplsTp _ -> null;
                });
        if (config.transport() instanceof Transport.L2tpUdp udp) {
            link.allowRedirection(
                    port -> Destination.ip(sender, config.remoteAddress(), port == 0 ? udp.remotePort() : port));
        }
        Optional<OutOfBand> outOfBand = keys.stream()
                .skip(1)
                .findAny()
                .map(key -> ((ReplyEndpoint) endpoints.apply(key)).towards(config.remoteAddress()));
        tunnel = new Tunnel(config, link, core.demultiplexer, outOfBand);
    }

    /** The address whose MAC address must be found, if any must. */
    static Optional<InetAddress> neighbourOf(TunnelConfig config) {
        return config.transport() instanceof Transport.MplsEthernet ethernet
                        && ethernet.nextHopMac().isEmpty()
                ? Optional.of(ethernet.nextHop().orElse(config.remoteAddress()))
                : Optional.empty();
    }

    boolean followsHost() {
        return tunnel.config().transport() instanceof Transport.MplsEthernet;
    }

    @Override
    public boolean needsPolling() {
        return neighbourOf(tunnel.config()).isPresent();
    }

    @Override
    public void refresh() {
        Transport.MplsEthernet ethernet =
                (Transport.MplsEthernet) tunnel.config().transport();
        Optional<Hop> next = host.watcher()
                .interfaces
                .find(ethernet.interfaceName())
                .filter(Interfaces.Info::running)
                .flatMap(info -> {
                    OptionalLong mac = neighbourOf(tunnel.config())
                            .map(address -> resolve(info.index(), address))
                            .orElse(ethernet.nextHopMac());
                    return mac.isPresent() ? Optional.of(new Hop(info.index(), mac.getAsLong())) : Optional.empty();
                });
        if (!looked || !next.equals(hop)) {
            looked = true;
            hop = next;
            Destination destination = next.map(found -> Destination.mpls(sender, found.interfaceIndex(), found.mac()))
                    .orElse(null);
            host.loop().submit(() -> {
                link.aim(destination);
                tunnel.setUp(destination != null);
            });
        }
    }

    /** The kernel does not see our packets use the entry, so it is told when the entry has gone stale. */
    private OptionalLong resolve(int interfaceIndex, InetAddress address) {
        Netlink.Neighbour neighbour = host.watcher().netlink.find(interfaceIndex, address);
        if (neighbour.doubtful()
                && (!looked || hop.isPresent() || host.watcher().isTick())) {
            host.watcher().netlink.use(interfaceIndex, address);
        }
        return neighbour.mac();
    }
}
