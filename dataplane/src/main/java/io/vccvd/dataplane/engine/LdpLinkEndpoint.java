package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.host.HoldOff;
import io.vccvd.dataplane.ldp.LdpConfig;
import io.vccvd.dataplane.ldp.LdpSpeaker;
import io.vccvd.dataplane.port.HostChanges;
import io.vccvd.dataplane.port.IpPorts;
import io.vccvd.dataplane.port.Port;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Link hellos of one family on one interface, which it follows as it comes, goes and changes its addresses. */
final class LdpLinkEndpoint extends Endpoint<LdpLinkEndpoint.Socket> {
    record Socket(Port port, int interfaceIndex) {}

    private final String name;
    private final boolean ipv6;
    private final InetAddress allRouters;
    private final LdpSpeaker speaker;
    private final HoldOff holdOff = new HoldOff();

    /** What the speaker was last told. Read and written only under the watcher's lock. */
    private Set<InetAddress> addresses = Set.of();

    private @Nullable Socket offered;
    private boolean held;

    LdpLinkEndpoint(EndpointKey.LdpLink link, LdpSpeaker speaker, Services services) {
        super(services);
        this.speaker = speaker;
        name = link.interfaceName();
        ipv6 = link.ipv6();
        allRouters = InetAddress.ofLiteral(ipv6 ? "ff02::2" : "224.0.0.2");
    }

    @Override
    Socket open(IpPorts ports) throws IOException {
        int index = network().requireLink(name).index();
        Port port = ipv6 ? ports.linkGroup(allRouters, LdpConfig.PORT, index) : ports.group(allRouters, LdpConfig.PORT);
        IpPorts.join(port.inControlBand(), allRouters, 0, index);
        return new Socket(port, index);
    }

    @Override
    List<Port> portsOf(Socket open) {
        return List.of(open.port());
    }

    @Override
    public Set<HostChanges.Kind> interests() {
        return Set.of(HostChanges.Kind.LINKS, HostChanges.Kind.ADDRESSES);
    }

    @Override
    boolean isStale(Socket open, HostChanges changes) {
        return network().indexOf(name) != open.interfaceIndex();
    }

    @Override
    public boolean needsPolling() {
        return held || super.needsPolling();
    }

    @Override
    void follow(HostChanges changes) {
        Socket open = sockets();
        boolean running = network().isRunning(name);
        Set<InetAddress> present = open != null && running ? addressesOf(open) : Set.of();
        if (open != null && (changes.mayHaveLeft(open.interfaceIndex()) || (ipv6 && !present.equals(addresses)))) {
            // An interface loses its groups if it leaves the namespace, though it may come back with the same index,
            // and
            // if its MTU is too small for IPv6 for a while.
            IpPorts.join(open.port(), allRouters, open.interfaceIndex(), open.interfaceIndex());
        }
        held = holdOff.holds(present.isEmpty()) && running && Objects.equals(open, offered);
        if (!held && (!present.equals(addresses) || !Objects.equals(open, offered))) {
            addresses = present;
            offered = open;
            Optional<LdpSpeaker.Link> link = Optional.ofNullable(open)
                    .filter(_ -> !present.isEmpty())
                    .map(socket -> new LdpSpeaker.Link(
                            pdu -> LdpEndpoint.send(loop(), socket.port(), allRouters, pdu), present));
            loop().submit(() -> offer(link));
        }
    }

    /** IPv6 hellos must come from a link-local address (RFC 7552 §5.1), so without one the interface is of no use. */
    private Set<InetAddress> addressesOf(Socket open) {
        Set<InetAddress> all = network().addressesOf(open.interfaceIndex(), ipv6);
        return !ipv6 || all.stream().anyMatch(InetAddress::isLinkLocalAddress) ? all : Set.of();
    }

    private void offer(Optional<LdpSpeaker.Link> link) {
        if (ipv6) {
            speaker.setIpv6Link(name, link);
        } else {
            speaker.setLink(name, link);
        }
    }

    @Override
    void read(Socket open) throws IOException {
        LdpEndpoint.readHellos(loop(), speaker, open.port(), ipv6, Optional.of(name));
    }

    @Override
    void stop() {
        offer(Optional.empty());
        super.stop();
    }
}
