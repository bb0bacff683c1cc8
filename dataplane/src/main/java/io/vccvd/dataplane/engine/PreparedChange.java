package io.vccvd.dataplane.engine;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.port.DatagramPort;
import io.vccvd.dataplane.pw.ProviderEdge;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.pw.TunnelConfig;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A change that holds all that it needs and can no longer fail. Closing it without applying it gives that back. */
public final class PreparedChange implements AutoCloseable {
    private final Change change;
    private final Inventory inventory;
    private final EngineLoop loop;
    private final ProviderEdge edge;
    private final Runnable unlock;
    private final Map<InetSocketAddress, UdpEndpoint> opened = new HashMap<>();
    private final Map<String, Pseudowire> created = new HashMap<>();
    private boolean closed;

    PreparedChange(Change change, Inventory inventory, EngineLoop loop, ProviderEdge edge, Runnable unlock) {
        this.change = change;
        this.inventory = inventory;
        this.loop = loop;
        this.edge = edge;
        this.unlock = unlock;
    }

    void reserve(DatagramPort.Options options) throws TunnelException {
        inventory.check(change);
        for (TunnelConfig tunnel :
                change.tunnels.values().stream().flatMap(Optional::stream).toList()) {
            InetSocketAddress local = UdpEndpoint.addressOf(tunnel);
            if (!inventory.endpoints.containsKey(local) && !opened.containsKey(local)) {
                try {
                    opened.put(local, new UdpEndpoint(local, options, loop, edge));
                } catch (IOException e) {
                    throw new TunnelException(tunnel.name(), e);
                }
            }
        }
    }

    /** The pseudowire that has this name once the change is applied. A new one has no status until then. */
    public Pseudowire pseudowire(String name) {
        Inventory.Entry entry = inventory.pseudowires.get(name);
        return entry == null ? created.computeIfAbsent(name, _ -> new Pseudowire(edge)) : entry.pseudowire();
    }

    /** Hands the change to the engine's thread, in slices that let it keep its sessions alive, and waits for the end. */
    public void apply() {
        if (closed) {
            throw new IllegalStateException("the change has been applied or given up");
        }
        try {
            List<EngineLoop.Command> commands = new ArrayList<>();
            opened.values().forEach(endpoint -> commands.add(endpoint::start));
            inventory.endpoints.putAll(opened);
            opened.clear();
            Map<String, Optional<PseudowireConfig>> affected = new LinkedHashMap<>(change.pseudowires);
            change.tunnels.forEach((name, tunnel) -> updateTunnel(name, tunnel, affected));
            // Deletions go first: their AdminDown must not reach a peer after a successor's first packet.
            affected.forEach((name, config) -> {
                if (config.isEmpty()) {
                    delete(name, commands);
                }
            });
            affected.values().forEach(config -> config.ifPresent(present -> configure(present, commands)));
            if (!change.tunnels.isEmpty()) {
                stopUnusedEndpoints(commands);
            }
            loop.execute(commands);
        } finally {
            close();
        }
    }

    private void updateTunnel(
            String name, Optional<TunnelConfig> next, Map<String, Optional<PseudowireConfig>> affected) {
        Tunnel current = inventory.tunnels.get(name);
        if (next.isEmpty()) {
            inventory.tunnels.remove(name);
        } else if (current == null || !current.config().equals(next.get())) {
            UdpEndpoint endpoint = requireNonNull(inventory.endpoints.get(UdpEndpoint.addressOf(next.get())));
            inventory.tunnels.put(name, endpoint.newTunnel(next.get()));
            for (String rider : inventory.ridersOf(name)) {
                affected.putIfAbsent(
                        rider,
                        Optional.of(
                                requireNonNull(inventory.pseudowires.get(rider)).config()));
            }
        }
    }

    private void delete(String name, List<EngineLoop.Command> commands) {
        Inventory.Entry entry = inventory.pseudowires.get(name);
        if (entry != null) {
            inventory.remove(name);
            commands.add(entry.pseudowire()::delete);
        }
    }

    private void configure(PseudowireConfig config, List<EngineLoop.Command> commands) {
        Pseudowire pseudowire = pseudowire(config.name());
        Tunnel tunnel = requireNonNull(inventory.tunnels.get(config.tunnel()));
        inventory.put(new Inventory.Entry(config, pseudowire));
        commands.add(() -> pseudowire.configure(config, tunnel));
    }

    private void stopUnusedEndpoints(List<EngineLoop.Command> commands) {
        Set<InetSocketAddress> unused = new HashSet<>(inventory.endpoints.keySet());
        inventory.tunnels.values().forEach(tunnel -> unused.remove(UdpEndpoint.addressOf(tunnel.config())));
        unused.forEach(local -> commands.add(requireNonNull(inventory.endpoints.remove(local))::stop));
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            opened.values().forEach(UdpEndpoint::closeSockets);
            unlock.run();
        }
    }
}
