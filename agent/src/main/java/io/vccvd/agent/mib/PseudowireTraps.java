package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.address;
import static io.vccvd.agent.snmp.Smi.addressType;
import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.bits;
import static io.vccvd.agent.snmp.Smi.counter64;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.OperStatus;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.snmp.Lane;
import io.vccvd.agent.snmp.Notification;
import io.vccvd.agent.snmp.Notifier;
import io.vccvd.agent.snmp.Subject;
import io.vccvd.agent.snmp.Told;
import io.vccvd.agent.snmp.Word;
import io.vccvd.agent.store.Datastore;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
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
final class PseudowireTraps implements EventRoute.Listener {
    // The topics.
    private static final String STATUS = "pseudowire";
    private static final String SESSION = "session";
    private static final String BFD = "bfd";
    private static final String FAULTS = "faults";
    private static final String PING = "ping";

    private final Datastore datastore;
    private final Uptime uptime;
    private final Notifier notifier;
    private final Told told;
    private final Lane pseudowires;
    private final Lane sessions;

    private final Lane.RangeFormat pseudowireRange = (first, last, state) -> range(
            state == OperStatus.UP.pwNumber ? PwStdMib.PW_UP : PwStdMib.PW_DOWN,
            below(PwStdMib.PW_ENTRY, PwStdMib.OPER_STATUS),
            first,
            last,
            state);

    /** The two bindings are of bfdSessDiag but hold the new state, as RFC 7331 says they must. */
    private final Lane.RangeFormat sessionRange = (first, last, state) -> range(
            state == BfdMib.stateNumber(BfdState.UP) ? BfdStdMib.SESS_UP : BfdStdMib.SESS_DOWN,
            below(BfdStdMib.SESS_ENTRY, BfdStdMib.DIAG),
            first,
            last,
            state);

