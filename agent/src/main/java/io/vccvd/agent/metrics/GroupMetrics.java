package io.vccvd.agent.metrics;

import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.vccvd.agent.history.Tally;
import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.service.GroupStatus;
import java.io.IOException;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.Stream;

/** The series of redundancy groups. */
final class GroupMetrics {
    private static final String GROUP = "group";

    private record Day(ManagedGroup group, Tally tally) {}

    private GroupMetrics() {}

    /** Those whose number does not grow with the configuration. */
    static Stream<MetricSnapshot> totals(ManagedObjects objects) {
        Collection<ManagedGroup> all = objects.groups().byIndex().values();
        return Stream.of(
                new Family("vccvd_groups", "Redundancy groups, by condition.")
                        .of(Sample.census(
                                "condition",
                                List.of(GroupStatus.Condition.values()),
                                all.stream().map(group -> group.status().condition()))),
                new Family("vccvd_group_members_down", "The part of vccvd_pseudowires_down that are members of groups.")
                        .of(Sample.census(
                                "reason",
                                List.copyOf(EnumSet.complementOf(EnumSet.of(DownReason.LSP_INCOMPLETE))),
                                objects.pseudowires().byIndex().values().stream()
                                        .filter(one -> one.group().isPresent()
                                                && !objects.silences().isShelved(one))
                                        .flatMap(one -> one.status().downReason().stream()))));
    }

    static void writeEach(Batches out, ManagedObjects objects) throws IOException {
        List<ManagedGroup> all = List.copyOf(objects.groups().byIndex().values());
        out.write(
                new Family("vccvd_group_up", "Whether a member of a redundancy group is active."),
                all,
                one -> sample(one, ManagedGroup.isUp(one.status()) ? 1 : 0));
        out.write(
                new Family("vccvd_group_protected", "Whether another member could take over."),
                all,
                one -> sample(one, one.status().condition() == GroupStatus.Condition.PROTECTED ? 1 : 0));
        out.write(
                new Family("vccvd_group_switchovers_total", "How often its frames have moved to another member."),
                all,
                one -> sample(one, one.status().switchovers()));
        out.write(
                new Family("vccvd_group_member_active", "Whether a member carries its group's frames."),
                all,
                one -> one.members(one.status()).stream()
                        .map(member -> Sample.of(
                                member.role() == ManagedGroup.Role.ACTIVE ? 1 : 0,
                                GROUP,
                                one.name(),
                                "pseudowire",
                                member.status().pseudowire())));
        List<Day> days = all.stream()
                .flatMap(one -> objects.history().lastDayOf(one).map(tally -> new Day(one, tally)).stream())
                .toList();
        out.write(
                new Family(
                        "vccvd_group_availability_ratio",
                        "Its time up, of its time up and down, in the last 24 hours. Planned time is in neither."),
                days.stream()
                        .filter(day -> day.tally().up() + day.tally().down() > 0)
                        .toList(),
                day -> sample(
                        day.group(),
                        (double) day.tally().up()
                                / (day.tally().up() + day.tally().down())));
        out.write(
                new Family("vccvd_group_recent_down_seconds", "Its unplanned time down in the last 24 hours."),
                days,
                day -> sample(day.group(), day.tally().down() / 1e3));
        out.write(
                new Family("vccvd_group_recent_outages", "Its outages in the last 24 hours."),
                days,
                day -> sample(day.group(), day.tally().outages()));
    }

    private static Stream<Sample> sample(ManagedGroup group, Number value) {
        return Stream.of(Sample.of(value, GROUP, group.name()));
    }
}
