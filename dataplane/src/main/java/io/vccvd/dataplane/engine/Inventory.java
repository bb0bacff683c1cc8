package io.vccvd.dataplane.engine;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.ldp.LdpSettings;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.tp.Lsp;
import io.vccvd.dataplane.tp.LspConfig;
import io.vccvd.dataplane.tp.MplsTpConfig;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the engine has been told to run, as its callers see it. Only the holder of the engine's lock changes it. */
final class Inventory {
    record Entry(PseudowireConfig config, TunnelConfig tunnel, Pseudowire pseudowire) {}

    private final Map<String, Entry> pseudowires = new ConcurrentHashMap<>();
    private final Map<String, Tunnel> tunnels = new ConcurrentHashMap<>();

    /** Of the tunnels that have sockets of their own. */
    private final Map<String, Route> routes = new HashMap<>();

    private final LspInventory lsps = new LspInventory();
    private final Services services = new Services();
    private final Map<EndpointKey, Endpoint<?>> endpoints = new ConcurrentHashMap<>();

    private Optional<LdpSettings> ldp = Optional.empty();
    private final Map<EndpointKey, Integer> users = new HashMap<>();
    private final Map<String, Set<String>> riders = new HashMap<>();

    /** The owner of each thing that only one pseudowire or LSP can have, by its description. */
    private final Map<String, String> owners = new HashMap<>();

    /** Any thread may ask this, and the next three. */
    Optional<Pseudowire> pseudowire(String name) {
        return Optional.ofNullable(pseudowires.get(name)).map(Entry::pseudowire);
    }

    Optional<Tunnel> tunnel(String name) {
        return Optional.ofNullable(tunnels.get(name));
    }

    Optional<Lsp> lsp(String name) {
        return lsps.find(name).map(LspInventory.Entry::lsp);
    }

    Services services() {
        return services;
    }

    List<Shortage> shortages() {
        return endpoints.entrySet().stream()
                .flatMap(
                        entry -> entry.getValue().fault().flatMap(fault -> Shortage.of(entry.getKey(), fault)).stream())
                .toList();
    }

    Optional<Endpoint<?>> endpoint(EndpointKey key) {
        return Optional.ofNullable(endpoints.get(key));
    }

    void addEndpoints(Map<EndpointKey, Endpoint<?>> opened) {
        endpoints.putAll(opened);
    }

    /** Removes those of some endpoints that nothing uses any more, and returns them. */
    List<Endpoint<?>> removeUnused(Set<EndpointKey> released) {
        return released.stream()
                .filter(key -> !users.containsKey(key))
                .<Endpoint<?>>map(key -> requireNonNull(endpoints.remove(key)))
                .toList();
    }

    void setLdp(Optional<LdpSettings> next, Set<EndpointKey> released) {
        ldp.ifPresent(old -> use(EndpointKey.keysOf(old), -1, released));
        ldp = next;
        next.ifPresent(config -> use(EndpointKey.keysOf(config), 1, released));
    }

    void setMplsTp(Optional<MplsTpConfig> node) {
        lsps.setNode(node);
    }

    /** Enters a tunnel. One that rides an LSP has no route. */
    void putTunnel(Tunnel tunnel, Optional<Route> route, Set<EndpointKey> released) {
        String name = tunnel.config().name();
        tunnels.put(name, tunnel);
        route.ifPresent(present -> routes.put(name, present));
        use(EndpointKey.keysOf(tunnel.config()), 1, released);
    }

    Optional<Route> route(String tunnel) {
        return Optional.ofNullable(routes.get(tunnel));
    }

    /** The pseudowires that are known to be crossed with another, which their findings name. */
    Stream<PseudowireConfig> crossed() {
        return pseudowires.values().stream()
                .filter(entry -> entry.pseudowire().findings().crossing().isPresent())
                .map(Entry::config);
    }

    /** Removes a tunnel, and returns its route if it had one. */
    Optional<Route> removeTunnel(TunnelConfig config, Set<EndpointKey> released) {
        tunnels.remove(config.name());
        use(EndpointKey.keysOf(config), -1, released);
        return Optional.ofNullable(routes.remove(config.name()));
    }

    /** The change that would leave nothing running. */
    Change removalOfEverything() {
        Change everything = new Change().setLdp(Optional.empty());
        pseudowires.keySet().forEach(everything::removePseudowire);
        tunnels.keySet().forEach(everything::removeTunnel);
        lsps.names().forEach(everything::removeLsp);
        services.removeAll(everything);
        return everything;
    }

