package io.vccvd.agent.history;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.PseudowireStatus;
import java.util.Set;

/** Hears the event route and the alarms, on their threads, and only puts what it hears on the history's queue. */
public final class Recorder implements EventRoute.Listener {
    private static final Set<Alarms.Type> OF_PSEUDOWIRES = Set.of(
            Alarms.Type.PSEUDOWIRE_DOWN,
            Alarms.Type.CIRCUIT_DOWN,
            Alarms.Type.REMOTE_CIRCUIT_DOWN,
            Alarms.Type.CROSS_CONNECTED,
            Alarms.Type.DELAY_EXCEEDED,
            Alarms.Type.LOSS_EXCEEDED,
            Alarms.Type.MEASUREMENT_FAILING,
            Alarms.Type.CORE_MTU_TOO_SMALL,
            Alarms.Type.FLAPPING);

    private final History history;

    public Recorder(History history) {
        this.history = history;
    }

    @Override
    public void configured(ManagedPseudowire pseudowire, PseudowireStatus status) {
        Services.Seen seen = seen(pseudowire, status);
        history.hear((services, now) -> services.configured(pseudowire, seen, now));
    }

    @Override
    public void renamed(ManagedPseudowire pseudowire, String oldName) {
        configured(pseudowire, pseudowire.status());
    }

    @Override
    public void happened(ManagedPseudowire pseudowire, Event event) {
        if (event instanceof Event.StatusChanged || event instanceof Event.FaultsChanged) {
            Services.Seen seen = seen(pseudowire, event.status());
            // An event that is heard late must not be dated after a later going up or down, which it would hold back.
            long latest = pseudowire.status().changedAt();
            boolean overtaken = latest - seen.changedAt() > 0;
            history.hear(
                    (services, now) -> services.seen(pseudowire, seen, overtaken && latest - now < 0 ? latest : now));
        }
    }

    @Override
    public void shelved(ManagedPseudowire pseudowire, boolean shelved) {
        history.hear((services, now) -> services.shelved(pseudowire, shelved, now));
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        history.hear((services, now) -> services.deleted(pseudowire, now));
    }

    public void alarmChanged(Alarms.Alarm alarm) {
        history.hear((services, now) -> services.alarm(alarm, OF_PSEUDOWIRES.contains(alarm.type()), now));
    }

    private static Services.Seen seen(ManagedPseudowire pseudowire, PseudowireStatus status) {
        return new Services.Seen(
                new Owner(
                        pseudowire.name(), pseudowire.ifIndex(), status.config().pwId()),
                State.of(status.downReason())
                        .with(State.CIRCUIT_DOWN, status.localFaults().inCircuit())
                        .with(State.REMOTE_CIRCUIT_DOWN, status.remoteFaults().inCircuit()),
                status.isUp() ? "" : status.negotiation().detail(),
                status.changedAt());
    }
}
