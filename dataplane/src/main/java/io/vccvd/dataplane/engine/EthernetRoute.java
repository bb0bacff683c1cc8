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

    private record Way(TunnelPath path, Optional<Hop> hop) {
        static Way blocked(TunnelPath path, String fault) {
            return new Way(path.withFault(fault), Optional.empty());
        }
    }

    private final Transport.MplsEthernet ethernet;
    private final CoreInterfaces interfaces;
    private final HostNetwork network;
    private final LdpSpeaker ldp;
    private final NeighbourResolver resolver;
    private final HoldOff holdOff = new HoldOff();

    /** Read and written only under the watcher's lock. */
    private @Nullable Way way;

    /** Read and written only on the engine's thread. */
    private boolean usable;

    EthernetRoute(
            TunnelConfig config,
            EngineLoop loop,
            HostNetwork network,
            LdpSpeaker ldp,
            CoreInterfaces interfaces,
            Demultiplexer port,
            OutOfBand outOfBand) {
        super(config, loop, port, Optional.of(outOfBand));
        ethernet = (Transport.MplsEthernet) config.transport();
        this.interfaces = interfaces;
        this.network = network;
        this.ldp = ldp;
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
            loop().submit(() -> adopt(next));
        }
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
            return Way.blocked(path, endpoint.fault().orElse(HostNetwork.noLink(name)));
        }
        if (!info.running()) {
            return Way.blocked(path, "the interface " + name + (info.enabled() ? " has no carrier" : " is down"));
        }
        OptionalLong mac =
                path.nextHop().map(hop -> resolver.resolve(info.index(), hop)).orElse(ethernet.nextHopMac());
        return mac.isPresent()
                ? new Way(path, Optional.of(new Hop(endpoint, sockets, mac.getAsLong(), info.mtu())))
                : Way.blocked(path, resolver.whyUnresolved(path.nextHop().orElseThrow(), name));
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
    private void adopt(Way next) {
        link().aim(next.hop()
                .<IntFunction<BatchLink.Aim>>map(hop -> _ -> aimAt(hop))
                .orElse(null));
        if (isRouted()) {
            tunnel().moveTo(
                            next.hop()
                                    .map(hop -> hop.endpoint().demultiplexer())
                                    .orElse((_, _, _) -> {}),
                            interfaces::isHeardByRouted);
        }
        tunnel().setPath(next.path(), usable && next.hop().isPresent());
        ldp.follow(tunnel());
        tunnel().setMtu(next.hop().stream().mapToInt(Hop::mtu).findAny(), false);
        usable = next.hop().isPresent();
        tunnel().setPath(next.path(), usable);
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
