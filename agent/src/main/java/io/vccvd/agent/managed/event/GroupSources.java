package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.state.Groups;
import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.dataplane.service.GroupEvent;
import io.vccvd.dataplane.service.GroupStatus;

/** Puts what the engine and the commits do to redundancy groups on the {@link EventRoute}. Nothing here waits. */
public record GroupSources(EventRoute route, Groups groups) implements Groups.Listener {
    /** It is called on the engine's thread. What happens before a new group is published is in its first status. */
    public void happened(GroupEvent event) {
        GroupStatus status = event.status();
        groups.named(status.config().name()).ifPresent(group -> {
            if (group.noteSwitchovers(status)) {
                route.offer(new ManagedEvent.GroupSwitched(group, status));
            }
            route.offer(new ManagedEvent.GroupChanged(group, status));
        });
    }

    @Override
    public void configured(ManagedGroup group) {
        route.offer(new ManagedEvent.GroupConfigured(group, group.status()));
    }

    @Override
    public void deleted(ManagedGroup group) {
        route.offer(new ManagedEvent.GroupDeleted(group));
    }
}