    /** Closes the sockets that are left if the engine died before it could remove everything. */
    void closeSockets() {
        routes.values().forEach(Route::close);
        endpoints.values().forEach(Endpoint::close);
    }

    /** The LSPs that a change touches, with their configurations after it. */
    Map<String, Optional<LspConfig>> lspsAffectedBy(Change change) {
        return lsps.affectedBy(change);
    }

    /** The names of the pseudowires on a tunnel. */
    private Set<String> ridersOf(String tunnel) {
        return riders.getOrDefault(tunnel, Set.of());
    }

    /** Counts users in or out, and notes the endpoints that may have been left with none. */
    private void use(List<EndpointKey> keys, int change, Set<EndpointKey> released) {
        keys.forEach(key -> users.merge(key, change, (one, other) -> one + other == 0 ? null : one + other));
        if (change < 0) {
            released.addAll(keys);
        }
    }

    void put(Entry entry, Set<EndpointKey> released) {
        PseudowireConfig config = entry.config();
        forget(pseudowires.put(config.name(), entry), released);
        riders.computeIfAbsent(config.tunnel(), _ -> new LinkedHashSet<>()).add(config.name());
        claims(config, entry.tunnel(), services.ownsCircuit(config.name()))
                .forEach(claim -> owners.put(claim, ownerOf(config)));
        use(EndpointKey.keysOf(config), 1, released);
    }

    void remove(String name, Set<EndpointKey> released) {
        forget(pseudowires.remove(name), released);
    }

    private void forget(@Nullable Entry entry, Set<EndpointKey> released) {
        if (entry != null) {
            PseudowireConfig config = entry.config();
            riders.computeIfPresent(
                    config.tunnel(), (_, names) -> names.remove(config.name()) && names.isEmpty() ? null : names);
            claims(config, entry.tunnel(), true).forEach(claim -> owners.remove(claim, ownerOf(config)));
            use(EndpointKey.keysOf(config), -1, released);
        }
    }

    /** The pseudowires that a change touches, with their configurations after it: those it names, their tunnels' and
     * their services'. */
    Map<String, Optional<PseudowireConfig>> affectedBy(Change change) {
        Map<String, Optional<PseudowireConfig>> affected = new LinkedHashMap<>(change.pseudowires());
        Stream.concat(
                        change.tunnels().keySet().stream().flatMap(tunnel -> ridersOf(tunnel).stream()),
                        services.pseudowiresAffectedBy(change))
                .forEach(name -> configOf(name).ifPresent(config -> affected.putIfAbsent(name, Optional.of(config))));
        return affected;
    }

    private Optional<PseudowireConfig> configOf(String name) {
        return Optional.ofNullable(pseudowires.get(name)).map(Entry::config);
    }

    /** Refuses a change that would leave a pseudowire without a tunnel that suits it, or two with one label or VLAN. */
    void check(Change change) {
        Map<String, Optional<PseudowireConfig>> affected = affectedBy(change);
        checkRenames(change);
        checkControlConnections(change, affected);
        Set<String> followers =
                services.check(change, affected.keySet(), name -> affected.getOrDefault(name, configOf(name)));
        lsps.check(
                change,
                name -> tunnelAfter(change, name),
                Stream.concat(tunnels.keySet().stream(), change.tunnels().keySet().stream()));
        Set<String> leaving = Stream.concat(
                        affected.keySet().stream()
                                .map(pseudowires::get)
                                .filter(Objects::nonNull)
                                .map(entry -> ownerOf(entry.config())),
                        change.lsps().keySet().stream().map(Inventory::ownerOf))
                .collect(Collectors.toSet());
        Map<String, String> claimed = new HashMap<>();
        for (PseudowireConfig config :
                affected.values().stream().flatMap(Optional::stream).toList()) {
            Optional<TunnelConfig> tunnel = tunnelAfter(change, config.tunnel());
            if (tunnel.filter(found -> found.transport() instanceof Transport.Mpls
                            == config.setup().isMpls())
                    .isEmpty()) {
                throw new IllegalArgumentException("pseudowire \"%s\": there is no %s tunnel \"%s\""
                        .formatted(config.name(), config.setup().isMpls() ? "MPLS" : "L2TPv3", config.tunnel()));
            }
            claims(config, tunnel.orElseThrow(), !followers.contains(config.name()))
                    .forEach(claim -> claim(claim, ownerOf(config), leaving, claimed));
        }
        change.lsps().values().stream()
                .flatMap(Optional::stream)
                .forEach(lsp -> claims(lsp).forEach(claim -> claim(claim, ownerOf(lsp.name()), leaving, claimed)));
    }

