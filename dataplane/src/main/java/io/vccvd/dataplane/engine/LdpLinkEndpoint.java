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

/** Link hellos on one interface, which it follows as it comes, goes and changes its addresses. */
final class LdpLinkEndpoint extends Endpoint<LdpLinkEndpoint.Socket> {
    record Socket(Port port, int interfaceIndex) {}

    private static final InetAddress ALL_ROUTERS = InetAddress.ofLiteral("224.0.0.2");

    private final String name;
    private final LdpSpeaker speaker;
    private final HoldOff holdOff = new HoldOff();

    /** What the speaker was last told. Read and written only under the watcher's lock. */
    private Set<InetAddress> addresses = Set.of();

    private @Nullable Socket offered;
    private boolean held;

    LdpLinkEndpoint(String name, LdpSpeaker speaker, Services services) {
        super(services);
        this.speaker = speaker;
        this.name = name;
    }

    @Override
    Socket open(IpPorts ports) throws IOException {
        int index = network().requireLink(name).index();
        Port port = ports.group(ALL_ROUTERS, LdpConfig.PORT).inControlBand();
        IpPorts.join(port, ALL_ROUTERS, 0, index);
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
        if (open != null && changes.mayHaveLeft(open.interfaceIndex())) {
            // An interface that leaves the namespace loses its groups, though it may come back with the same index.
            IpPorts.join(open.port(), ALL_ROUTERS, open.interfaceIndex(), open.interfaceIndex());
        }
        boolean running = network().isRunning(name);
        Set<InetAddress> present =
                open != null && running ? network().ipv4AddressesOf(open.interfaceIndex()) : Set.of();
        held = holdOff.holds(present.isEmpty()) && running && Objects.equals(open, offered);
        if (!held && (!present.equals(addresses) || !Objects.equals(open, offered))) {
            addresses = present;
            offered = open;
            Optional<LdpSpeaker.Link> link = Optional.ofNullable(open)
                    .filter(_ -> !present.isEmpty())
                    .map(socket -> new LdpSpeaker.Link(
                            pdu -> LdpEndpoint.send(loop(), socket.port(), ALL_ROUTERS, pdu), present));
            loop().submit(() -> speaker.setLink(name, link));
        }
    }

    @Override
    void read(Socket open) throws IOException {
        LdpEndpoint.readHellos(loop(), speaker, open.port(), Optional.of(name));
    }

    @Override
    void stop() {
        speaker.setLink(name, Optional.empty());
        super.stop();
    }
}
