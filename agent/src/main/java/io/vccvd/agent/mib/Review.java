package io.vccvd.agent.mib;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.snmp.Told;
import io.vccvd.agent.store.Participant;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.PseudowireStatus;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;

/**
 * Now and then, has the MIBs compare what holds with what targets were last told, and correct that. The two differ when no
 * event told of a change: the agent was stopped, a notification was switched off, or a BFD session was replaced.
 */
final class Review implements EventRoute.Listener {
    /** The time after a start that pseudowires, LSPs and peers have to come up before they are told as down. */
    static final Duration GRACE = Duration.ofSeconds(30);

    static final Duration PERIOD = Duration.ofSeconds(10);

    private final ManagedObjects objects;
    private final Told told;
    private final List<BiConsumer<ManagedPseudowire, PseudowireStatus>> ofPseudowires = new ArrayList<>();
    private final List<Runnable> ofOthers = new ArrayList<>();
    private final List<Runnable> ofTheRestart = new ArrayList<>();

    /** An idle agent does not go through its pseudowires. */
    private final AtomicBoolean stirred = new AtomicBoolean(true);

    Review(ManagedObjects objects, Told told) {
        this.objects = objects;
        this.told = told;
        objects.events().addListener(this);
        objects.datastore().enlist(Participant.observer(_ -> stirred.set(true)));
    }

    void ofEachPseudowire(BiConsumer<ManagedPseudowire, PseudowireStatus> check) {
        ofPseudowires.add(check);
    }

    void eachTime(Runnable check) {
        ofOthers.add(check);
    }

    void once(Runnable check) {
        ofTheRestart.add(check);
    }

    /** Called once the stored configuration is in effect, however long that took. */
    void start() {
        objects.clock().every(GRACE, PERIOD, () -> objects.events().execute(this::run));
    }

    private void run() {
        if (stirred.getAndSet(false)) {
            for (ManagedPseudowire pseudowire : objects.pseudowires().byIndex().values()) {
                PseudowireStatus status = pseudowire.status();
                ofPseudowires.forEach(check -> check.accept(pseudowire, status));
            }
        }
        ofOthers.forEach(Runnable::run);
        ofTheRestart.forEach(Runnable::run);
        ofTheRestart.clear();
        told.endRestart();
    }

    @Override
    public void happened(ManagedPseudowire pseudowire, Event event) {
        stirred.set(true);
    }

    @Override
    public void configured(ManagedPseudowire pseudowire, PseudowireStatus status) {
        stirred.set(true);
    }
}