    PseudowireTraps(ManagedObjects objects, Notifier notifier, Review review) {
        this.notifier = notifier;
        datastore = objects.datastore();
        uptime = objects.uptime();
        told = notifier.told();
        pseudowires = notifier.newLane();
        sessions = notifier.newLane();
        review.ofEachPseudowire(this::correct);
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
            case Event.BfdChanged changed -> {
                if (sessionChanged(index, changed.before(), changed.bfd().state())) {
                    tellBfd(index, status, Optional.of(changed.bfd()));
                }
            }
            case Event.StatusChanged changed -> {
                // The first pwUp is sent too, although no pwDown came before it: it clears an alarm from before a
                // restart.
                if (changed.wasUp() != status.isUp() && isOn(PwMib.UP_DOWN_SWITCH)) {
                    tellStatus(index, status);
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
            case Event.FaultsChanged _ -> tellFaults(index, status);
            case Event.PingLossChanged _ -> tellPing(index, status);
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

    private void correct(ManagedPseudowire pseudowire, PseudowireStatus status) {
        long index = pseudowire.index();
        boolean enabled = status.config().enabled();
        if (told.isWrong(Subject.row(STATUS, index), !status.isUp(), enabled) && isOn(PwMib.UP_DOWN_SWITCH)) {
            tellStatus(index, status);
        }
        // A pseudowire that has lost its signalling has lost its session too. One that is up has no need of any.
        if ((status.bfd().isPresent() || !status.isUp())
                && correctSession(index, status.bfd(), enabled && status.bfd().isPresent())) {
            tellBfd(index, status, status.bfd());
        }
        if (doesWithoutBfd(status) && told.isWrong(Subject.row(BFD, index), false) && isOn(BfdMib.SWITCH)) {
            tellBfd(index, status, Optional.empty());
        }
        if (told.isWrong(Subject.row(FAULTS, index), hasFaults(status), enabled)) {
            tellFaults(index, status);
        }
        if (told.isWrong(Subject.row(PING, index), status.pingFailing(), enabled)) {
            tellPing(index, status);
        }
    }

    private static boolean doesWithoutBfd(PseudowireStatus status) {
        return status.isUp() && status.bfd().isEmpty();
    }

    private void tellStatus(long index, PseudowireStatus status) {
        pseudowires.changed(
                Subject.row(STATUS, index), !status.isUp(), pseudowireRange, OperStatus.of(status).pwNumber);
    }

    /** Sends bfdSessUp or bfdSessDown, if a change of state calls for one, and says whether it did. */
    boolean sessionChanged(long index, BfdState before, BfdState state) {
        // Up leads to Init only where the change to Down has been merged away.
        boolean due = state != before
                && (state == BfdState.UP || before == BfdState.UP || (state.isDown() && !before.isDown()))
                && isOn(BfdMib.SWITCH);
        if (due) {
            tellSession(index, state);
        }
        return due;
    }

    /** The same, if the last that was sent is not true. */
    boolean correctSession(long index, Optional<BfdStatus> session, boolean inService) {
        BfdState state = session.map(BfdStatus::state).orElse(BfdState.DOWN);
        boolean due = told.isWrong(Subject.row(SESSION, index), state != BfdState.UP, inService) && isOn(BfdMib.SWITCH);
        if (due) {
            tellSession(index, state);
        }
        return due;
    }

    void forgetSession(long index) {
        told.forget(Subject.row(SESSION, index));
    }

    private void tellSession(long index, BfdState state) {
        sessions.changed(
                Subject.row(SESSION, index),
                state != BfdState.UP,
                sessionRange,
                BfdMib.stateNumber(state == BfdState.INIT ? BfdState.DOWN : state));
    }

    private void tellBfd(long index, PseudowireStatus status, Optional<BfdStatus> session) {
        boolean up = session.map(bfd -> bfd.state() == BfdState.UP).orElse(doesWithoutBfd(status));
        int diagnostic = session.map(bfd -> bfd.diagnostic().code()).orElse(0);
        notifier.others()
                .tell(new Word(
                        Subject.row(BFD, index),
                        !up,
                        up ? VccvdMib.BFD_UP : VccvdMib.BFD_DOWN,
                        () -> about(
                                index,
                                status,
                                new VariableBinding(
                                        below(VccvdMib.STATUS_ENTRY, VccvdMib.BFD_DIAG, index), integer(diagnostic)),
                                new VariableBinding(
                                        below(VccvdMib.STATUS_ENTRY, VccvdMib.DOWN_REASON, index),
                                        VccvMib.downReason(status.downReason())))));
    }

    /** The faults whose changes are events. The others follow from the pseudowire's own state. */
    private static boolean hasFaults(PseudowireStatus status) {
        return status.localFaults().inCircuit() || !status.remoteFaults().list().isEmpty();
    }

    private void tellFaults(long index, PseudowireStatus status) {
        notifier.others()
                .tell(new Word(
                        Subject.row(FAULTS, index),
                        hasFaults(status),
                        VccvdMib.FAULT_CHANGE,
                        () -> about(
                                index,
                                status,
                                pwColumn(PwStdMib.LOCAL_STATUS, index, PwMib.faults(status.localFaults())),
                                pwColumn(PwStdMib.REMOTE_STATUS, index, PwMib.faults(status.remoteFaults())))));
    }

    private void tellPing(long index, PseudowireStatus status) {
        notifier.others()
                .tell(new Word(
                        Subject.row(PING, index),
                        status.pingFailing(),
                        status.pingFailing() ? VccvdMib.PING_LOSS : VccvdMib.PING_RESTORED,
                        () -> about(index, status)));
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        long index = pseudowire.index();
        if (isOn(PwMib.DELETED_SWITCH)) {
            // These are made now, so that they do not keep the pseudowire in memory.
            List<VariableBinding> bindings = new ArrayList<>(about(index, pseudowire.status()));
            bindings.set(
                    0,
                    pwColumn(
                            PwStdMib.TYPE,
                            index,
                            integer(pseudowire.status().config().pwType())));
            pseudowires.tellPatiently(new Word(Subject.row(STATUS, index), false, PwStdMib.PW_DELETED, () -> bindings));
        }
        Stream.of(STATUS, SESSION, BFD, FAULTS, PING).forEach(topic -> told.forget(Subject.row(topic, index)));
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
