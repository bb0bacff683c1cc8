package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.address;
import static io.vccvd.agent.snmp.Smi.addressType;
import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.bits;
import static io.vccvd.agent.snmp.Smi.counter64;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.EventPump;
import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.ManagedPseudowire;
import io.vccvd.agent.managed.OperStatus;
import io.vccvd.agent.managed.Uptime;
import io.vccvd.agent.snmp.Notification;
import io.vccvd.agent.snmp.Notifier;
import io.vccvd.agent.store.Datastore;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.mibs.BfdStdMib;
import io.vccvd.mibs.PwStdMib;
import io.vccvd.mibs.VccvdMib;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;
import org.snmp4j.smi.VariableBinding;

/** Turns what happens to pseudowires into SNMP notifications. */
final class PseudowireTraps implements EventPump.Listener {
    private final Datastore datastore;
    private final Uptime uptime;
    private final Notifier notifier;
    private final Notifier.Lane pseudowires;
    private final Notifier.Lane sessions;

    PseudowireTraps(ManagedObjects objects, Notifier notifier) {
        this.notifier = notifier;
        datastore = objects.datastore();
        uptime = objects.uptime();
        pseudowires = notifier.newLane((first, last, state) -> range(
                state == OperStatus.UP.pwNumber ? PwStdMib.PW_UP : PwStdMib.PW_DOWN,
                below(PwStdMib.PW_ENTRY, PwStdMib.OPER_STATUS),
                first,
                last,
                state));
        // The two bindings are of bfdSessDiag but hold the new state, as RFC 7331 says they must.
        sessions = notifier.newLane((first, last, state) -> range(
                state == BfdMib.stateNumber(BfdState.UP) ? BfdStdMib.SESS_UP : BfdStdMib.SESS_DOWN,
                below(BfdStdMib.SESS_ENTRY, BfdStdMib.DIAG),
                first,
                last,
                state));
    }

    private Notification range(OID type, OID column, long first, long last, int state) {
        return new Notification(
                type,
                uptime.ticks(),
                List.of(
                        new VariableBinding(below(column, first), integer(state)),
                        new VariableBinding(below(column, last), integer(state))));
    }

    @Override
    public void happened(ManagedPseudowire pseudowire, Event event) {
        long index = pseudowire.index();
        PseudowireStatus status = event.status();
        switch (event) {
            case Event.BfdChanged changed -> bfdChanged(index, changed);
            case Event.StatusChanged changed -> {
                // The first pwUp is sent too, although no pwDown came before it: it clears an alarm from before a
                // restart.
                if (changed.wasUp() != status.isUp() && isOn(PwMib.UP_DOWN_SWITCH)) {
                    pseudowires.changed(index, OperStatus.of(status).pwNumber);
                }
                if (status.downReason().equals(Optional.of(DownReason.MIS_CONNECTIVITY))) {
                    notifier.send(
                            VccvdMib.PW_MIS_CONNECTIVITY,
                            about(
                                    index,
                                    status,
                                    new VariableBinding(
                                            below(VccvdMib.STATUS_ENTRY, VccvdMib.UNEXPECTED_SOURCE, index),
                                            VccvMib.unexpectedSource(pseudowire))));
                }
            }
            case Event.FaultsChanged _ ->
                notifier.send(
                        VccvdMib.FAULT_CHANGE,
                        about(
                                index,
                                status,
                                pwColumn(PwStdMib.LOCAL_STATUS, index, PwMib.faults(status.localFaults())),
                                pwColumn(PwStdMib.REMOTE_STATUS, index, PwMib.faults(status.remoteFaults()))));
            case Event.PingLossChanged _ ->
                notifier.send(status.pingFailing() ? VccvdMib.PING_LOSS : VccvdMib.PING_RESTORED, about(index, status));
            case Event.Unsolicited unsolicited ->
                notifier.send(
                        VccvdMib.UNSOLICITED_VCCV,
                        about(
                                index,
                                status,
                                new VariableBinding(
                                        below(VccvdMib.SCALARS, VccvdMib.UNSOLICITED_CC_TYPE, 0),
                                        bits(unsolicited.channel().bit())),
                                new VariableBinding(
                                        below(VccvdMib.SCALARS, VccvdMib.UNSOLICITED_CV_TYPE, 0),
                                        bits(unsolicited
                                                .cvType()
                                                .map(CvType::bit)
                                                .orElse(0))),
                                new VariableBinding(
                                        below(VccvdMib.COUNTER_ENTRY, VccvdMib.FIRST_DISCARD, index),
                                        counter64(pseudowire.count(Discard.UNSOLICITED_VCCV)))));
        }
    }

    /** Sends bfdSessUp or bfdSessDown, if a change of state calls for one, and says whether it did. */
    boolean sessionChanged(long index, BfdState before, BfdState state) {
        boolean due = state != before
                && (state == BfdState.UP || (state.isDown() && !before.isDown()))
                && isOn(BfdMib.SWITCH);
        if (due) {
            sessions.changed(index, BfdMib.stateNumber(state));
        }
        return due;
    }

    private void bfdChanged(long index, Event.BfdChanged changed) {
        if (sessionChanged(index, changed.before(), changed.bfd().state())) {
            notifier.send(
                    changed.bfd().state() == BfdState.UP ? VccvdMib.BFD_UP : VccvdMib.BFD_DOWN,
                    about(
                            index,
                            changed.status(),
                            new VariableBinding(
                                    below(VccvdMib.STATUS_ENTRY, VccvdMib.BFD_DIAG, index),
                                    integer(changed.bfd().diagnostic().code())),
                            new VariableBinding(
                                    below(VccvdMib.STATUS_ENTRY, VccvdMib.DOWN_REASON, index),
                                    VccvMib.downReason(changed.status().downReason()))));
        }
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        if (isOn(PwMib.DELETED_SWITCH)) {
            List<VariableBinding> bindings = new ArrayList<>(about(pseudowire.index(), pseudowire.status()));
            bindings.set(
                    0,
                    pwColumn(
                            PwStdMib.TYPE,
                            pseudowire.index(),
                            integer(pseudowire.status().config().pwType())));
            pseudowires.send(PwStdMib.PW_DELETED, bindings);
        }
    }

    /** The bindings that name a pseudowire, then those of the cause. */
    static List<VariableBinding> about(long index, PseudowireStatus status, VariableBinding... cause) {
        InetAddress peer = status.tunnel().remoteAddress();
        return Stream.concat(
                        Stream.of(
                                pwColumn(
                                        PwStdMib.NAME,
                                        index,
                                        text(status.config().name())),
                                pwColumn(
                                        PwStdMib.ID,
                                        index,
                                        unsigned(status.config().pwId())),
                                pwColumn(PwStdMib.PEER_ADDR_TYPE, index, addressType(peer)),
                                pwColumn(PwStdMib.PEER_ADDR, index, address(peer))),
                        Stream.of(cause))
                .toList();
    }

    private static VariableBinding pwColumn(int column, long index, Variable value) {
        return new VariableBinding(below(PwStdMib.PW_ENTRY, column, index), value);
    }

    private boolean isOn(String leaf) {
        return datastore.running().system().flag(leaf);
    }
}
