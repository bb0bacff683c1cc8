package io.vccvd.dataplane.tp;

import io.vccvd.dataplane.wire.NodeId;
import java.util.Optional;

/**
 * What the LSPs of a node share.
 *
 * @param mtu the size, labels included, past which route verification is dropped; traces are told it too
 * @param verifies whether the node takes part in route verification
 * @param channelType the associated channel type of route verification
 * @param key with one, every message of route verification must be authenticated
 */
public record MplsTpConfig(NodeId node, int mtu, boolean verifies, int channelType, Optional<String> key) {
    /** The first of the experimental channel types (RFC 5586 §10). */
    public static final int CHANNEL_TYPE = 32760;

    /** A node without route verification. */
    public MplsTpConfig(NodeId node) {
        this(node, 1500, false, CHANNEL_TYPE, Optional.empty());
    }

    /** Without the key. */
    @Override
    public String toString() {
        return "MPLS-TP node " + node;
    }
}
