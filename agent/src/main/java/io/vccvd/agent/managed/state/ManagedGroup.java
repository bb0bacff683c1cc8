package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.service.GroupConfig;
import io.vccvd.dataplane.service.GroupStatus;
import io.vccvd.dataplane.service.RedundancyGroup;
import io.vccvd.yang.data.DataError;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A redundancy group with its number and its members. */
public final class ManagedGroup {
    /** What a member does for its group. In the order of the MIB's numbers, from 1. */
    public enum Role {
        ACTIVE,
        STANDBY,
        UNUSABLE
    }

    /** A member at one moment. */
    public record Member(ManagedPseudowire pseudowire, long precedence, Role role, GroupStatus.Member status) {}

    private final String name;
    private final long index;
    private final RedundancyGroup group;
    private volatile List<ManagedPseudowire> pseudowires = List.of();
    private volatile boolean running;

    /** Read and written only on the engine's thread. */
    private long switchoversHeard;

    ManagedGroup(String name, long index, RedundancyGroup group) {
        this.name = name;
        this.index = index;
        this.group = group;
    }

    public String name() {
        return name;
    }

    /** Its vccvdRedundancyIndex. */
    public long index() {
        return index;
    }

    /** False before the commit that creates it has been applied, when it has no status yet, and once it is deleted. */
    public boolean isRunning() {
        return running;
    }

    void setRunning(boolean now) {
        running = now;
    }

    public RedundancyGroup group() {
        return group;
    }

    public GroupStatus status() {
        return group.status();
    }

    /** In the order of their precedence. */
    public List<ManagedPseudowire> pseudowires() {
        return pseudowires;
    }

    void setPseudowires(List<ManagedPseudowire> next) {
        pseudowires = next;
    }

    /** Says whether a status counts a switchover that no earlier one did. It is for the engine's thread. */
    public boolean noteSwitchovers(GroupStatus status) {
        boolean more = status.switchovers() > switchoversHeard;
        switchoversHeard = status.switchovers();
        return more;
    }

    /** The members that a status names. While a commit adds or renames one, that one is left out. */
    public List<Member> members(GroupStatus status) {
        List<Member> members = new ArrayList<>();
        for (GroupStatus.Member member : status.members()) {
            Role role = status.active().equals(Optional.of(member.pseudowire()))
                    ? Role.ACTIVE
                    : member.usable() ? Role.STANDBY : Role.UNUSABLE;
            long precedence = status.config().members().stream()
                    .filter(configured -> configured.pseudowire().equals(member.pseudowire()))
                    .mapToLong(GroupConfig.Member::precedence)
                    .sum();
            pseudowires.stream()
                    .filter(pseudowire ->
                            pseudowire.isPublished() && pseudowire.name().equals(member.pseudowire()))
                    .forEach(pseudowire -> members.add(new Member(pseudowire, precedence, role, member)));
        }
        return members;
    }

    public Optional<ManagedPseudowire> active(GroupStatus status) {
        return members(status).stream()
                .filter(member -> member.role() == Role.ACTIVE)
                .map(Member::pseudowire)
                .findAny();
    }

    public static boolean isUp(GroupStatus status) {
        return status.condition() == GroupStatus.Condition.PROTECTED
                || status.condition() == GroupStatus.Condition.UNPROTECTED;
    }

    /** Why no member is active. A failure says more than what an operator at either end has shut down. */
    public Optional<DownReason> downReason(GroupStatus status) {
        if (isUp(status)) {
            return Optional.empty();
        }
        boolean standby = status.condition() == GroupStatus.Condition.STANDBY;
        return Stream.concat(
                        Stream.of(DownReason.REMOTE_STANDBY).filter(_ -> standby),
                        members(status).stream()
                                .filter(member -> !member.status().usable())
                                .flatMap(member -> member.pseudowire().lastDownReason().stream()))
                .min(Comparator.comparing(ManagedGroup::rank))
                .or(() -> Optional.of(DownReason.REMOTE_FAULT));
    }

    private static int rank(DownReason reason) {
        return switch (reason) {
            case ADMIN_DOWN, BFD_ADMIN_DOWN -> 3;
            case REMOTE_ADMIN_DOWN, REMOTE_STANDBY -> 2;
            case BFD_NOT_ESTABLISHED -> 1;
            default -> 0;
        };
    }

    /** Empty if it has none. Every member has the group's circuit. */
    public Optional<PseudowireStatus.CircuitStatus> circuit(GroupStatus status) {
        return members(status).stream()
                .flatMap(member -> member.pseudowire().status().circuit().stream())
                .findFirst();
    }

    public boolean isCircuitDown(GroupStatus status) {
        return circuit(status).filter(circuit -> !circuit.state().up()).isPresent();
    }

    /** Whether the peer at the end of the active member signals a fault of its circuit. */
    public boolean isRemoteCircuitDown(GroupStatus status) {
        return active(status)
                .filter(active -> active.status().remoteFaults().inCircuit())
                .isPresent();
    }

    /** A switchover, in words for an operator. */
    public static String describe(GroupStatus.Switchover move) {
        return "from %s to %s: %s"
                .formatted(
                        move.from().map(DataError::quote).orElse("none"),
                        move.to().map(DataError::quote).orElse("none"),
                        CanonicalForm.of(move.cause()));
    }
}
