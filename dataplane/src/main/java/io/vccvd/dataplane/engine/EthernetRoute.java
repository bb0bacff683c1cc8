package io.vccvd.dataplane.engine;

import static java.util.stream.Collectors.toSet;

import io.vccvd.dataplane.port.Destination;
import io.vccvd.dataplane.port.HostChanges;
import io.vccvd.dataplane.port.Interfaces;
import io.vccvd.dataplane.port.IpPorts;
import io.vccvd.dataplane.port.Netlink;
import io.vccvd.dataplane.port.PortPair;
import io.vccvd.dataplane.pw.Demultiplexer;
import io.vccvd.dataplane.pw.OutOfBand;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.pw.TunnelPath;
import java.io.IOException;
import java.net.InetAddress;
import java.util.EnumSet;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A tunnel on Ethernet: its interface and next hop, configured or from the kernel's route, and that hop's MAC address. */
final class EthernetRoute extends Route {
    /** Where frames go. */
    private record Hop(EthernetEndpoint endpoint, EthernetEndpoint.Sockets sockets, long mac, int mtu) {}

    private record Way(TunnelPath path, Optional<Hop> hop) {
        static Way blocked(TunnelPath path, String fault) {
            return new Way(path.withFault(fault), Optional.empty());
        }
    }

    private static final long BETWEEN_PROBES = TimeUnit.MILLISECONDS.toNanos(500);

    private final Transport.MplsEthernet ethernet;
    private final CoreInterfaces interfaces;

    /** Read and written only under the watcher's lock. */
    private @Nullable Way way;

    private @Nullable TunnelPath probed;
    private long probedAt;
    /** Read and written only on the engine's thread. */
    private boolean usable;

    EthernetRoute(TunnelConfig config, Host host, CoreInterfaces interfaces, Demultiplexer port, OutOfBand outOfBand) {
        super(config, host, port, Optional.of(outOfBand));
        ethernet = (Transport.MplsEthernet) config.transport();
        this.interfaces = interfaces;
        // Without its transport label, a packet would show the next hop a label that means something else there.
        link.sendOnlyIf(tunnel::isUp);
    }

    /** Makes the route, and claims its interface if it has a fixed one. */
    static EthernetRoute of(TunnelConfig config, Host host, CoreInterfaces interfaces, OutOfBand outOfBand) {
        Transport.MplsEthernet ethernet = (Transport.MplsEthernet) config.transport();
        return host.watcher().exclusively(() -> {
            Demultiplexer port = ethernet.isRouted()
                    ? (_, _, _) -> {}
                    : interfaces.endpointOf(ethernet.interfaceName()).demultiplexer;
            EthernetRoute route = new EthernetRoute(config, host, interfaces, port, outOfBand);
            interfaces.claim(route, ethernet.isRouted() ? Set.of() : Set.of(ethernet.interfaceName()));
            return route;
        });
    }

    /** Refuses a tunnel that lacks its interface or a privilege. */
    static void check(TunnelConfig config, Transport.MplsEthernet ethernet, Host host) throws IOException {
        IpPorts.checkRawSocketsWork();
        if (ethernet.nextHopMac().isEmpty()) {
            host.watcher().netlink.checkMayUse(config.remoteAddress());
        }
        if (!ethernet.isRouted()) {
            var _ = host.requireInterface(ethernet.interfaceName());
        }
    }

    /** The first look at the host came before the change's LDP settings, which may call for a label. */
    @Override
    void start() {
        super.start();
        host.loop().ldp.follow(tunnel);
    }

    boolean isRouted() {
        return ethernet.isRouted();
    }

    @Override
    public Set<HostChanges.Kind> interests() {
        return isRouted()
                ? EnumSet.allOf(HostChanges.Kind.class)
                : EnumSet.of(HostChanges.Kind.LINKS, HostChanges.Kind.NEIGHBOURS);
    }

    @Override
    public boolean needsPolling() {
        return ethernet.nextHopMac().isEmpty();
    }

    @Override
    public void refresh(HostChanges changes) {
        TunnelPath path = path();
        interfaces.claim(
                this,
                Stream.concat(
                                path.interfaceName().stream(),
                                Stream.ofNullable(way).flatMap(present -> present.path().interfaceName().stream()))
                        .collect(toSet()));
        Way next = path.interfaceName().map(name -> look(path, name)).orElseGet(() -> Way.blocked(path, noRoute()));
        // The present hop serves while the next is being resolved, and for as long as BFD shows that it works.
        boolean held = holdOff.holds(next.hop().isEmpty()) || (way != null && path.equals(way.path()) && isProven());
        if (!next.equals(way) && !(held && next.hop().isEmpty() && isIntact())) {
            way = next;
            host.loop().submit(() -> adopt(next));
        }
    }

