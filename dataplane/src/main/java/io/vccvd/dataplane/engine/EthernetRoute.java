package io.vccvd.dataplane.engine;

import static java.util.stream.Collectors.toSet;

import io.vccvd.dataplane.host.HoldOff;
import io.vccvd.dataplane.host.HostNetwork;
import io.vccvd.dataplane.host.NeighbourResolver;
import io.vccvd.dataplane.ldp.LdpSpeaker;
import io.vccvd.dataplane.port.Destination;
import io.vccvd.dataplane.port.HostChanges;
import io.vccvd.dataplane.port.Interfaces;
import io.vccvd.dataplane.port.IpPorts;
import io.vccvd.dataplane.port.PortPair;
import io.vccvd.dataplane.pw.Demultiplexer;
import io.vccvd.dataplane.pw.OutOfBand;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.pw.TunnelPath;
import io.vccvd.dataplane.tp.LabelSwitch;
import java.io.IOException;
import java.net.InetAddress;
import java.util.EnumSet;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A tunnel on Ethernet: its interface and next hop, configured or from the kernel's route, and that hop's MAC address. */
final class EthernetRoute extends Route {
    /** Where frames go. */
    private record Hop(EthernetEndpoint endpoint, EthernetEndpoint.Sockets sockets, long mac, int mtu) {}

    /** What the host offers for one version of the tunnel's settings. */
    private record Way(Transport.MplsEthernet settings, TunnelPath path, Optional<Hop> hop) {}

    private final CoreInterfaces interfaces;
    private final HostNetwork network;
    private final LdpSpeaker ldp;
    private final LabelSwitch lsps;
    private final NeighbourResolver resolver;
    private final HoldOff holdOff = new HoldOff();

    /** Read and written only under the watcher's lock. */
    private @Nullable Way way;

    /** Written only under the watcher's lock. */
    private volatile Transport.MplsEthernet ethernet;

    /** Read and written only on the engine's thread. */
    private boolean usable;

    private boolean followsRoute;

    EthernetRoute(
            TunnelConfig config,
            EngineLoop loop,
            HostNetwork network,
            Protocols protocols,
            CoreInterfaces interfaces,
            Demultiplexer port,
            OutOfBand outOfBand) {
        super(config, loop, port, Optional.of(outOfBand));
        ethernet = (Transport.MplsEthernet) config.transport();
        this.interfaces = interfaces;
        this.network = network;
        ldp = protocols.ldp();
        lsps = protocols.lsps();
        followsRoute = ethernet.isRouted();
        resolver = network.newResolver();
        // Without its transport label, a packet would show the next hop a label that means something else there.
        link().sendOnlyIf(tunnel()::isUp);
    }

    /** Refuses a tunnel that lacks its interface or a privilege. */
    static void check(TunnelConfig config, Transport.MplsEthernet ethernet, HostNetwork network) throws IOException {
        IpPorts.checkRawSocketsWork();
        if (ethernet.nextHopMac().isEmpty()) {
            network.checkMayResolve(config.remoteAddress());
        }
        if (!ethernet.isRouted()) {
            var _ = network.requireLink(ethernet.interfaceName());
        }
    }

    /** The first look at the host came before the change's LDP settings, which may call for a label. */
    @Override
    void start() {
        super.start();
        ldp.follow(tunnel());
    }

    /** The present next hop and labels serve until the new hop has been resolved, for as long as the hold-off lasts. */
    @Override
    void configure(TunnelConfig next) {
        boolean wasRouted = isRouted();
        ethernet = (Transport.MplsEthernet) next.transport();
        loop().submit(() -> tunnel().configure(next));
        if (isRouted() && !wasRouted) {
            // It must be heard on every interface before the route can lead it off the one that it has.
            interfaces.refresh(new HostChanges());
        }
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
        Way next = path.interfaceName().map(name -> look(path, name)).orElseGet(() -> blocked(path, noRoute()));
        // The present hop serves while the next is being resolved, and for as long as BFD shows that it works.
        boolean held = holdOff.holds(next.hop().isEmpty()) || (way != null && path.equals(way.path()) && isProven());
        if (way != null && held && next.hop().isEmpty() && isIntact()) {
            next = path.equals(way.path()) ? new Way(ethernet, path, way.hop()) : way;
        }
        if (!next.equals(way)) {
            Way adopted = next;
            Demultiplexer port = portOf(adopted);
            way = adopted;
            loop().submit(() -> adopt(adopted, port));
        }
    }

