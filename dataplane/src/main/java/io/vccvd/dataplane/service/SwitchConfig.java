package io.vccvd.dataplane.service;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.pw.PseudowireConfig;
import java.util.List;

/**
 * A switching point (RFC 6073): it joins two pseudowires into one. Neither may have a circuit, both must be of one type, and
 * at least one must be MPLS. Two MPLS segments must agree on the control word.
 *
 * @param a the name of one segment
 * @param z the name of the other
 */
public record SwitchConfig(String name, String a, String z) implements ServiceConfig {
    public SwitchConfig {
        if (a.equals(z)) {
            throw new IllegalArgumentException("switch \"" + name + "\": a and z must be two pseudowires");
        }
    }

    @Override
    public List<String> pseudowires() {
        return List.of(a, z);
    }

    /** Refuses two segments that cannot carry each other's packets. */
    @Internal
    public void check(PseudowireConfig one, PseudowireConfig other) {
        boolean bothMpls = one.setup().isMpls() && other.setup().isMpls();
        boolean ethernet =
                one.pwType() == PseudowireConfig.ETHERNET || one.pwType() == PseudowireConfig.ETHERNET_TAGGED;
        require(one.circuit().isEmpty() && other.circuit().isEmpty(), "a segment has no circuit");
        require(one.pwType() == other.pwType(), "its segments must be of one type");
        require(one.setup().isMpls() || other.setup().isMpls(), "one segment at least must be MPLS");
        require(bothMpls || ethernet, "only Ethernet is switched between MPLS and L2TPv3");
        require(!bothMpls || one.controlWord() == other.controlWord(), "its segments must agree on the control word");
    }

    private void require(boolean condition, String rule) {
        if (!condition) {
            throw new IllegalArgumentException("switch \"" + name + "\": " + rule);
        }
    }
}
