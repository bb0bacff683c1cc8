package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.host.HostWatcher;
import io.vccvd.dataplane.ldp.LdpSpeaker;
import io.vccvd.dataplane.port.AbsentException;
import io.vccvd.dataplane.port.TcpPorts;
import io.vccvd.dataplane.pw.Circuit;
import io.vccvd.dataplane.pw.OutOfBand;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Restarts;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.service.GroupConfig;
import io.vccvd.dataplane.service.PseudowireSwitch;
import io.vccvd.dataplane.service.RedundancyGroup;
import io.vccvd.dataplane.tp.Lsp;
import io.vccvd.dataplane.tp.LspConfig;
import io.vccvd.dataplane.tp.MplsTpConfig;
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
    private final EngineLoop loop;
    private final HostWatcher watcher;
    private final Protocols protocols;
    private final Endpoints endpoints;
    private final Runnable unlock;
    private final Map<EndpointKey, Endpoint<?>> opened = new HashMap<>();

    /** The pseudowires that are renamed, by their new names, and those that are created. */
    private final Map<String, Pseudowire> arriving = new HashMap<>();

    /** The names that renamed pseudowires give up. */
    private final Set<String> vacated = new HashSet<>();

    private final Map<String, Lsp> createdLsps = new HashMap<>();
    private final ServiceInventory<GroupConfig, RedundancyGroup>.Update groups;
    private final ServiceInventory<?, ?>.Update switches;
    private final Set<EndpointKey> released = new HashSet<>();
    private final List<Route> retired = new ArrayList<>();
    private final List<EngineLoop.Command> commands = new ArrayList<>();
    private boolean closed;

    PreparedChange(
            Change change,
            Inventory inventory,
            EngineLoop loop,
            HostWatcher watcher,
            Protocols protocols,
            Endpoints endpoints,
            Runnable unlock) {
        this.change = change;
        this.inventory = inventory;
        this.loop = loop;
        this.watcher = watcher;
        this.protocols = protocols;
        this.endpoints = endpoints;
        this.unlock = unlock;
        switches = inventory.services().switches().update(change, () -> new PseudowireSwitch(protocols.edge()));
        groups = inventory
                .services()
                .groups()
                .update(change, () -> inventory.services().newGroup(protocols.edge()));
    }

    void reserve() throws ResourceException {
        inventory.check(change);
        change.formerNames().forEach((name, former) -> {
            arriving.put(name, inventory.pseudowire(former).orElseThrow());
            vacated.add(former);
        });
        if (change.ldp().isPresent()) {
            try {
                open(EndpointKey.keysOf(change.ldp().get()));
                if (!change.ldp().get().base().passwords().isEmpty()) {
                    demand(TcpPorts::checkPasswordsWork);
                }
            } catch (IOException e) {
                throw new ResourceException(ResourceException.Owner.LDP, "", e);
            }
        }
        for (TunnelConfig tunnel :
                change.tunnels().values().stream().flatMap(Optional::stream).toList()) {
            try {
                if (tunnel.transport() instanceof Transport.MplsEthernet ethernet) {
                    demand(() -> EthernetRoute.check(tunnel, ethernet, watcher.network()));
                }
                open(EndpointKey.keysOf(tunnel));
            } catch (IOException e) {
                throw new ResourceException(ResourceException.Owner.TUNNEL, tunnel.name(), e);
            }
        }
        for (PseudowireConfig pseudowire :
                change.pseudowires().values().stream().flatMap(Optional::stream).toList()) {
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
            if (!change.allowsAnyShortage()) {
                request.run();
            }
        } catch (AbsentException e) {
            if (!change.allowsAbsentAddresses()) {
                throw e;
            }
        }
    }

    private void open(List<EndpointKey> keys) throws IOException {
        for (EndpointKey key : keys) {
            if (inventory.endpoint(key).isEmpty() && !opened.containsKey(key)) {
                Endpoint<?> endpoint = endpoints.create(key);
                opened.put(key, endpoint);
                demand(() -> endpoint.require(endpoints.ports(change.allowsAbsentAddresses())));
            }
        }
    }

    /** The pseudowire that has this name once the change is applied. A new one has no status until then. */
    public Pseudowire pseudowire(String name) {
        return inventory
                .pseudowire(name)
                .filter(_ -> !arriving.containsKey(name) && !vacated.contains(name))
                .orElseGet(() -> arriving.computeIfAbsent(name, _ -> new Pseudowire(protocols.edge())));
    }

    /** The LSP that has this name once the change is applied. A new one has no status until then. */
    public Lsp lsp(String name) {
        return inventory.lsp(name).orElseGet(() -> createdLsps.computeIfAbsent(name, _ -> new Lsp(protocols.lsps())));
    }

    /** The redundancy group that has this name once the change is applied. A new one has no status until then. */
    public RedundancyGroup group(String name) {
        return groups.service(name);
    }

    /** Hands the change to the engine's thread, in slices that let it keep its sessions alive, and waits for the end. */
    public void apply() {
        if (closed) {
            throw new IllegalStateException("the change has been applied or given up");
        }
        try {
            List<Endpoint<?>> started = List.copyOf(opened.values());
            started.forEach(watcher::add);
            inventory.addEndpoints(opened);
            opened.clear();
            Map<String, Optional<PseudowireConfig>> affected = inventory.affectedBy(change);
            Map<String, Optional<LspConfig>> affectedLsps = inventory.lspsAffectedBy(change);
            if (renamesCrossed()) {
                inventory.crossed().forEach(config -> affected.putIfAbsent(config.name(), Optional.of(config)));
            }
            List<ServiceInventory<?, ?>.Update> services = List.of(groups, switches);
            services.forEach(update -> update.retire(commands));
            services.forEach(update -> update.configure(this::pseudowire, commands));
            vacated.forEach(name -> inventory.remove(name, released));
            if (change.changesLdp()) {
                updateLdp();
            }
            change.tunnels().forEach(this::updateTunnel);
            // Deletions go first: their AdminDown must not reach a peer after a successor's first packet.
            affected.entrySet().stream()
                    .filter(entry ->
                            entry.getValue().isEmpty() || change.formerNames().containsKey(entry.getKey()))
                    .forEach(entry -> delete(entry.getKey()));
            updateLsps(affectedLsps);
            affected.values().forEach(config -> config.ifPresent(this::configure));
            services.forEach(update -> update.finish(commands));
            started.forEach(endpoint -> commands.add(endpoint::start));
            retired.forEach(route -> commands.add(route::stop));
            List<Endpoint<?>> unused = retireUnused();
            loop.execute(commands);
            retired.forEach(Route::close);
            unused.forEach(Endpoint::close);
            if (!change.tunnels().isEmpty() || !started.isEmpty() || !unused.isEmpty()) {
                endpoints.refreshCoreInterfaces();
            }
        } finally {
            close();
        }
    }

    /** Whether another pseudowire's findings may name one that is renamed, and so must be worked out again. */
    private boolean renamesCrossed() {
        return change.formerNames().keySet().stream()
                .anyMatch(name -> pseudowire(name).findings().crossing().isPresent());
    }

    private void updateLdp() {
        LdpSpeaker speaker = protocols.ldp();
        inventory.setLdp(change.ldp(), released);
        change.ldp()
                .ifPresentOrElse(
                        settings -> commands.add(
                                () -> speaker.apply(settings, own -> (LdpEndpoint) endpoint(new EndpointKey.Ldp(own)))),
                        () -> commands.add(speaker::stop));
    }

    private void updateTunnel(String name, Optional<TunnelConfig> next) {
        Optional<Tunnel> old = inventory.tunnel(name);
        if (old.isEmpty()
                || next.isEmpty()
                || Restarts.ofTunnel(old.get().config(), next.get()).isPresent()) {
            old.ifPresent(this::retire);
            next.ifPresent(this::addTunnel);
        } else if (!old.get().config().equals(next.get())) {
            editInPlace(old.get(), next.get());
        }
    }

    private void editInPlace(Tunnel tunnel, TunnelConfig next) {
        TunnelConfig before = tunnel.config();
        inventory
                .route(next.name())
                .ifPresentOrElse(
                        route -> endpoints.configure(route, next), () -> commands.add(() -> tunnel.configure(next)));
        commands.add(() -> protocols.l2tp().edited(tunnel, before));
    }

    private void retire(Tunnel tunnel) {
        inventory.removeTunnel(tunnel.config(), released).ifPresent(route -> {
            watcher.remove(route);
            retired.add(route);
        });
        Optional<Lsp> carrier = tunnel.config().transport() instanceof Transport.MplsTp(String lsp)
                ? Optional.of(lsp(lsp))
                : Optional.empty();
        commands.add(() -> {
            protocols.retire(tunnel);
            carrier.ifPresent(lsp -> lsp.drop(tunnel));
        });
    }

    private void addTunnel(TunnelConfig config) {
        if (config.transport() instanceof Transport.MplsTp(String lsp)) {
            inventory.putTunnel(ride(config, lsp(lsp)), Optional.empty(), released);
        } else {
            Route route = route(config);
            inventory.putTunnel(route.tunnel(), Optional.of(route), released);
        }
    }

    private Route route(TunnelConfig config) {
        Route route = config.transport() instanceof Transport.MplsEthernet ethernet
                ? endpoints.routeOnEthernet(config, ethernet, repliesOf(config))
                : endpoints.routeOverIp(
                        config,
                        (IpEndpoint) endpoint(EndpointKey.keysOf(config).getFirst()),
                        config.isMplsLink() ? Optional.of(repliesOf(config)) : Optional.empty());
        watcher.add(route);
        commands.add(route::start);
        if (config.isMplsLink()) {
            commands.add(() -> protocols.lsps().addNeighbour(route.tunnel()));
        }
        return route;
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
            if (next.isEmpty() && inventory.lsp(name).isPresent()) {
                commands.add(lsp(name)::delete);
                inventory.putLsp(name, Optional.empty());
            }
        });
        if (change.changesMplsTp()) {
            inventory.setMplsTp(change.mplsTp());
            Optional<MplsTpConfig> node = change.mplsTp();
            commands.add(() -> node.ifPresentOrElse(protocols.lsps()::configure, protocols.lsps()::unconfigure));
        }
        for (LspConfig config :
                affected.values().stream().flatMap(Optional::stream).toList()) {
            Lsp lsp = lsp(config.name());
            Optional<Tunnel> towardA = config.towardA().flatMap(leg -> inventory.tunnel(leg.tunnel()));
            Optional<Tunnel> towardZ = config.towardZ().flatMap(leg -> inventory.tunnel(leg.tunnel()));
            inventory.putLsp(config.name(), Optional.of(new LspInventory.Entry(config, lsp)));
            commands.add(() -> lsp.configure(config, towardA, towardZ));
        }
    }

    private void delete(String name) {
        inventory.pseudowire(name).ifPresent(pseudowire -> {
            inventory.remove(name, released);
            commands.add(pseudowire::delete);
        });
    }

    private void configure(PseudowireConfig config) {
        Pseudowire pseudowire = pseudowire(config.name());
        Tunnel tunnel = inventory.tunnel(config.tunnel()).orElseThrow();
        Circuit circuit = EndpointKey.keysOf(config).stream()
                .findAny()
                .map(key -> ((CircuitEndpoint) endpoint(key)).circuit())
                .orElse(null);
        inventory.put(new Inventory.Entry(config, tunnel.config(), pseudowire), released);
        commands.add(() -> pseudowire.configure(config, tunnel, circuit));
    }

    private List<Endpoint<?>> retireUnused() {
        List<Endpoint<?>> unused = inventory.removeUnused(released);
        for (Endpoint<?> endpoint : unused) {
            watcher.remove(endpoint);
            commands.add(endpoint::stop);
        }
        return unused;
    }

    private Endpoint<?> endpoint(EndpointKey key) {
        return inventory.endpoint(key).orElseThrow();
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
