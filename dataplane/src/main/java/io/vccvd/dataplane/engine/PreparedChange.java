package io.vccvd.dataplane.engine;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.ldp.LdpSpeaker;
import io.vccvd.dataplane.port.AbsentException;
import io.vccvd.dataplane.port.TcpPorts;
import io.vccvd.dataplane.pw.Circuit;
import io.vccvd.dataplane.pw.OutOfBand;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.tp.Lsp;
import io.vccvd.dataplane.tp.LspConfig;
import java.io.IOException;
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
    private final CoreInterfaces interfaces;
    private final Runnable unlock;
    private final Map<EndpointKey, Endpoint<?>> opened = new HashMap<>();
    private final Map<String, Pseudowire> created = new HashMap<>();
    private final Map<String, Lsp> createdLsps = new HashMap<>();
    private final Set<EndpointKey> released = new HashSet<>();
    private final List<Route> retired = new ArrayList<>();
    private final List<EngineLoop.Command> commands = new ArrayList<>();
    private boolean closed;

    PreparedChange(Change change, Inventory inventory, Host host, CoreInterfaces interfaces, Runnable unlock) {
        this.change = change;
        this.inventory = inventory;
        this.host = change.absentAddresses ? host.lenient() : host;
        this.interfaces = interfaces;
        this.unlock = unlock;
    }

    void reserve() throws ResourceException {
        inventory.check(change);
        if (change.ldp.isPresent()) {
            try {
                open(EndpointKey.keysOf(change.ldp.get()));
                if (!change.ldp.get().passwords().isEmpty()) {
                    demand(TcpPorts::checkPasswordsWork);
                }
            } catch (IOException e) {
                throw new ResourceException(ResourceException.Owner.LDP, "", e);
            }
        }
        for (TunnelConfig tunnel :
                change.tunnels.values().stream().flatMap(Optional::stream).toList()) {
            try {
                if (tunnel.transport() instanceof Transport.MplsEthernet ethernet) {
                    demand(() -> EthernetRoute.check(tunnel, ethernet, host));
                }
                open(EndpointKey.keysOf(tunnel));
            } catch (IOException e) {
                throw new ResourceException(ResourceException.Owner.TUNNEL, tunnel.name(), e);
            }
        }
        for (PseudowireConfig pseudowire :
                change.pseudowires.values().stream().flatMap(Optional::stream).toList()) {
            try {
                open(EndpointKey.keysOf(pseudowire));
            } catch (IOException e) {
                throw new ResourceException(ResourceException.Owner.PSEUDOWIRE, pseudowire.name(), e);
            }
        }
    }

    /** Asks the host for something. What the change allows to be lacking is left to the watcher, which keeps trying. */
    private void demand(EngineLoop.Command request) throws IOException {
        try {
            if (!change.anyShortage) {
                request.run();
            }
        } catch (AbsentException e) {
            if (!change.absentAddresses) {
                throw e;
            }
        }
    }

    private void open(List<EndpointKey> keys) throws IOException {
        for (EndpointKey key : keys) {
            if (!inventory.endpoints.containsKey(key) && !opened.containsKey(key)) {
                Endpoint<?> endpoint = key.create(host);
                opened.put(key, endpoint);
                demand(() -> endpoint.require(host));
            }
        }
    }

    /** The pseudowire that has this name once the change is applied. A new one has no status until then. */
    public Pseudowire pseudowire(String name) {
        Inventory.Entry entry = inventory.pseudowires.get(name);
        return entry == null ? created.computeIfAbsent(name, _ -> new Pseudowire(host.edge())) : entry.pseudowire();
    }

    /** The LSP that has this name once the change is applied. A new one has no status until then. */
    public Lsp lsp(String name) {
        LspInventory.Entry entry = inventory.lsps.entries.get(name);
        return entry == null ? createdLsps.computeIfAbsent(name, _ -> new Lsp(host.loop().lsps)) : entry.lsp();
    }

    /** Hands the change to the engine's thread, in slices that let it keep its sessions alive, and waits for the end. */
    public void apply() {
        if (closed) {
            throw new IllegalStateException("the change has been applied or given up");
        }
        try {
            List<Endpoint<?>> started = List.copyOf(opened.values());
            started.forEach(host.watcher()::add);
            inventory.endpoints.putAll(opened);
            opened.clear();
            Map<String, Optional<PseudowireConfig>> affected = inventory.affectedBy(change);
            Map<String, Optional<LspConfig>> affectedLsps = inventory.lsps.affectedBy(change);
            if (change.changesLdp) {
                updateLdp();
            }
            change.tunnels.forEach(this::updateTunnel);
            // Deletions go first: their AdminDown must not reach a peer after a successor's first packet.
            affected.entrySet().stream()
                    .filter(entry -> entry.getValue().isEmpty())
                    .forEach(entry -> delete(entry.getKey()));
            updateLsps(affectedLsps);
            affected.values().forEach(config -> config.ifPresent(this::configure));
            started.forEach(endpoint -> commands.add(endpoint::start));
            retired.forEach(route -> commands.add(route::stop));
            List<Endpoint<?>> unused = retireUnused();
            host.loop().execute(commands);
            retired.forEach(Route::close);
            unused.forEach(Endpoint::close);
            if (!change.tunnels.isEmpty() || !started.isEmpty() || !unused.isEmpty()) {
                host.watcher().refreshNow(interfaces);
            }
        } finally {
            close();
        }
    }

    private void updateLdp() {
        LdpSpeaker speaker = host.loop().ldp;
        inventory.ldp.ifPresent(old -> inventory.use(EndpointKey.keysOf(old), -1, released));
        inventory.ldp = change.ldp;
        change.ldp.ifPresentOrElse(
                config -> {
                    inventory.use(EndpointKey.keysOf(config), 1, released);
                    LdpEndpoint sockets =
                            (LdpEndpoint) endpoint(EndpointKey.keysOf(config).getFirst());
                    commands.add(() -> speaker.configure(config, sockets));
                },
                () -> commands.add(speaker::stop));
    }

    private void updateTunnel(String name, Optional<TunnelConfig> next) {
        Tunnel old = inventory.tunnels.get(name);
        if (old != null && next.equals(Optional.of(old.config()))) {
            return;
        }
        if (old != null) {
            retire(old);
        }
        next.ifPresent(config -> {
            inventory.tunnels.put(
                    name,
                    config.transport() instanceof Transport.MplsTp(String lsp)
                            ? ride(config, lsp(lsp))
                            : route(config));
            inventory.use(EndpointKey.keysOf(config), 1, released);
        });
    }

    private void retire(Tunnel tunnel) {
        TunnelConfig config = tunnel.config();
        inventory.tunnels.remove(config.name());
        Optional.ofNullable(inventory.routes.remove(config.name())).ifPresent(route -> {
            host.watcher().remove(route);
            retired.add(route);
        });
        Optional<Lsp> carrier =
                config.transport() instanceof Transport.MplsTp(String lsp) ? Optional.of(lsp(lsp)) : Optional.empty();
        commands.add(() -> {
            host.loop().ldp.retire(tunnel);
            host.loop().l2tp.retire(tunnel);
            host.loop().lsps.removeNeighbour(tunnel);
            carrier.ifPresent(lsp -> lsp.drop(tunnel));
        });
        inventory.use(EndpointKey.keysOf(config), -1, released);
    }

    private Tunnel route(TunnelConfig config) {
        Route route = config.transport() instanceof Transport.MplsEthernet
                ? EthernetRoute.of(config, host, interfaces, repliesOf(config))
                : new IpRoute(
                        config,
                        host,
                        (IpEndpoint) endpoint(EndpointKey.keysOf(config).getFirst()),
                        config.isMplsLink() ? Optional.of(repliesOf(config)) : Optional.empty());
        inventory.routes.put(config.name(), route);
        host.watcher().add(route);
        commands.add(route::start);
        if (config.isMplsLink()) {
            commands.add(() -> host.loop().lsps.addNeighbour(route.tunnel));
        }
        return route.tunnel;
    }

    private OutOfBand repliesOf(TunnelConfig config) {
        return ((ReplyEndpoint) endpoint(new EndpointKey.Replies(config.localAddress())))
                .towards(config.remoteAddress());
    }

    /** Its packets arrive through the LSP, never straight from a port. */
    private Tunnel ride(TunnelConfig config, Lsp lsp) {
        Tunnel tunnel = new Tunnel(config, lsp.link(), (_, _, _) -> {}, Optional.of(repliesOf(config)));
        commands.add(() -> lsp.carry(tunnel));
        return tunnel;
    }

    private void updateLsps(Map<String, Optional<LspConfig>> affected) {
        affected.forEach((name, next) -> {
            if (next.isEmpty() && inventory.lsps.entries.containsKey(name)) {
                commands.add(lsp(name)::delete);
                inventory.putLsp(name, Optional.empty());
            }
        });
        if (change.changesMplsTp) {
            inventory.lsps.node = change.mplsTp;
            change.mplsTp.ifPresent(node -> commands.add(() -> host.loop().lsps.configure(node)));
        }
        for (LspConfig config :
                affected.values().stream().flatMap(Optional::stream).toList()) {
            Lsp lsp = lsp(config.name());
            Optional<Tunnel> towardA = config.towardA().map(leg -> inventory.tunnels.get(leg.tunnel()));
            Optional<Tunnel> towardZ = config.towardZ().map(leg -> inventory.tunnels.get(leg.tunnel()));
            inventory.putLsp(config.name(), Optional.of(new LspInventory.Entry(config, lsp)));
            commands.add(() -> lsp.configure(config, towardA, towardZ));
        }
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
        Tunnel tunnel = requireNonNull(inventory.tunnels.get(config.tunnel()));
        Circuit circuit = EndpointKey.keysOf(config).stream()
                .findAny()
                .map(key -> ((CircuitEndpoint) endpoint(key)).circuit)
                .orElse(null);
        inventory.put(new Inventory.Entry(config, tunnel.config(), pseudowire), released);
        commands.add(() -> pseudowire.configure(config, tunnel, circuit));
    }

    private List<Endpoint<?>> retireUnused() {
        List<Endpoint<?>> unused = released.stream()
                .filter(key -> !inventory.isUsed(key))
                .<Endpoint<?>>map(key -> requireNonNull(inventory.endpoints.remove(key)))
                .toList();
        for (Endpoint<?> endpoint : unused) {
            host.watcher().remove(endpoint);
            commands.add(endpoint::stop);
        }
        return unused;
    }

    private Endpoint<?> endpoint(EndpointKey key) {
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