    private TunnelPath path() {
        InetAddress remote = tunnel.config().remoteAddress();
        if (!isRouted()) {
            return new TunnelPath(
                    Optional.of(ethernet.interfaceName()),
                    Optional.of(ethernet.nextHop().orElse(remote))
                            .filter(_ -> ethernet.nextHopMac().isEmpty()),
                    Optional.empty());
        }
        return host.watcher()
                .netlink
                .route(tunnel.config().localAddress(), remote)
                .map(route -> new TunnelPath(
                        host.watcher().interfaces.nameOf(route.interfaceIndex()),
                        Optional.of(route.gateway().orElse(remote)),
                        Optional.empty()))
                .orElse(TunnelPath.CLEAR);
    }

    private Way look(TunnelPath path, String name) {
        EthernetEndpoint endpoint = interfaces.endpointOf(name);
        EthernetEndpoint.Sockets sockets = endpoint.sockets();
        Interfaces.Info info = host.watcher().interfaces.find(name).orElse(null);
        if (sockets == null || info == null || info.index() != sockets.interfaceIndex()) {
            return Way.blocked(path, endpoint.fault().orElse(Host.noInterface(name)));
        }
        if (!info.running()) {
            return Way.blocked(path, "the interface " + name + (info.enabled() ? " has no carrier" : " is down"));
        }
        OptionalLong mac =
                path.nextHop().map(hop -> resolve(path, info.index(), hop)).orElse(ethernet.nextHopMac());
        return mac.isPresent()
                ? new Way(path, Optional.of(new Hop(endpoint, sockets, mac.getAsLong(), info.mtu())))
                : Way.blocked(path, whyUnresolved(path.nextHop().orElseThrow(), name));
    }

    /** The kernel does not see our packets use the entry, so it is told when the entry has gone stale. */
    private OptionalLong resolve(TunnelPath path, int interfaceIndex, InetAddress address) {
        Netlink.Neighbour neighbour = host.watcher().netlink.find(interfaceIndex, address);
        if (neighbour.doubtful() && (!path.equals(probed) || System.nanoTime() - probedAt > BETWEEN_PROBES)) {
            probed = path;
            probedAt = System.nanoTime();
            host.watcher().netlink.use(interfaceIndex, address);
            // Over a virtual link the answer is there already.
            neighbour = host.watcher().netlink.find(interfaceIndex, address);
        }
        return neighbour.mac();
    }

    private String whyUnresolved(InetAddress nextHop, String name) {
        try {
            host.watcher().netlink.checkMayUse(nextHop);
            return "the next hop " + nextHop.getHostAddress() + " does not answer on " + name;
        } catch (IOException e) {
            return String.valueOf(e.getMessage());
        }
    }

    /** Whether frames can still leave as they do now. */
    private boolean isIntact() {
        return way != null
                && way.hop()
                        .filter(hop -> hop.sockets().equals(hop.endpoint().sockets()))
                        .isPresent()
                && way.path()
                        .interfaceName()
                        .flatMap(host.watcher().interfaces::find)
                        .filter(Interfaces.Info::running)
                        .isPresent();
    }

    /** The label changes in the same step as the next hop, to which the old one would mean something else. */
    private void adopt(Way next) {
        link.aim(next.hop()
                .<IntFunction<BatchLink.Aim>>map(hop -> _ -> aimAt(hop))
                .orElse(null));
        if (isRouted()) {
            tunnel.moveTo(
                    next.hop().map(hop -> hop.endpoint().demultiplexer).orElse((_, _, _) -> {}),
                    interfaces::isHeardByRouted);
        }
        tunnel.setPath(next.path(), usable && next.hop().isPresent());
        host.loop().ldp.follow(tunnel);
        tunnel.setMtu(next.hop().stream().mapToInt(Hop::mtu).findAny(), false);
        usable = next.hop().isPresent();
        tunnel.setPath(next.path(), usable);
    }

    private static BatchLink.Aim aimAt(Hop hop) {
        PortPair ports = hop.sockets().ports();
        int index = hop.sockets().interfaceIndex();
        return new BatchLink.Aim(
                Destination.mpls(ports.oam(), index, hop.mac()), Destination.mpls(ports.data(), index, hop.mac()));
    }

    @Override
    void close() {
        interfaces.release(this);
    }
}
