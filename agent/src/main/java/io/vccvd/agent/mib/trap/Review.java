package io.vccvd.agent.mib.trap;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.snmp.notify.Told;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.PseudowireStatus;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Now and then, has each kind of trap compare what holds with what targets were last told, and correct that. The two differ when no
 * event told of a change: the agent was stopped, a notification was switched off, or a BFD session was replaced.
 */
public final class Review implements EventRoute.Listener {
    /** Sends whatever notifications make the targets' picture true again. It is called on the event route's thread. */
    public interface Check {
        default void review(ManagedPseudowire pseudowire, PseudowireStatus status) {}

        /** Reviews what is not a pseudowire. */
        default void review() {}
    }

    /** The time after a start that pseudowires, LSPs and peers have to come up before they are told as down. */
    static final Duration GRACE = Duration.ofSeconds(30);

    static final Duration PERIOD = Duration.ofSeconds(10);

    private final ManagedObjects objects;
    private final Told told;
    private final List<Check> checks;

    /** An idle agent does not go through its pseudowires. */
    private final AtomicBoolean stirred = new AtomicBoolean(true);

    public Review(ManagedObjects objects, Told told, List<Check> checks) {
        this.objects = objects;
        this.told = told;
        this.checks = checks;
    }

    /** Says that something has changed, so that the next review goes through the pseudowires. */
    public void stir() {
        stirred.set(true);
    }

    /** Called once the stored configuration is in effect, however long that took. */
    public void start() {
        objects.clock().every(GRACE, PERIOD, () -> objects.events().execute(this::run));
    }

    private void run() {
        if (stirred.getAndSet(false)) {
            for (ManagedPseudowire pseudowire : objects.pseudowires().byIndex().values()) {
                PseudowireStatus status = pseudowire.status();
                checks.forEach(check -> check.review(pseudowire, status));
            }
        }
        checks.forEach(Check::review);
        told.endRestart();
    }

    @Override
    public void happened(ManagedPseudowire pseudowire, Event event) {
        stir();
    }

    @Override
    public void configured(ManagedPseudowire pseudowire, PseudowireStatus status) {
        stir();
    }
}
