package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.tp.Lsp;
import io.vccvd.dataplane.tp.LspConfig;
import io.vccvd.dataplane.tp.MplsTpConfig;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** The LSPs that the engine has been told to run, as its callers see them. Only the holder of its lock changes them. */
final class LspInventory {
    record Entry(LspConfig config, Lsp lsp) {}

    private final Map<String, Entry> entries = new ConcurrentHashMap<>();

    private Optional<MplsTpConfig> node = Optional.empty();

    /** Any thread may ask. */
    Optional<Entry> find(String name) {
        return Optional.ofNullable(entries.get(name));
    }

    Set<String> names() {
        return entries.keySet();
    }

    /** Enters an LSP or, with none, removes it. */
    void put(String name, Optional<Entry> next) {
        entries.compute(name, (_, _) -> next.orElse(null));
    }

    void setNode(Optional<MplsTpConfig> next) {
        node = next;
    }

    /** The LSPs that a change touches, with their configurations after it: those it names, and those it moves. */
    Map<String, Optional<LspConfig>> affectedBy(Change change) {
        Map<String, Optional<LspConfig>> affected = new LinkedHashMap<>(change.lsps());
        boolean renamed = !nodeAfter(change).map(MplsTpConfig::node).equals(node.map(MplsTpConfig::node));
        if (renamed || !change.tunnels().isEmpty()) {
            entries.forEach((name, entry) -> {
                if (renamed
                        || entry.config().legs().stream()
                                .anyMatch(leg -> change.tunnels().containsKey(leg.tunnel()))) {
                    affected.putIfAbsent(name, Optional.of(entry.config()));
                }
            });
        }
        return affected;
    }

    /** Refuses a change that would leave an LSP without its tunnels, or a tunnel without its LSP. */
    void check(Change change, Function<String, Optional<TunnelConfig>> tunnelAfter, Stream<String> tunnels) {
        Map<String, Optional<LspConfig>> affected = affectedBy(change);
        for (LspConfig lsp :
                affected.values().stream().flatMap(Optional::stream).toList()) {
            if (nodeAfter(change).isEmpty()) {
                throw new IllegalArgumentException(
                        "LSP \"%s\": the node has no MPLS-TP identifier".formatted(lsp.name()));
            }
            for (LspConfig.Leg leg : lsp.legs()) {
                if (tunnelAfter
                        .apply(leg.tunnel())
                        .filter(TunnelConfig::isMplsLink)
                        .isEmpty()) {
                    throw new IllegalArgumentException(
                            "LSP \"%s\": there is no tunnel \"%s\" of MPLS in UDP or on Ethernet"
                                    .formatted(lsp.name(), leg.tunnel()));
                }
            }
        }
        (affected.isEmpty() ? change.tunnels().keySet().stream() : tunnels)
                .map(tunnelAfter)
                .flatMap(Optional::stream)
                .forEach(tunnel -> {
                    if (tunnel.transport() instanceof Transport.MplsTp(String name)
                            && affected.getOrDefault(
                                            name,
                                            Optional.ofNullable(entries.get(name))
                                                    .map(Entry::config))
                                    .filter(lsp -> lsp.roleOf(nodeAfter(change)
                                                    .orElseThrow()
                                                    .node())
                                            != LspConfig.Role.TRANSIT)
                                    .isEmpty()) {
                        throw new IllegalArgumentException(
                                "tunnel \"%s\": no LSP \"%s\" ends here".formatted(tunnel.name(), name));
                    }
                });
    }

    private Optional<MplsTpConfig> nodeAfter(Change change) {
        return change.changesMplsTp() ? change.mplsTp() : node;
    }
}
