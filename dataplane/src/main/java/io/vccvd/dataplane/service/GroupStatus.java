package io.vccvd.dataplane.service;

import java.util.List;
import java.util.Optional;

/**
 * A consistent snapshot of a redundancy group. Times are those of the engine's clock, {@link System#nanoTime}.
 *
 * @param active the name of the member that carries the frames
 * @param conditionSince when the condition last changed
 * @param switchovers how often frames have moved from one member to another, with or without an outage in between; moves
 *     while the members of a new group come up are not counted
 * @param lastSwitchover the last of those moves
 * @param members in the order of their precedence
 */
public record GroupStatus(
        GroupConfig config,
        Optional<String> active,
        Condition condition,
        long conditionSince,
        long switchovers,
        Optional<Switchover> lastSwitchover,
        List<Member> members) {
    /** How well the service is provided for. */
    public enum Condition {
        /** A member is active, and another could take over. */
        PROTECTED,
        /** A member is active, and no other is usable. */
        UNPROTECTED,
        /** Members are usable, but the peer holds them all in standby. */
        STANDBY,
        /** No member is usable. */
        DOWN
    }

    /** A change of the active member. {@code from} or {@code to} is empty where there was none, or is none. */
    public record Switchover(Optional<String> from, Optional<String> to, SwitchoverCause cause, long at) {}

    /**
     * One member.
     *
     * @param usable whether it is up, and its far circuit is not down while another member's is up
     * @param standby whether this end holds it in standby
     * @param remoteStandby whether the peer says that it does
     * @param hasStatusChannel whether the two ends can tell each other that
     */
    public record Member(
            String pseudowire, boolean usable, boolean standby, boolean remoteStandby, boolean hasStatusChannel) {}
}
