package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.host.HoldOff;
import io.vccvd.dataplane.port.Destination;
import io.vccvd.dataplane.port.HostChanges;
import io.vccvd.dataplane.port.PortPair;
import io.vccvd.dataplane.port.Reach;
import io.vccvd.dataplane.pw.OutOfBand;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.pw.TunnelPath;
import java.io.IOException;
import java.net.Inet6Address;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A tunnel over IP. It sends from sockets of its own, so that a full link or a dead neighbour fills no other's buffer. */
final class IpRoute extends Route {
    private record Way(@Nullable PortPair senders, Optional<String> fault, boolean usable, OptionalInt mtu) {}

    private static final int UDP_HEADER = 8;

    private final IpEndpoint endpoint;
    private final TunnelConfig config;
    private final HoldOff holdOff = new HoldOff();
    /** 0 without UDP. */
    private final int remotePort;

    /** Read and written only under the watcher's lock. */
    private Optional<PortPair> ownSenders = Optional.empty();

    private @Nullable Way way;
    private boolean unsettled;

    IpRoute(TunnelConfig config, EngineLoop loop, IpEndpoint endpoint, Optional<OutOfBand> outOfBand) {
        super(config, loop, endpoint.demultiplexer(), outOfBand);
        this.endpoint = endpoint;
        this.config = config;
        remotePort = switch (config.transport()) {
            case Transport.MplsUdp udp -> udp.remotePort();
            case Transport.L2tpUdp udp -> udp.remotePort();
            default -> 0;
        };
    }

    @Override
    void configure(TunnelConfig next) {
        loop().submit(() -> {
            tunnel().configure(next);
            if (next.transport() instanceof Transport.Mpls mpls) {
                tunnel().setLearnedLabels(Optional.of(mpls.outLabels()));
            }
        });
    }

    @Override
    public Set<HostChanges.Kind> interests() {
        return Set.of(HostChanges.Kind.LINKS, HostChanges.Kind.ADDRESSES, HostChanges.Kind.ROUTES);
    }

    @Override
    public boolean needsPolling() {
        return unsettled;
    }

    @Override
    public void refresh(HostChanges changes) {
        Way next;
        try {
            next = look();
        } catch (IOException _) {
            // The kernel could not be asked, which says nothing about the way.
            next = way != null && way.senders() != null
                    ? way
                    : new Way(senders(), endpoint.fault(), endpoint.fault().isEmpty(), OptionalInt.empty());
        }
        boolean held = holdOff.holds(next.fault().isPresent())
                && way != null
                && way.fault().isEmpty();
        unsettled = next.fault().isPresent() || next.mtu().isEmpty();
        if (!held && !next.equals(way)) {
            Way adopted = next;
            way = adopted;
            loop().submit(() -> adopt(adopted));
        }
    }

    private Way look() throws IOException {
        if (endpoint.sockets() == null) {
            return new Way(null, endpoint.fault(), false, OptionalInt.empty());
        }
        Reach reach = Reach.of(config.localAddress(), config.remoteAddress(), remotePort);
        if (!reach.hasAddress()) {
            String fault = "no interface of this host has the address "
                    + config.localAddress().getHostAddress();
            return new Way(senders(), Optional.of(fault), false, OptionalInt.empty());
        }
        ownSenders = ownSenders.or(endpoint::lendSenders);
        if (reach.mtu().isEmpty()) {
            return new Way(senders(), Optional.of(noRoute()), true, OptionalInt.empty());
        }
        int headers = (config.localAddress() instanceof Inet6Address ? 40 : 20) + (remotePort == 0 ? 0 : UDP_HEADER);
        return new Way(
                senders(), Optional.empty(), true, OptionalInt.of(reach.mtu().getAsInt() - headers));
    }

    private @Nullable PortPair senders() {
        IpEndpoint.Sockets shared = endpoint.sockets();
        return shared == null ? null : ownSenders.orElse(shared.senders());
    }

    private void adopt(Way next) {
        PortPair senders = next.senders();
        link().aim(senders == null ? null : port -> aimAt(senders, port == 0 || remotePort == 0 ? remotePort : port));
        tunnel().setMtu(next.mtu(), true);
        tunnel().setPath(next.fault().map(TunnelPath.CLEAR::withFault).orElse(TunnelPath.CLEAR), next.usable());
    }

    private BatchLink.Aim aimAt(PortPair senders, int port) {
        return new BatchLink.Aim(
                Destination.ip(senders.oam(), config.remoteAddress(), port),
                Destination.ip(senders.data(), config.remoteAddress(), port));
    }

    @Override
    void close() {
        ownSenders.ifPresent(endpoint::giveBack);
    }
}
