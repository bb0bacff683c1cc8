package io.vccvd.agent.mib.trap;

import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.truth;

import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.Silences;
import io.vccvd.agent.managed.state.ManagedInterface;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.OperStatus;
import io.vccvd.agent.snmp.notify.Lane;
import io.vccvd.agent.snmp.notify.Subject;
import io.vccvd.agent.snmp.notify.Told;
import io.vccvd.agent.snmp.notify.Word;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.mibs.IfMib;
import java.util.List;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.smi.VariableBinding;

/** linkUp and linkDown (RFC 2863), for the pseudowires and their attachment circuits. */
public final class LinkTraps implements EventRoute.Listener, Review.Check {
    private static final String TOPIC = "link";
    private static final String SWITCH = "link-notifications";

    private final Lane lane;
    private final Told told;
    private final Silences silences;

    public LinkTraps(Lane lane, Told told, Silences silences) {
        this.silences = silences;
        this.lane = lane;
        this.told = told;
    }

    @Override
    public void happened(ManagedPseudowire pseudowire, Event event) {
        boolean own = event instanceof Event.StatusChanged changed
                && changed.wasUp() != event.status().isUp();
        boolean circuit = event instanceof Event.FaultsChanged faults
                && faults.circuitChanged()
                && event.status().circuit().isPresent();
        if ((own || circuit) && pseudowire.config().flag(SWITCH)) {
            tell(pseudowire, word(new ManagedInterface(pseudowire, event.status(), circuit)));
        }
    }

    @Override
    public void review(ManagedPseudowire pseudowire, PseudowireStatus status) {
        if (pseudowire.config().flag(SWITCH)) {
            correct(new ManagedInterface(pseudowire, status, false));
            if (status.circuit().isPresent()) {
                correct(new ManagedInterface(pseudowire, status, true));
            }
        }
    }

    private void correct(ManagedInterface link) {
        Word word = word(link);
        if (told.isWrong(word.subject(), word.raised(), link.status().config().enabled())) {
            tell(link.pseudowire(), word);
        }
    }

    @Override
    public void repeat(ManagedPseudowire pseudowire) {
        told.repeat(Subject.row(TOPIC, pseudowire.ifIndex()));
        told.repeat(Subject.row(TOPIC, pseudowire.ifIndex() + 1L));
    }

    private void tell(ManagedPseudowire pseudowire, Word word) {
        if (told.admits(word.subject(), word.raised(), silences.of(pseudowire))) {
            lane.tell(word);
        }
    }

    private static Word word(ManagedInterface link) {
        int index = link.index();
        boolean enabled = link.enabled();
        OperStatus status = link.operStatus();
        String name = link.name();
        return new Word(
                Subject.row(TOPIC, index),
                status != OperStatus.UP,
                status == OperStatus.UP ? SnmpConstants.linkUp : SnmpConstants.linkDown,
                () -> List.of(
                        new VariableBinding(below(IfMib.IF_ENTRY, IfMib.INDEX, index), integer(index)),
                        new VariableBinding(below(IfMib.IF_ENTRY, IfMib.ADMIN_STATUS, index), truth(enabled)),
                        new VariableBinding(
                                below(IfMib.IF_ENTRY, IfMib.OPER_STATUS, index), integer(status.ifNumber())),
                        new VariableBinding(below(IfMib.IF_X_ENTRY, IfMib.NAME, index), text(name))));
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        told.forget(Subject.row(TOPIC, pseudowire.ifIndex()));
        told.forget(Subject.row(TOPIC, pseudowire.ifIndex() + 1L));
    }
}
