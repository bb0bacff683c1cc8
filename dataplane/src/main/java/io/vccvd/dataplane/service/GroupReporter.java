package io.vccvd.dataplane.service;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.service.GroupStatus.Condition;
import io.vccvd.dataplane.service.GroupStatus.Switchover;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps a group's status for other threads, counts its switchovers, and raises its events. */
final class GroupReporter {
    private final Consumer<GroupEvent> events;
    private volatile @Nullable GroupStatus status;
    private @Nullable Member active;

    /** The member that is active, or that last was. */
    private @Nullable Member lastActive;

    private long switchovers;
    private Optional<Switchover> lastSwitchover = Optional.empty();

    GroupReporter(Consumer<GroupEvent> events) {
        this.events = events;
    }

    /** Any thread may ask. */
    GroupStatus status() {
        return requireNonNull(status, "the group has not been configured");
    }

    boolean isActive(Member member) {
        return member.equals(active);
    }

    /** Takes the group's present state. {@code cause} matters only if one member was active, and now it is not. */
    void report(
            GroupConfig config,
            @Nullable Member next,
            Condition condition,
            SwitchoverCause cause,
            List<GroupStatus.Member> members,
            long now) {
        Switchover switchover = (next == null ? active == null : isActive(next)) ? null : switchTo(next, cause, now);
        GroupStatus before = status;
        Condition was = before == null ? Condition.DOWN : before.condition();
        GroupStatus after = new GroupStatus(
                config,
                nameOf(next),
                condition,
                before == null || was != condition ? now : before.conditionSince(),
                switchovers,
                lastSwitchover,
                List.copyOf(members));
        status = after;
        if (switchover != null) {
            events.accept(new GroupEvent.Switched(after, switchover));
        }
        if (was != condition) {
            events.accept(new GroupEvent.ConditionChanged(after, was));
        }
    }

    private Switchover switchTo(@Nullable Member next, SwitchoverCause cause, long now) {
        SwitchoverCause why = cause;
        if (active == null) {
            why = lastActive == null ? SwitchoverCause.START : SwitchoverCause.RECOVERY;
        }
        Switchover switchover = new Switchover(nameOf(active), nameOf(next), why, now);
        if (next != null) {
            if (!next.equals(lastActive) && why != SwitchoverCause.START) {
                switchovers++;
                lastSwitchover = Optional.of(new Switchover(nameOf(lastActive), nameOf(next), why, now));
            }
            lastActive = next;
        }
        active = next;
        return switchover;
    }

    private static Optional<String> nameOf(@Nullable Member member) {
        return member == null ? Optional.empty() : Optional.of(member.name());
    }
}