    private Way blocked(TunnelPath path, String fault) {
        return new Way(ethernet, path.withFault(fault), Optional.empty());
    }

    /** The port at which the tunnel's packets are expected. */
    private Demultiplexer portOf(Way next) {
        return isRouted()
                ? next.hop().map(hop -> hop.endpoint().demultiplexer()).orElse((_, _, _) -> {})
                : interfaces.endpointOf(ethernet.interfaceName()).demultiplexer();
    }

    private TunnelPath path() {
        InetAddress remote = tunnel().config().remoteAddress();
        if (!isRouted()) {
            return new TunnelPath(
                    Optional.of(ethernet.interfaceName()),
                    Optional.of(ethernet.nextHop().orElse(remote))
                            .filter(_ -> ethernet.nextHopMac().isEmpty()),
                    Optional.empty());
        }
        return network.nextHop(tunnel().config().localAddress(), remote)
                .map(hop -> new TunnelPath(hop.interfaceName(), Optional.of(hop.address()), Optional.empty()))
                .orElse(TunnelPath.CLEAR);
    }

    private Way look(TunnelPath path, String name) {
        EthernetEndpoint endpoint = interfaces.endpointOf(name);
        EthernetEndpoint.Sockets sockets = endpoint.sockets();
        Interfaces.Info info = network.link(name).orElse(null);
        if (sockets == null || info == null || info.index() != sockets.interfaceIndex()) {
            return blocked(path, endpoint.fault().orElse(HostNetwork.noLink(name)));
        }
        if (!info.running()) {
            return blocked(path, "the interface " + name + (info.enabled() ? " has no carrier" : " is down"));
        }
        OptionalLong mac =
                path.nextHop().map(hop -> resolver.resolve(info.index(), hop)).orElse(ethernet.nextHopMac());
        return mac.isPresent()
                ? new Way(ethernet, path, Optional.of(new Hop(endpoint, sockets, mac.getAsLong(), info.mtu())))
                : blocked(path, resolver.whyUnresolved(path.nextHop().orElseThrow(), name));
    }

    /** Whether frames can still leave as they do now. */
    private boolean isIntact() {
        return way != null
                && way.hop()
                        .filter(hop -> hop.sockets().equals(hop.endpoint().sockets()))
                        .isPresent()
                && way.path().interfaceName().filter(network::isRunning).isPresent();
    }

    /** The label changes in the same step as the next hop, to which the old one would mean something else. */
    private void adopt(Way next, Demultiplexer port) {
        link().aim(next.hop()
                .<IntFunction<BatchLink.Aim>>map(hop -> _ -> aimAt(hop))
                .orElse(null));
        listenAt(port, next.settings().isRouted());
        tunnel().setPath(next.path(), usable && next.hop().isPresent());
        if (!next.settings().outLabels().isEmpty()) {
            tunnel().setLearnedLabels(Optional.of(next.settings().outLabels()));
        }
        ldp.follow(tunnel());
        tunnel().setMtu(next.hop().stream().mapToInt(Hop::mtu).findAny(), false);
        usable = next.hop().isPresent();
        tunnel().setPath(next.path(), usable);
    }

    /** The LSPs file a neighbour by its port, unless it follows the route. */
    private void listenAt(Demultiplexer port, boolean routed) {
        boolean refiled = routed != followsRoute || (!routed && !port.equals(tunnel().port()));
        if (refiled) {
            lsps.removeNeighbour(tunnel());
        }
        tunnel().moveTo(port, routed ? interfaces::isHeardByRouted : _ -> false);
        followsRoute = routed;
        if (refiled) {
            lsps.addNeighbour(tunnel());
        }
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
