package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.wire.Discard;
import java.util.List;
import java.util.Optional;

/** A switch with its two segments, from whose state its own follows. */
public record ManagedSwitch(String name, ManagedPseudowire a, ManagedPseudowire z) {
    public List<ManagedPseudowire> segments() {
        return List.of(a, z);
    }

    public ManagedPseudowire otherThan(ManagedPseudowire segment) {
        return segment.equals(a) ? z : a;
    }

    /** A multi-segment pseudowire is up only when all its segments are (RFC 6073 §7.2). */
    public boolean isUp() {
        return a.status().isUp() && z.status().isUp();
    }

    /** The segment to look at first. One whose peer has given a label is more likely to be only waiting for the other. */
    public Optional<ManagedPseudowire> downSegment() {
        List<ManagedPseudowire> down =
                segments().stream().filter(one -> !one.status().isUp()).toList();
        return down.stream()
                .filter(one -> !one.status().config().enabled())
                .findFirst()
                .or(() -> down.stream()
                        .filter(one -> one.status().outbound() == 0)
                        .findFirst())
                .or(() -> down.stream().findFirst());
    }

    /** Whether BFD and pings cross it, which they do between two MPLS segments. */
    public boolean carriesOam() {
        return segments().stream().allMatch(one -> one.status().config().setup().isMpls());
    }

    /** The packets that have run out of TTL here, since the segments' counters were cleared. */
    public long ttlExpired() {
        return a.count(Discard.TTL_EXPIRED) + z.count(Discard.TTL_EXPIRED);
    }
}
