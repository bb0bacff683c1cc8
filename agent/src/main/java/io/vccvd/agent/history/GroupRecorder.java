package io.vccvd.agent.history;

import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.Silences;
import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.service.GroupStatus;
import java.util.HashMap;
import java.util.Map;

/** Tells the history of redundancy groups, each as a service that is up while a member is active. It hears the event route. */
public final class GroupRecorder implements EventRoute.Listener {
    private final History history;
    private final Silences silences;

    /** Each group's status as last heard. The present one may be past a short outage whose events are still to come. */
    private final Map<ManagedGroup, GroupStatus> heard = new HashMap<>();

    public GroupRecorder(History history, Silences silences) {
        this.history = history;
        this.silences = silences;
    }

    @Override
    public void changed(ManagedGroup group, GroupStatus status) {
        heard.merge(group, status, (old, now) -> now.conditionSince() - old.conditionSince() >= 0 ? now : old);
        record(group);
    }

    @Override
    public void switched(ManagedGroup group, GroupStatus status) {
        GroupStatus.Switchover move = status.lastSwitchover().orElseThrow();
        history.hear((services, _) -> services.switched(group, ManagedGroup.describe(move), move.at()));
    }

    @Override
    public void happened(ManagedPseudowire pseudowire, Event event) {
        if (event instanceof Event.StatusChanged || event instanceof Event.FaultsChanged) {
            pseudowire.group().ifPresent(this::record);
        }
    }

    @Override
    public void shelved(ManagedPseudowire pseudowire, boolean shelved) {
        pseudowire.group().ifPresent(this::record);
    }

    @Override
    public void deleted(ManagedGroup group) {
        heard.remove(group);
        history.hear((services, now) -> services.deleted(group, now));
    }

    private void record(ManagedGroup group) {
        GroupStatus status = heard.get(group);
        if (status == null) {
            return;
        }
        Services.Seen seen = new Services.Seen(
                Owner.group(group.name(), group.index()),
                State.of(group.downReason(status))
                        .with(State.CIRCUIT_DOWN, group.isCircuitDown(status))
                        .with(State.REMOTE_CIRCUIT_DOWN, group.isRemoteCircuitDown(status)),
                "",
                status.conditionSince());
        boolean shelved = silences.isShelved(group);
        // An event that is heard late must not be dated after a later change of condition, which it would hold back.
        long latest = group.status().conditionSince();
        boolean overtaken = latest - seen.changedAt() > 0;
        history.hear((services, now) -> {
            long when = overtaken ? seen.changedAt() : now;
            services.seen(group, seen, when);
            services.shelved(group, shelved, when);
        });
    }
}
