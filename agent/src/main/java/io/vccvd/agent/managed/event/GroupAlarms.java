package io.vccvd.agent.managed.event;

import static java.util.stream.Collectors.joining;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.pw.CircuitConfig;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.service.GroupStatus;
import io.vccvd.yang.data.DataError;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Keeps the alarms of redundancy groups true, those of their circuits included. It runs on the thread of the {@link EventRoute},
 * and judges by what holds now: a member's event comes before or after its group's, and neither alone has all the facts.
 */
public final class GroupAlarms implements EventRoute.Listener {
    private static final class Watch {
        /** While this is false, the members may only be coming up. */
        boolean started;

        Clock.Timer grace = () -> {};

        final Disagreement disagreement = new Disagreement();
    }

    private final EventRoute route;
    private final Alarms alarms;
    private final Clock clock;
    private final DownAlarms down;
    private final Map<ManagedGroup, Watch> watches = new HashMap<>();

    /** It runs only while there are groups. */
    private Clock.Timer sampling = () -> {};

    public GroupAlarms(EventRoute route, Alarms alarms, Clock clock) {
        this.route = route;
        this.alarms = alarms;
        this.clock = clock;
        down = new DownAlarms(alarms, Alarms.Type.GROUP_DOWN, clock);
    }

    @Override
    public void changed(ManagedGroup group, GroupStatus status) {
        follow(group);
    }

    @Override
    public void happened(ManagedPseudowire pseudowire, Event event) {
        if (event instanceof Event.StatusChanged || event instanceof Event.FaultsChanged) {
            pseudowire.group().ifPresent(this::follow);
        }
    }

    @Override
    public void damped(ManagedPseudowire pseudowire, boolean damped) {
        pseudowire.group().ifPresent(group -> alarms.reconsider(new Resource.Group(group)));
    }

    @Override
    public void deleted(ManagedGroup group) {
        Optional.ofNullable(watches.remove(group)).ifPresent(watch -> watch.grace.cancel());
        if (watches.isEmpty()) {
            sampling.cancel();
        }
        Resource resource = new Resource.Group(group);
        down.clear(resource, "deleted");
        Stream.of(
                        Alarms.Type.PROTECTION_LOST,
                        Alarms.Type.GROUP_MISMATCH,
                        Alarms.Type.CIRCUIT_DOWN,
                        Alarms.Type.REMOTE_CIRCUIT_DOWN)
                .forEach(type -> alarms.set(type, resource, Alarms.Severity.CLEARED, "deleted"));
        alarms.reconsider(resource);
    }

    private void follow(ManagedGroup group) {
        if (!group.isRunning()) {
            return;
        }
        Watch watch = watches.computeIfAbsent(group, this::watch);
        GroupStatus status = group.status();
        watch.started |= status.condition() == GroupStatus.Condition.PROTECTED;
        Resource resource = new Resource.Group(group);
        down.set(resource, group.downReason(status));
        followProtection(group, status, watch.started);
        Optional<PseudowireConfig> enabled = group.members(status).stream()
                .map(member -> member.pseudowire().status().config())
                .filter(PseudowireConfig::enabled)
                .findFirst();
        alarms.set(
                Alarms.Type.CIRCUIT_DOWN,
                resource,
                enabled.isPresent() && group.isCircuitDown(status) ? Alarms.Severity.MAJOR : Alarms.Severity.CLEARED,
                enabled.flatMap(PseudowireConfig::circuit)
                        .map(CircuitConfig::interfaceName)
                        .orElse(""));
        alarms.set(
                Alarms.Type.REMOTE_CIRCUIT_DOWN,
                resource,
                group.isRemoteCircuitDown(status) ? Alarms.Severity.MINOR : Alarms.Severity.CLEARED,
                group.active(status)
                        .map(active -> CanonicalForm.of(active.status().tunnel().remoteAddress()))
                        .orElse(""));
        // Which shelves cover a group's alarm depends on which of its members are at fault.
        alarms.reconsider(resource);
    }

    private void followAgreement(ManagedGroup group, Watch watch) {
        if (group.isRunning()) {
            Optional<String> fault =
                    watch.disagreement.judge(Disagreement.Sample.of(group, group.status()), clock.nanos());
            alarms.set(
                    Alarms.Type.GROUP_MISMATCH,
                    new Resource.Group(group),
                    fault.isPresent() ? Alarms.Severity.MAJOR : Alarms.Severity.CLEARED,
                    fault.orElse("no longer seen"));
        }
    }

    private Watch watch(ManagedGroup group) {
        if (watches.isEmpty()) {
            sampling = clock.every(
                    Disagreement.PERIOD,
                    Disagreement.PERIOD,
                    () -> route.execute(() -> watches.forEach(this::followAgreement)));
        }
        Watch watch = new Watch();
        watch.grace = clock.after(
                DownAlarms.GRACE,
                () -> route.execute(() -> {
                    watch.started = true;
                    follow(group);
                }));
        return watch;
    }

    /** A group of one member has no protection to lose. */
    private void followProtection(ManagedGroup group, GroupStatus status, boolean started) {
        Resource resource = new Resource.Group(group);
        List<PseudowireStatus> others = group.members(status).stream()
                .filter(member -> member.role() != ManagedGroup.Role.ACTIVE)
                .map(member -> member.pseudowire().status())
                .toList();
        if (status.condition() != GroupStatus.Condition.UNPROTECTED
                || status.members().size() == 1) {
            alarms.set(
                    Alarms.Type.PROTECTION_LOST,
                    resource,
                    Alarms.Severity.CLEARED,
                    "the group is " + CanonicalForm.of(status.condition()));
            return;
        }
        boolean failed = started && others.stream().anyMatch(other -> !isShutDown(other));
        alarms.set(
                Alarms.Type.PROTECTION_LOST,
                resource,
                failed ? Alarms.Severity.MINOR : Alarms.Severity.WARNING,
                "not usable: "
                        + others.stream()
                                .map(other -> DataError.quote(other.config().name()))
                                .collect(joining(", ")));
    }

    private static boolean isShutDown(PseudowireStatus member) {
        return member.downReason()
                .filter(
                        Set.of(DownReason.ADMIN_DOWN, DownReason.BFD_ADMIN_DOWN, DownReason.REMOTE_ADMIN_DOWN)
                                ::contains)
                .isPresent();
    }
}
