package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.host.HoldOff;
import io.vccvd.dataplane.host.HostWatcher;
import io.vccvd.dataplane.port.Destination;
import io.vccvd.dataplane.port.HostChanges;
import io.vccvd.dataplane.port.Port;
import io.vccvd.dataplane.port.PortPair;
import io.vccvd.dataplane.port.Reach;
import io.vccvd.dataplane.pw.OutOfBand;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.pw.TunnelPath;
import java.io.IOException;
import java.net.Inet6Address;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A tunnel over IP. It sends from sockets of its own, so that a full link or a dead neighbour fills no other's buffer. */
final class IpRoute extends Route {
    private record Way(@Nullable Senders senders, Optional<String> fault, boolean usable, OptionalInt mtu) {}

    /** The sockets of the tunnel's own source port, and those of the further ports over which flows are spread. */
    private record Senders(PortPair own, List<Port> further) {}

    private static final int UDP_HEADER = 8;

    private final IpEndpoint endpoint;
    private final TunnelConfig config;
    private final FlowSockets flowSockets;
    private final HoldOff holdOff = new HoldOff();

    /** Set by the engine once a pseudowire has wanted a source port for each flow. */
    private volatile boolean spreads;
    /** 0 without UDP. */
    private final int remotePort;

    /** Read and written only under the watcher's lock. */
    private Optional<PortPair> ownSenders = Optional.empty();

    private List<Port> flowSenders = List.of();
    private @Nullable Way way;
    private boolean unsettled;

    IpRoute(
            TunnelConfig config,
            EngineLoop loop,
            IpEndpoint endpoint,
            Optional<OutOfBand> outOfBand,
            FlowSockets flowSockets) {
        super(config, loop, endpoint.demultiplexer(), outOfBand);
        this.endpoint = endpoint;
        this.config = config;
        this.flowSockets = flowSockets;
        remotePort = switch (config.transport()) {
            case Transport.MplsUdp udp -> udp.remotePort();
            case Transport.L2tpUdp udp -> udp.remotePort();
            default -> 0;
        };
    }

    /** Has the watcher open the further sockets when a pseudowire first wants them. They stay until the tunnel goes. */
    void spreadOnDemand(HostWatcher watcher) {
        link().onFlowsExpected(() -> {
            if (!spreads) {
                spreads = true;
                watcher.request(this);
            }
        });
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
        unsettled = next.fault().isPresent() || next.mtu().isEmpty() || (spreads && flowSenders.isEmpty());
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
        if (spreads && flowSenders.isEmpty()) {
            flowSenders = flowSockets.lend(config.localAddress());
        }
        if (reach.mtu().isEmpty()) {
            return new Way(senders(), Optional.of(noRoute()), true, OptionalInt.empty());
        }
        int headers = (config.localAddress() instanceof Inet6Address ? 40 : 20) + (remotePort == 0 ? 0 : UDP_HEADER);
        return new Way(
                senders(), Optional.empty(), true, OptionalInt.of(reach.mtu().getAsInt() - headers));
    }

    private @Nullable Senders senders() {
        IpEndpoint.Sockets shared = endpoint.sockets();
        return shared == null ? null : new Senders(ownSenders.orElse(shared.senders()), flowSenders);
    }

    private void adopt(Way next) {
        Senders senders = next.senders();
        link().aim(senders == null ? null : port -> aimAt(senders, port == 0 || remotePort == 0 ? remotePort : port));
        tunnel().setMtu(next.mtu(), true);
        int ports = senders == null ? 1 : 1 + senders.further().size();
        tunnel().setPath(new TunnelPath(Optional.empty(), Optional.empty(), next.fault(), ports), next.usable());
    }

    private BatchLink.Aim aimAt(Senders senders, int port) {
        List<Destination> flows = Stream.concat(Stream.of(senders.own().data()), senders.further().stream())
                .map(socket -> Destination.ip(socket, config.remoteAddress(), port))
                .toList();
        return new BatchLink.Aim(
                Destination.ip(senders.own().oam(), config.remoteAddress(), port), flows.getFirst(), flows);
    }

    @Override
    void close() {
        ownSenders.ifPresent(endpoint::giveBack);
        flowSockets.giveBack(flowSenders);
    }
}
