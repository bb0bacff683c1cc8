package io.vccvd.dataplane.engine;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import io.vccvd.dataplane.port.HostChanges;
import io.vccvd.dataplane.port.Netlink;
import io.vccvd.dataplane.pw.Demultiplexer;
import java.net.Inet6Address;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The interfaces that MPLS is sent and received on. A routed tunnel may be answered over another link than it sends on,
 * so while there is one, every interface that has an address and is no attachment circuit is listened to. Unless they say
 * otherwise, the methods run under the watcher's lock.
 */
final class CoreInterfaces implements HostWatcher.Watched {
    private final Host host;
    private final Map<String, EthernetEndpoint> endpoints = new HashMap<>();
    private final Map<EthernetRoute, Set<String>> claims = new ConcurrentHashMap<>();
    private volatile Set<Demultiplexer> heardByRouted = Set.of();

    CoreInterfaces(Host host) {
        this.host = host;
    }

    /** Keeps the sockets of some interfaces open for a tunnel, in place of those that it had. */
    void claim(EthernetRoute route, Set<String> names) {
        if (!names.equals(claims.put(route, names))) {
            names.forEach(this::endpointOf);
            host.watcher().request(this);
        }
    }

    /** Any thread may call it. The sockets that nothing else claims are closed at the next refresh. */
    void release(EthernetRoute route) {
        claims.remove(route);
    }

    EthernetEndpoint endpointOf(String name) {
        return endpoints.computeIfAbsent(name, _ -> {
            EthernetEndpoint endpoint = new EthernetEndpoint(name, host);
            endpoint.refresh(new HostChanges());
            host.loop().submit(endpoint::start);
            return endpoint;
        });
    }

    /** On the engine's thread. */
    boolean isHeardByRouted(Demultiplexer port) {
        return heardByRouted.contains(port);
    }

    @Override
    public Set<HostChanges.Kind> interests() {
        return Set.of(HostChanges.Kind.LINKS, HostChanges.Kind.ADDRESSES);
    }

    @Override
    public boolean needsPolling() {
        return endpoints.values().stream().anyMatch(Endpoint::needsPolling);
    }

    @Override
    public void refresh(HostChanges changes) {
        Set<String> listened = claims.keySet().stream().anyMatch(EthernetRoute::isRouted) ? addressed() : Set.of();
        Set<String> wanted = new HashSet<>(listened);
        claims.values().forEach(wanted::addAll);
        for (String name : List.copyOf(endpoints.keySet())) {
            EthernetEndpoint endpoint = requireNonNull(endpoints.get(name));
            if (wanted.contains(name)) {
                endpoint.refresh(changes);
            } else {
                endpoints.remove(name);
                host.loop().execute(List.of(endpoint::stop));
                endpoint.close();
            }
        }
        heardByRouted =
                listened.stream().map(name -> endpointOf(name).demultiplexer).collect(toSet());
    }

    /** A link-local IPv6 address does not count: every interface has one, customers' ports included. */
    private Set<String> addressed() {
        Set<Integer> circuits = host.circuits().stream().map(host::indexOf).collect(toSet());
        return host.watcher().netlink.addresses().stream()
                .filter(entry -> !(entry.address() instanceof Inet6Address v6 && v6.isLinkLocalAddress()))
                .map(Netlink.Address::interfaceIndex)
                .distinct()
                .filter(index -> !circuits.contains(index))
                .flatMap(index -> host.watcher().interfaces.nameOf(index).stream())
                .filter(name -> host.indexOf(name) != 0)
                .collect(toSet());
    }

    /** Once the watcher has ended. */
    void close() {
        endpoints.values().forEach(Endpoint::close);
    }
}
