package io.vccvd.dataplane.engine;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.ldp.LdpSpeaker;
import io.vccvd.dataplane.port.TcpPorts;
import io.vccvd.dataplane.pw.Circuit;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.pw.TunnelConfig;
import java.io.IOException;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A change that holds all that it needs and can no longer fail. Closing it without applying it gives that back. */
public final class PreparedChange implements AutoCloseable {
    private final Change change;
    private final Inventory inventory;
    private final Host host;
    private final Runnable unlock;
    private final Map<Endpoint.Key, Endpoint> opened = new HashMap<>();
    private final Map<String, Pseudowire> created = new HashMap<>();
    private final Set<Endpoint.Key> released = new HashSet<>();
    private final List<EngineLoop.Command> commands = new ArrayList<>();
    private boolean closed;

    PreparedChange(Change change, Inventory inventory, Host host, Runnable unlock) {
        this.change = change;
        this.inventory = inventory;
        this.host = change.absentAddresses ? host.lenient() : host;
        this.unlock = unlock;
    }

    void reserve() throws ResourceException {
        inventory.check(change);
        if (change.ldp.isPresent()) {
            try {
                open(Endpoint.keysOf(change.ldp.get()));
                if (!change.ldp.get().passwords().isEmpty()) {
                    TcpPorts.checkPasswordsWork();
                }
            } catch (IOException e) {
                throw new ResourceException(ResourceException.Owner.LDP, "", e);
            }
        }
        for (TunnelConfig tunnel :
                change.tunnels.values().stream().flatMap(Optional::stream).toList()) {
            try {
                open(Endpoint.keysOf(tunnel));
                Optional<InetAddress> neighbour = Route.neighbourOf(tunnel);
                if (neighbour.isPresent()) {
                    host.watcher().netlink.checkMayUse(neighbour.get());
                }
            } catch (IOException e) {
                throw new ResourceException(ResourceException.Owner.TUNNEL, tunnel.name(), e);
            }
        }
        for (PseudowireConfig pseudowire :
                change.pseudowires.values().stream().flatMap(Optional::stream).toList()) {
            try {
                open(Endpoint.keysOf(pseudowire));
            } catch (IOException e) {
                throw new ResourceException(ResourceException.Owner.PSEUDOWIRE, pseudowire.name(), e);
            }
        }
    }

    private void open(List<Endpoint.Key> keys) throws IOException {
        for (Endpoint.Key key : keys) {
            if (!inventory.endpoints.containsKey(key) && !opened.containsKey(key)) {
                opened.put(key, key.open(host));
            }
        }
    }

    /** The pseudowire that has this name once the change is applied. A new one has no status until then. */
    public Pseudowire pseudowire(String name) {
        Inventory.Entry entry = inventory.pseudowires.get(name);
        return entry == null ? created.computeIfAbsent(name, _ -> new Pseudowire(host.edge())) : entry.pseudowire();
    }

    /** Hands the change to the engine's thread, in slices that let it keep its sessions alive, and waits for the end. */
    public void apply() {
        if (closed) {
            throw new IllegalStateException("the change has been applied or given up");
        }
        try {
            List<Endpoint> started = List.copyOf(opened.values());
            started.forEach(endpoint -> endpoint.watched().ifPresent(host.watcher()::add));
            inventory.endpoints.putAll(opened);
            opened.clear();
            Map<String, Optional<PseudowireConfig>> affected = inventory.affectedBy(change);
            if (change.changesLdp) {
                updateLdp();
            }
            change.tunnels.forEach(this::updateTunnel);
            // Deletions go first: their AdminDown must not reach a peer after a successor's first packet.
            affected.entrySet().stream()
                    .filter(entry -> entry.getValue().isEmpty())
                    .forEach(entry -> delete(entry.getKey()));
            affected.values().forEach(config -> config.ifPresent(this::configure));
            started.forEach(endpoint -> commands.add(endpoint::start));
            List<Endpoint> unused = retireUnused();
            host.loop().execute(commands);
            unused.forEach(Endpoint::close);
        } finally {
            close();
        }
    }

    private void updateLdp() {
        LdpSpeaker speaker = host.loop().ldp;
        inventory.ldp.ifPresent(old -> inventory.use(Endpoint.keysOf(old), -1, released));
        inventory.ldp = change.ldp;
        change.ldp.ifPresentOrElse(
                config -> {
                    inventory.use(Endpoint.keysOf(config), 1, released);
                    LdpEndpoint sockets =
                            (LdpEndpoint) endpoint(Endpoint.keysOf(config).getFirst());
                    commands.add(() -> speaker.configure(config, sockets));
                },
                () -> commands.add(speaker::stop));
    }

    private void updateTunnel(String name, Optional<TunnelConfig> next) {
        Route old = inventory.routes.get(name);
        if (old != null && next.equals(Optional.of(old.tunnel.config()))) {
            return;
        }
        if (old != null) {
            inventory.routes.remove(name);
            host.watcher().remove(old);
            commands.add(() -> {
                host.loop().ldp.retire(old.tunnel);
                host.loop().l2tp.retire(old.tunnel);
            });
            inventory.use(Endpoint.keysOf(old.tunnel.config()), -1, released);
        }
        next.ifPresent(config -> {
            Route route = new Route(config, host, this::endpoint);
            inventory.routes.put(name, route);
            inventory.use(Endpoint.keysOf(config), 1, released);
            if (route.followsHost()) {
                host.watcher().add(route);
                commands.add(() -> host.loop().ldp.follow(route.tunnel));
            }
        });
    }

    private void delete(String name) {
        Inventory.Entry entry = inventory.pseudowires.get(name);
        if (entry != null) {
            inventory.remove(name, released);
            commands.add(entry.pseudowire()::delete);
        }
    }

    private void configure(PseudowireConfig config) {
        Pseudowire pseudowire = pseudowire(config.name());
        Tunnel tunnel = requireNonNull(inventory.routes.get(config.tunnel())).tunnel;
        Circuit circuit = Endpoint.keysOf(config).stream()
                .findAny()
                .map(key -> ((CircuitEndpoint) endpoint(key)).circuit)
                .orElse(null);
        inventory.put(new Inventory.Entry(config, tunnel.config(), pseudowire), released);
        commands.add(() -> pseudowire.configure(config, tunnel, circuit));
    }

    private List<Endpoint> retireUnused() {
        List<Endpoint> unused = released.stream()
                .filter(key -> !inventory.isUsed(key))
                .map(key -> requireNonNull(inventory.endpoints.remove(key)))
                .toList();
        for (Endpoint endpoint : unused) {
            endpoint.watched().ifPresent(host.watcher()::remove);
            commands.add(endpoint::stop);
        }
        return unused;
    }

    private Endpoint endpoint(Endpoint.Key key) {
        return requireNonNull(inventory.endpoints.get(key));
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            opened.values().forEach(Endpoint::close);
            unlock.run();
        }
    }
}
