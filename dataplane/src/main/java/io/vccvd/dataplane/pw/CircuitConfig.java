package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.forward.Tags;
import java.util.OptionalInt;

/**
 * A pseudowire's attachment circuit: an Ethernet interface, or one VLAN of it.
 *
 * @param tap whether the interface is a TAP that the engine creates
 */
public record CircuitConfig(String interfaceName, boolean tap, OptionalInt vlan) {
    public CircuitConfig {
        if (vlan.orElse(1) < 1 || vlan.orElse(1) > 4094) {
            throw new IllegalArgumentException("a VLAN ID is 1 to 4094");
        }
    }

    /** The {@link Tags} that choose the circuit, given the 802.1ad tag that is configured beside it. */
    @Internal
    public int tags(OptionalInt outerVlan) {
        return Tags.of(outerVlan.orElse(0), vlan.orElse(0));
    }

    /** The same in words: "10", "100.10", "100.*", or nothing. */
    @Internal
    public String tagsText(OptionalInt outerVlan) {
        return Tags.text(tags(outerVlan));
    }

    /** The interface and the tags, as in "eth1 VLAN 100.10". */
    @Internal
    public String describe(OptionalInt outerVlan) {
        String tags = tagsText(outerVlan);
        return tags.isEmpty() ? interfaceName : interfaceName + " VLAN " + tags;
    }
}
