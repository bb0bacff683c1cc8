package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.pw.Negotiation;
import io.vccvd.dataplane.service.GroupStatus;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.yang.data.DataError;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds that the two ends of one group have settled on different members (RFC 6718 §4.2). Neither the peer's standby bits nor
 * dropped frames raise an event, so it is given a sample in each {@link #PERIOD}.
 */
final class Disagreement {
    static final Duration PERIOD = Duration.ofSeconds(5);

    /** Longer than any switchover, and than the 17.5 s for which a standby bit outlives lost status messages. */
    static final Duration HOLD = Duration.ofSeconds(20);

    /**
     * A group that has an active member, at one moment.
     *
     * @param standbyAtPeer whether the peer says that it holds the active member in standby
     * @param taken the frames that the active member has ever taken from the peer
     * @param strays the frames that the other members have ever dropped as not forwarding
     */
    record Sample(String active, long switchovers, boolean standbyAtPeer, long taken, long strays) {
        static Optional<Sample> of(ManagedGroup group, GroupStatus status) {
            long strays = 0;
            ManagedGroup.Member active = null;
            for (ManagedGroup.Member member : group.members(status)) {
                if (member.role() == ManagedGroup.Role.ACTIVE) {
                    active = member;
                } else {
                    strays += counters(member).get(Discard.NOT_FORWARDING);
                }
            }
            return active == null
                    ? Optional.empty()
                    : Optional.of(new Sample(
                            active.status().pseudowire(),
                            status.switchovers(),
                            active.status().remoteStandby() && !isStale(active.pseudowire()),
                            counters(active).get(Counter.PACKETS_IN),
                            strays));
        }

        /** The engine's own, which an operator cannot clear. */
        private static Counters counters(ManagedGroup.Member member) {
            return member.pseudowire().pseudowire().counters();
        }

        /** While the peer's LDP restarts, its bits are those from before. */
        private static boolean isStale(ManagedPseudowire member) {
            Negotiation negotiation = member.status().negotiation();
            return negotiation.terms().isPresent() && !negotiation.detail().isEmpty();
        }
    }

    private static final long NEVER = Long.MAX_VALUE;

    private @Nullable Sample last;
    private long standbySince = NEVER;
    private long firstStrayAt = NEVER;
    private long lastStrayAt;

    /**
     * Says how the ends are known to differ, if they are. Frames on the active member prove that they do not. Stray frames count
     * only if they go on for the hold time, since a switchover leaves a few; silence after that proves no repair.
     */
    Optional<String> judge(Optional<Sample> sample, long now) {
        Sample before = last;
        Sample after = sample.orElse(null);
        last = after;
        if (before == null
                || after == null
                || !before.active().equals(after.active())
                || before.switchovers() != after.switchovers()
                || before.taken() != after.taken()) {
            standbySince = NEVER;
            firstStrayAt = NEVER;
            return Optional.empty();
        }
        if (standbySince != NEVER && !after.standbyAtPeer()) {
            // The peer says that it has come over, so its stray frames are of the past.
            standbySince = NEVER;
            firstStrayAt = NEVER;
            return Optional.empty();
        }
        standbySince = after.standbyAtPeer() ? Math.min(standbySince, now) : NEVER;
        if (after.strays() > before.strays()) {
            firstStrayAt = Math.min(firstStrayAt, now);
            lastStrayAt = now;
        }
        String active = DataError.quote(after.active());
        if (isHeld(standbySince, now)) {
            return Optional.of("the peer holds the active member " + active + " in standby: make one end the slave");
        }
        return isHeld(firstStrayAt, lastStrayAt)
                ? Optional.of("the peer sends on another member than " + active + ": compare the precedences and modes")
                : Optional.empty();
    }

    private static boolean isHeld(long from, long to) {
        return from != NEVER && to - from >= HOLD.toNanos();
    }
}
