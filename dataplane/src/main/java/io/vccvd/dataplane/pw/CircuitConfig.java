package io.vccvd.dataplane.pw;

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
}
