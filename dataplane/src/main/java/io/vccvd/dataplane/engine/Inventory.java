package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.pw.TunnelConfig;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** What the engine has been told to run, as its callers see it. Only the holder of the engine's lock changes it. */
final class Inventory {
    record Entry(PseudowireConfig config, Pseudowire pseudowire) {}

    final Map<String, Entry> pseudowires = new ConcurrentHashMap<>();
    final Map<String, Tunnel> tunnels = new HashMap<>();
    final Map<InetSocketAddress, UdpEndpoint> endpoints = new HashMap<>();

    private final Map<String, Set<String>> riders = new HashMap<>();
    private final Map<Integer, String> labelOwners = new HashMap<>();

    /** The names of the pseudowires on a tunnel. */
    Set<String> ridersOf(String tunnel) {
        return riders.getOrDefault(tunnel, Set.of());
    }

    void put(Entry entry) {
        PseudowireConfig config = entry.config();
        forget(pseudowires.put(config.name(), entry));
        riders.computeIfAbsent(config.tunnel(), _ -> new LinkedHashSet<>()).add(config.name());
        labelOwners.put(inLabel(config), config.name());
    }

    void remove(String name) {
        forget(pseudowires.remove(name));
    }

    private void forget(@Nullable Entry entry) {
        if (entry != null) {
            PseudowireConfig config = entry.config();
            riders.computeIfPresent(
                    config.tunnel(), (_, names) -> names.remove(config.name()) && names.isEmpty() ? null : names);
            labelOwners.remove(inLabel(config), config.name());
        }
    }

    /** Refuses a change that would leave a pseudowire without its tunnel, or two with one label. */
    void check(Change change) {
        change.tunnels.forEach((name, tunnel) -> {
            if (tunnel.isEmpty() && !change.pseudowires.keySet().containsAll(ridersOf(name))) {
                throw new IllegalArgumentException("tunnel \"" + name + "\" still carries pseudowires");
            }
        });
        Map<Integer, String> claimed = new HashMap<>();
        change.pseudowires.values().stream().flatMap(Optional::stream).forEach(config -> {
            Optional<TunnelConfig> changed = change.tunnels.get(config.tunnel());
            if (changed == null ? !tunnels.containsKey(config.tunnel()) : changed.isEmpty()) {
                throw new IllegalArgumentException(
                        "pseudowire \"%s\": there is no tunnel \"%s\"".formatted(config.name(), config.tunnel()));
            }
            String owner = labelOwners.get(inLabel(config));
            String rival = owner == null || change.pseudowires.containsKey(owner)
                    ? claimed.put(inLabel(config), config.name())
                    : owner;
            if (rival != null) {
                throw new IllegalArgumentException("pseudowire \"%s\": label %d belongs to \"%s\""
                        .formatted(config.name(), inLabel(config), rival));
            }
        });
    }

    private static int inLabel(PseudowireConfig config) {
        return ((Setup.StaticMpls) config.setup()).inLabel();
    }
}
