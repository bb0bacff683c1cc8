package io.vccvd.agent.mib.trap;

import static io.vccvd.agent.mib.PwMib.about;
import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.bits;
import static io.vccvd.agent.snmp.Smi.counter64;
import static io.vccvd.agent.snmp.Smi.integer;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.Silence;
import io.vccvd.agent.managed.event.Silences;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.OperStatus;
import io.vccvd.agent.mib.PwMib;
import io.vccvd.agent.mib.VccvMib;
import io.vccvd.agent.snmp.notify.Lane;
import io.vccvd.agent.snmp.notify.Notifier;
import io.vccvd.agent.snmp.notify.Subject;
import io.vccvd.agent.snmp.notify.Told;
import io.vccvd.agent.snmp.notify.Word;
import io.vccvd.agent.store.Datastore;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.mibs.PwStdMib;
import io.vccvd.mibs.VccvdMib;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.snmp4j.smi.VariableBinding;

/** Turns what happens to pseudowires into SNMP notifications. */
public final class PseudowireTraps implements EventRoute.Listener, Review.Check {
    // The topics.
    private static final String STATUS = "pseudowire";
    private static final String BFD = "bfd";
    private static final String FAULTS = "faults";
    private static final String PING = "ping";

    private final Datastore datastore;
    private final SessionTraps sessions;
    private final Notifier notifier;
    private final Told told;
    private final Silences silences;
    private final Lane pseudowires;
    private final Lane.RangeFormat pseudowireRange;

    /** The lane is that of pwUp, pwDown and pwDeleted. The notifications of VCCVD-MIB take the notifier's common one. */
    public PseudowireTraps(ManagedObjects objects, SessionTraps sessions, Lane lane, Notifier notifier) {
        this.sessions = sessions;
        this.notifier = notifier;
        datastore = objects.datastore();
        told = notifier.told();
        silences = objects.silences();
        pseudowires = lane;
        pseudowireRange = RangeTraps.format(
                objects.uptime(),
                below(PwStdMib.PW_ENTRY, PwStdMib.OPER_STATUS),
                OperStatus.UP.pwNumber(),
                PwStdMib.PW_UP,
                PwStdMib.PW_DOWN);
    }

    @Override
    public void happened(ManagedPseudowire pseudowire, Event event) {
        long index = pseudowire.index();
        Silence silence = silences.of(pseudowire);
        PseudowireStatus status = event.status();
        switch (event) {
            case Event.BfdChanged changed -> {
                if (sessions.changed(index, changed.before(), changed.bfd().state(), silence)) {
                    tellBfd(index, status, Optional.of(changed.bfd()), silence);
                }
            }
            case Event.StatusChanged changed -> {
                // The first pwUp is sent too, although no pwDown came before it: it clears an alarm from before a
                // restart.
                if (changed.wasUp() != status.isUp() && isOn(PwMib.UP_DOWN_SWITCH)) {
                    tellStatus(index, status, silence);
                }
                tellMisConnectivity(pseudowire, status);
            }
            case Event.FaultsChanged _ -> tellFaults(pseudowire, status, silence);
            case Event.PingLossChanged _ -> tellPing(index, status, silence);
            case Event.Unsolicited _ when silence == Silence.SHELVED -> {}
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

    @Override
    public void review(ManagedPseudowire pseudowire, PseudowireStatus status) {
        long index = pseudowire.index();
        Silence silence = silences.of(pseudowire);
        boolean enabled = status.config().enabled();
        if (told.isWrong(Subject.row(STATUS, index), !status.isUp(), enabled) && isOn(PwMib.UP_DOWN_SWITCH)) {
            tellStatus(index, status, silence);
        }
        // A pseudowire that has lost its signalling has lost its session too. One that is up has no need of any.
        if ((status.bfd().isPresent() || !status.isUp())
                && sessions.correct(index, status.bfd(), enabled && status.bfd().isPresent(), silence)) {
            tellBfd(index, status, status.bfd(), silence);
        }
        if (doesWithoutBfd(status) && told.isWrong(Subject.row(BFD, index), false) && sessions.isOn()) {
            tellBfd(index, status, Optional.empty(), silence);
        }
        if (told.isWrong(Subject.row(FAULTS, index), hasFaults(pseudowire, status), enabled)) {
            tellFaults(pseudowire, status, silence);
        }
        if (told.isWrong(Subject.row(PING, index), status.pingFailing(), enabled)) {
            tellPing(index, status, silence);
        }
    }

    @Override
    public void repeat(ManagedPseudowire pseudowire) {
        sessions.repeat(pseudowire.index());
        Stream.of(STATUS, BFD, FAULTS, PING).forEach(topic -> told.repeat(Subject.row(topic, pseudowire.index())));
        tellMisConnectivity(pseudowire, pseudowire.status());
    }

    private static boolean doesWithoutBfd(PseudowireStatus status) {
        return status.isUp() && status.bfd().isEmpty();
    }

    private void tellStatus(long index, PseudowireStatus status, Silence silence) {
        if (told.admits(Subject.row(STATUS, index), !status.isUp(), silence)) {
            pseudowires.changed(
                    Subject.row(STATUS, index),
                    !status.isUp(),
                    pseudowireRange,
                    OperStatus.of(status).pwNumber());
        }
    }

    private void tellMisConnectivity(ManagedPseudowire pseudowire, PseudowireStatus status) {
        if (status.downReason().equals(Optional.of(DownReason.MIS_CONNECTIVITY))
                && silences.of(pseudowire) == Silence.NONE) {
            long index = pseudowire.index();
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

    private void tell(Silence silence, Word word) {
        if (told.admits(word.subject(), word.raised(), silence)) {
            notifier.others().tell(word);
        }
    }

    private void tellBfd(long index, PseudowireStatus status, Optional<BfdStatus> session, Silence silence) {
        boolean up = session.map(bfd -> bfd.state() == BfdState.UP).orElse(doesWithoutBfd(status));
        int diagnostic = session.map(bfd -> bfd.diagnostic().code()).orElse(0);
        tell(
                silence,
                new Word(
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
    private static boolean hasFaults(ManagedPseudowire pseudowire, PseudowireStatus status) {
        return status.localFaults().inCircuit()
                || !pseudowire.remoteFaults(status).list().isEmpty();
    }

    private void tellFaults(ManagedPseudowire pseudowire, PseudowireStatus status, Silence silence) {
        long index = pseudowire.index();
        tell(
                silence,
                new Word(
                        Subject.row(FAULTS, index),
                        hasFaults(pseudowire, status),
                        VccvdMib.FAULT_CHANGE,
                        () -> about(
                                index,
                                status,
                                PwMib.binding(PwStdMib.LOCAL_STATUS, index, PwMib.faults(status.localFaults())),
                                PwMib.binding(PwStdMib.REMOTE_STATUS, index, PwMib.faults(status.remoteFaults())))));
    }

    private void tellPing(long index, PseudowireStatus status, Silence silence) {
        tell(
                silence,
                new Word(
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
                    PwMib.binding(
                            PwStdMib.TYPE,
                            index,
                            integer(pseudowire.status().config().pwType())));
            pseudowires.tellPatiently(new Word(Subject.row(STATUS, index), false, PwStdMib.PW_DELETED, () -> bindings));
        }
        sessions.forget(index);
        Stream.of(STATUS, BFD, FAULTS, PING).forEach(topic -> told.forget(Subject.row(topic, index)));
    }

    private boolean isOn(String leaf) {
        return datastore.running().system().flag(leaf);
    }
}
