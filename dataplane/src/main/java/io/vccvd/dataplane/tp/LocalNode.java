package io.vccvd.dataplane.tp;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.ping.FecTable;
import io.vccvd.dataplane.wire.NodeId;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** This node as its OAM sees it: its identifier, its settings, and its LSPs by their names. */
final class LocalNode {
    private final Map<LspId, Side> byInbound = new HashMap<>();
    private final FecTable fecs = new FecTable();
    private @Nullable MplsTpConfig config;

    boolean isConfigured() {
        return config != null;
    }

    boolean verifies() {
        return config != null && config.verifies();
    }

    void configure(@Nullable MplsTpConfig next) {
        config = next;
    }

    MplsTpConfig config() {
        return requireNonNull(config, "MPLS-TP has not been configured");
    }

    NodeId id() {
        return config().node();
    }

    void add(Side side) {
        byInbound.put(side.inbound(), side);
        fecs.add(side.inbound().fec());
    }

    /** Within one change, another LSP may already have taken the name over. */
    void remove(Side side) {
        byInbound.remove(side.inbound(), side);
        fecs.remove(side.inbound().fec());
    }

    boolean hasLsps() {
        return !byInbound.isEmpty();
    }

    /** The side on which an LSP's traffic in one direction should arrive. */
    Optional<Side> sideOf(LspId inbound) {
        return Optional.ofNullable(byInbound.get(inbound));
    }

    /** A live view of the names of its LSPs, as an LSP ping gives them. */
    FecTable fecs() {
        return fecs;
    }
}
