package io.vccvd.dataplane.engine;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import io.vccvd.dataplane.host.HostWatcher;
import io.vccvd.dataplane.port.HostChanges;
import io.vccvd.dataplane.pw.Demultiplexer;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/**
 * The interfaces that MPLS is sent and received on. A routed tunnel may be answered over another link than it sends on,
 * so while there is one, every interface that has an address and is no attachment circuit is listened to. Unless they say
 * otherwise, the methods run under the watcher's lock.
 */
final class CoreInterfaces implements HostWatcher.Watched {
    private final Endpoint.Services services;
    private final Collection<String> circuits;
    private final Function<String, Demultiplexer> demultiplexers;
    private final Map<String, EthernetEndpoint> endpoints = new HashMap<>();
    private final Map<EthernetRoute, Set<String>> claims = new ConcurrentHashMap<>();
    private volatile Set<Demultiplexer> heardByRouted = Set.of();

    /** {@code circuits} is a live view of the names of the attachment circuits. Each interface gets a new demultiplexer. */
    CoreInterfaces(
            Endpoint.Services services, Collection<String> circuits, Function<String, Demultiplexer> demultiplexers) {
        this.services = services;
        this.circuits = circuits;
        this.demultiplexers = demultiplexers;
    }

    /** Keeps the sockets of some interfaces open for a tunnel, in place of those that it had. */
    void claim(EthernetRoute route, Set<String> names) {
        if (!names.equals(claims.put(route, names))) {
            names.forEach(this::endpointOf);
            services.watcher().request(this);
        }
    }

    /** Any thread may call it. The sockets that nothing else claims are closed at the next refresh. */
    void release(EthernetRoute route) {
        claims.remove(route);
    }

    EthernetEndpoint endpointOf(String name) {
        return endpoints.computeIfAbsent(name, _ -> {
            EthernetEndpoint endpoint = new EthernetEndpoint(name, demultiplexers.apply(name), services);
            endpoint.refresh(new HostChanges());
            services.loop().submit(endpoint::start);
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
        Set<String> listened = claims.keySet().stream().anyMatch(EthernetRoute::isRouted)
                ? services.watcher().network().addressedLinks(circuits)
                : Set.of();
        Set<String> wanted = new HashSet<>(listened);
        claims.values().forEach(wanted::addAll);
        for (String name : List.copyOf(endpoints.keySet())) {
            EthernetEndpoint endpoint = requireNonNull(endpoints.get(name));
            if (wanted.contains(name)) {
                endpoint.refresh(changes);
            } else {
                endpoints.remove(name);
                services.loop().execute(List.of(endpoint::stop));
                endpoint.close();
            }
        }
        heardByRouted =
                listened.stream().map(name -> endpointOf(name).demultiplexer()).collect(toSet());
    }

    /** Once the watcher has ended. */
    void close() {
        endpoints.values().forEach(Endpoint::close);
    }
}
