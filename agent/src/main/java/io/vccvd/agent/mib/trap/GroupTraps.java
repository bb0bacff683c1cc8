package io.vccvd.agent.mib.trap;

import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.Silences;
import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.agent.mib.RedundancyMib;
import io.vccvd.agent.snmp.notify.Lane;
import io.vccvd.agent.snmp.notify.Subject;
import io.vccvd.agent.snmp.notify.Told;
import io.vccvd.agent.snmp.notify.Word;
import io.vccvd.dataplane.service.GroupStatus;
import io.vccvd.mibs.VccvdMib;
import java.util.List;
import java.util.stream.Stream;

/** vccvdSwitchover. When many groups switch at once, the rate delays each group's latest, and does not lose it. */
public final class GroupTraps implements EventRoute.Listener {
    private final Lane lane;
    private final Told told;
    private final Silences silences;

    public GroupTraps(Lane lane, Told told, Silences silences) {
        this.lane = lane;
        this.told = told;
        this.silences = silences;
    }

    /** Planned work on a member moves frames off it and back, so a shelf on either member explains the move. */
    @Override
    public void switched(ManagedGroup group, GroupStatus status) {
        GroupStatus.Switchover move = status.lastSwitchover().orElseThrow();
        List<String> ends =
                Stream.concat(move.from().stream(), move.to().stream()).toList();
        long index = group.index();
        if (group.pseudowires().stream()
                .noneMatch(member -> ends.contains(member.name()) && silences.isShelved(member))) {
            lane.tell(new Word(
                    subjectOf(group), false, VccvdMib.SWITCHOVER, () -> RedundancyMib.aboutSwitchover(index, status)));
        }
    }

    @Override
    public void deleted(ManagedGroup group) {
        told.forget(subjectOf(group));
    }

    private static Subject subjectOf(ManagedGroup group) {
        return Subject.row("switchover", group.index());
    }
}
