package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.dataplane.service.GroupStatus;
import io.vccvd.yang.data.DataError;
import java.util.HashMap;
import java.util.Map;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** Turns what happens to redundancy groups into log lines and YANG notifications. */
public final class GroupEvents implements EventRoute.Listener {
    private static final Logger LOG = LogManager.getLogger(GroupEvents.class);

    private final EventStream stream;
    private final Map<ManagedGroup, GroupStatus.Condition> logged = new HashMap<>();

    public GroupEvents(EventStream stream) {
        this.stream = stream;
    }

    @Override
    public void changed(ManagedGroup group, GroupStatus status) {
        GroupStatus.Condition before = logged.put(group, status.condition());
        if (before != status.condition()) {
            boolean worse = before != null && status.condition().compareTo(before) > 0;
            LOG.log(
                    worse ? Level.WARN : Level.INFO,
                    "redundancy group {} is {}",
                    DataError.quote(group.name()),
                    CanonicalForm.of(status.condition()));
        }
    }

    @Override
    public void switched(ManagedGroup group, GroupStatus status) {
        GroupStatus.Switchover move = status.lastSwitchover().orElseThrow();
        LOG.warn("redundancy group {} switched over {}", DataError.quote(group.name()), ManagedGroup.describe(move));
        stream.publish(
                "redundancy-switchover",
                body -> body.set("group", group.name())
                        .set("from", move.from())
                        .set("to", move.to())
                        .set("cause", CanonicalForm.of(move.cause())));
    }

    @Override
    public void deleted(ManagedGroup group) {
        logged.remove(group);
    }
}
