package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.ldp.LdpConfig;
import io.vccvd.dataplane.ldp.LdpSpeaker;
import io.vccvd.dataplane.port.Interfaces;
import io.vccvd.dataplane.port.IpPorts;
import io.vccvd.dataplane.port.Port;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Link hellos on one interface, which it follows as it comes, goes and changes its addresses. */
final class LdpLinkEndpoint implements Endpoint, HostWatcher.Watched {
    private static final InetAddress ALL_ROUTERS = InetAddress.ofLiteral("224.0.0.2");

    private final String name;
    private final Host host;
    private final Port port;
    /** The watcher's. */
    private int joined;

    private Set<InetAddress> addresses = Set.of();

    LdpLinkEndpoint(String name, Host host) throws IOException {
        this.name = name;
        this.host = host;
        host.requireInterface(name);
        port = host.ports().group(ALL_ROUTERS, LdpConfig.PORT);
    }

    @Override
    public Optional<HostWatcher.Watched> watched() {
        return Optional.of(this);
    }

    /** Nothing tells of a new address, so it is looked for every second. */
    @Override
    public boolean needsPolling() {
        return true;
    }

    @Override
    public void refresh() {
        int index = host.watcher()
                .interfaces
                .find(name)
                .filter(Interfaces.Info::running)
                .map(Interfaces.Info::index)
                .orElse(0);
        if (index != 0 && index != joined) {
            IpPorts.join(port, ALL_ROUTERS, joined, index);
            joined = index;
        }
        Set<InetAddress> present = index == 0 ? Set.of() : addressesOf(index);
        if (!present.equals(addresses)) {
            addresses = present;
            Optional<LdpSpeaker.Link> link = Optional.of(
                            new LdpSpeaker.Link(pdu -> LdpEndpoint.send(host.loop(), port, ALL_ROUTERS, pdu), present))
                    .filter(_ -> !present.isEmpty());
            host.loop().submit(() -> host.loop().ldp.setLink(name, link));
        }
    }

    private static Set<InetAddress> addressesOf(int index) {
        try {
            return Stream.ofNullable(NetworkInterface.getByIndex(index))
                    .flatMap(NetworkInterface::inetAddresses)
                    .filter(Inet4Address.class::isInstance)
                    .collect(Collectors.toSet());
        } catch (SocketException _) {
            return Set.of();
        }
    }

    @Override
    public void start() throws IOException {
        LdpEndpoint.readHellos(host.loop(), port, Optional.of(name));
    }

    @Override
    public void stop() {
        host.loop().poller.remove(port);
        host.loop().ldp.setLink(name, Optional.empty());
    }

    @Override
    public void close() {
        port.close();
    }
}