    private void checkRenames(Change change) {
        Set<String> seen = new HashSet<>();
        change.formerNames().forEach((name, former) -> {
            if (!pseudowires.containsKey(former)) {
                throw new IllegalArgumentException("there is no pseudowire \"%s\" to rename".formatted(former));
            } else if (!seen.add(former)
                    || change.pseudowires().getOrDefault(name, Optional.empty()).isEmpty()) {
                throw new IllegalArgumentException(
                        "pseudowire \"%s\" is renamed twice, or renamed and removed".formatted(former));
            }
        });
    }

    private void claim(String claim, String claimant, Set<String> leaving, Map<String, String> claimed) {
        String owner = owners.get(claim);
        String rival = owner == null || leaving.contains(owner) ? claimed.put(claim, claimant) : owner;
        if (rival != null) {
            throw new IllegalArgumentException("%s: %s belongs to %s".formatted(claimant, claim, rival));
        }
    }

    private Optional<TunnelConfig> tunnelAfter(Change change, String name) {
        return change.tunnels()
                .getOrDefault(name, Optional.ofNullable(tunnels.get(name)).map(Tunnel::config));
    }

    /** Enters an LSP or, with none, removes it. */
    void putLsp(String name, Optional<LspInventory.Entry> next) {
        lsps.find(name).ifPresent(old -> claims(old.config()).forEach(claim -> owners.remove(claim, ownerOf(name))));
        lsps.put(name, next);
        next.ifPresent(entry -> claims(entry.config()).forEach(claim -> owners.put(claim, ownerOf(name))));
    }

    private static String ownerOf(PseudowireConfig config) {
        return "pseudowire \"" + config.name() + "\"";
    }

    private static String ownerOf(String lsp) {
        return "LSP \"" + lsp + "\"";
    }

    private static List<String> claims(LspConfig lsp) {
        return Stream.concat(
                        lsp.legs().stream()
                                .flatMap(leg -> leg.inLabel().stream().mapToObj(label -> "label " + label)),
                        Stream.of("the identifier " + lsp.id()))
                .toList();
    }

    /** Two tunnels between one socket and one peer could not tell whose a new control connection is. */
    private void checkControlConnections(Change change, Map<String, Optional<PseudowireConfig>> affected) {
        Set<String> signalled = affected.values().stream()
                .flatMap(Optional::stream)
                .filter(config -> config.setup() instanceof Setup.L2tp)
                .map(PseudowireConfig::tunnel)
                .collect(Collectors.toSet());
        if (signalled.isEmpty() && change.tunnels().isEmpty()) {
            return;
        }
        Map<String, TunnelConfig> after = new TreeMap<>();
        tunnels.forEach((name, tunnel) -> after.put(name, tunnel.config()));
        change.tunnels().forEach((name, next) -> after.compute(name, (_, _) -> next.orElse(null)));
        Map<List<Object>, String> byEnds = new HashMap<>();
        for (TunnelConfig tunnel : after.values()) {
            boolean signals = signalled.contains(tunnel.name())
                    || (!(tunnel.transport() instanceof Transport.Mpls)
                            && ridersOf(tunnel.name()).stream()
                                    .anyMatch(rider -> !affected.containsKey(rider)
                                            && requireNonNull(pseudowires.get(rider))
                                                            .config()
                                                            .setup()
                                                    instanceof Setup.L2tp));
            String rival = signals
                    ? byEnds.put(List.of(EndpointKey.keysOf(tunnel).getFirst(), tunnel.remoteAddress()), tunnel.name())
                    : null;
            if (rival != null) {
                throw new IllegalArgumentException(
                        "the tunnels \"%s\" and \"%s\" have the same ends, so only one can signal"
                                .formatted(rival, tunnel.name()));
            }
        }
    }

    /** The circuit of a redundancy group is claimed by its first member alone. */
    private static List<String> claims(PseudowireConfig config, TunnelConfig tunnel, boolean withCircuit) {
        String peer = " towards " + tunnel.remoteAddress().getHostAddress();
        String inbound = switch (config.setup()) {
            case Setup.Fixed numbers ->
                (numbers.isMpls() ? "label " : "session ID ") + Integer.toUnsignedString(numbers.inbound());
            case Setup.Ldp signalled ->
                signalled.names().map(names -> "the FEC " + names).orElse("LDP's PW ID " + config.pwId()) + peer;
            case Setup.L2tp _ -> "L2TP's PW ID " + config.pwId() + peer;
        };
        return config.circuit()
                .filter(_ -> withCircuit)
                .map(circuit -> List.of(inbound, circuit.describe(config.outerVlan())))
                .orElse(List.of(inbound));
    }
}
