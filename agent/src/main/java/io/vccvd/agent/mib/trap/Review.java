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
 * event told of a change: the agent was stopped, a notification was switched off, a BFD session was replaced, or a
 * shelf or damping held the news back.
 */
public final class Review implements EventRoute.Listener {
    /** Sends whatever notifications make the targets' picture true again. It is called on the event route's thread. */
    public interface Check {
        default void review(ManagedPseudowire pseudowire, PseudowireStatus status) {}

        /** Sees to it that the next review tells again of each fault of a pseudowire that targets were told of. */
        default void repeat(ManagedPseudowire pseudowire) {}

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
    public void shelved(ManagedPseudowire pseudowire, boolean shelved) {
        // A shelf lets through the end of a fault, which damping may have held back.
        catchUp(pseudowire, !shelved);
    }

    @Override
    public void damped(ManagedPseudowire pseudowire, boolean damped) {
        if (!damped) {
            catchUp(pseudowire, true);
        }
    }

    /** Tells what a silence has held back, without waiting for the next review. */
    private void catchUp(ManagedPseudowire pseudowire, boolean repeat) {
        PseudowireStatus status = pseudowire.status();
        for (Check check : checks) {
            if (repeat && status.config().enabled()) {
                check.repeat(pseudowire);
            }
            check.review(pseudowire, status);
        }
    }

    @Override
    public void shelvesChanged() {
        stir();
    }

    @Override
    public void configured(ManagedPseudowire pseudowire, PseudowireStatus status) {
        stir();
    }
}
