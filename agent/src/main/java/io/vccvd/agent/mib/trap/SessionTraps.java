package io.vccvd.agent.mib.trap;

import static io.vccvd.agent.snmp.Smi.below;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.Silence;
import io.vccvd.agent.mib.BfdMib;
import io.vccvd.agent.snmp.notify.Lane;
import io.vccvd.agent.snmp.notify.Subject;
import io.vccvd.agent.snmp.notify.Told;
import io.vccvd.agent.store.Datastore;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.mibs.BfdStdMib;
import java.util.Optional;

/** bfdSessUp and bfdSessDown (RFC 7331), for the BFD sessions of pseudowires and of LSPs. */
public final class SessionTraps {
    private final Datastore datastore;
    private final Lane lane;
    private final Told told;
    private final Lane.RangeFormat format;

    public SessionTraps(ManagedObjects objects, Lane lane, Told told) {
        this.lane = lane;
        this.told = told;
        datastore = objects.datastore();
        // The bindings are of bfdSessDiag but hold the new state, as RFC 7331 says they must.
        format = RangeTraps.format(
                objects.uptime(),
                below(BfdStdMib.SESS_ENTRY, BfdStdMib.DIAG),
                BfdMib.stateNumber(BfdState.UP),
                BfdStdMib.SESS_UP,
                BfdStdMib.SESS_DOWN);
    }

    /** Sends a notification if a change of state calls for one, and says whether it does. */
    boolean changed(long index, BfdState before, BfdState state, Silence silence) {
        // Up leads to Init only where the change to Down has been merged away.
        boolean due = state != before
                && (state == BfdState.UP || before == BfdState.UP || (state.isDown() && !before.isDown()))
                && isOn();
        if (due) {
            tell(index, state, silence);
        }
        return due;
    }

    /** Sends a notification if the last that was sent is no longer true, and says whether that is so. */
    boolean correct(long index, Optional<BfdStatus> session, boolean inService, Silence silence) {
        BfdState state = session.map(BfdStatus::state).orElse(BfdState.DOWN);
        boolean due = told.isWrong(subjectOf(index), state != BfdState.UP, inService) && isOn();
        if (due) {
            tell(index, state, silence);
        }
        return due;
    }

    void repeat(long index) {
        told.repeat(subjectOf(index));
    }

    void forget(long index) {
        told.forget(subjectOf(index));
    }

    boolean isOn() {
        return datastore.running().system().flag(BfdMib.SWITCH);
    }

    private void tell(long index, BfdState state, Silence silence) {
        if (told.admits(subjectOf(index), state != BfdState.UP, silence)) {
            lane.changed(
                    subjectOf(index),
                    state != BfdState.UP,
                    format,
                    BfdMib.stateNumber(state == BfdState.INIT ? BfdState.DOWN : state));
        }
    }

    private static Subject subjectOf(long index) {
        return Subject.row("session", index);
    }
}
