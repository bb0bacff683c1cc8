package io.vccvd.agent.view;

import java.util.Optional;

/** The attachment circuit of an entry, in words. */
final class CircuitText {
    static final String VLAN = "attachment-circuit/vlan-id";
    static final String OUTER_VLAN = "attachment-circuit/outer-vlan-id";

    private CircuitText() {}

    /** "10" for an 802.1Q tag, "100.10" for two tags, and "100.*" for an 802.1ad tag alone. */
    static Optional<String> vlans(Entry owner) {
        Optional<String> inner = owner.optional(VLAN);
        return owner.optional(OUTER_VLAN)
                .map(outer -> outer + "." + inner.orElse("*"))
                .or(() -> inner);
    }
}
