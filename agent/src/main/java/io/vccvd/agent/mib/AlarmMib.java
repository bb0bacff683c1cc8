package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.dateAndTime;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.event.Alarms.Alarm;
import io.vccvd.agent.snmp.Lane;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Notifier;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.Subject;
import io.vccvd.agent.snmp.Told;
import io.vccvd.agent.snmp.Word;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Participant;
import io.vccvd.mibs.VccvdMib;
import java.util.List;
import java.util.stream.IntStream;
import org.snmp4j.smi.Variable;
import org.snmp4j.smi.VariableBinding;

/** vccvdAlarmTable, and the pair of notifications that tells of any alarm. */
final class AlarmMib {
    private static final String SWITCH = "snmp/notifications/alarms";
    private static final int TYPE = 2;
    private static final int RESOURCE = 3;
    private static final int SEVERITY = 4;
    private static final int TEXT = 5;
    private static final int TIME = 6;

    private final Alarms alarms;
    private final Lane lane;
    private final Told told;

    /** Off until the configuration says otherwise: some alarms are raised before it has been read. */
    private volatile boolean on;

    private volatile boolean reviewing;

    AlarmMib(Mib mib, ManagedObjects objects, Notifier notifier, Review review) {
        alarms = objects.alarms();
        lane = notifier.newBackgroundLane();
        told = notifier.told();
        Mib.Table<Alarm> table = mib.table(VccvdMib.ALARM_ENTRY, Rows.numbered(alarms.byNumber()));
        IntStream.rangeClosed(TYPE, TIME).forEach(column -> table.column(column, alarm -> valueOf(alarm, column)));
        alarms.addListener(this::changed);
        Datastore datastore = objects.datastore();
        notifier.onStart(() -> setOn(datastore.running().system().flag(SWITCH)));
        datastore.enlist(
                Participant.observer(commit -> setOn(commit.after().system().flag(SWITCH))));
        review.once(() -> {
            reviewing = true;
            clearEnded();
        });
    }

    private static Variable valueOf(Alarm alarm, int column) {
        return switch (column) {
            case TYPE -> integer(alarm.type().ordinal() + 1);
            case RESOURCE -> text(alarm.resource());
            case SEVERITY -> integer(alarm.severity().number);
            case TEXT -> text(alarm.text());
            default -> dateAndTime(alarm.created());
        };
    }

    /** Switching on tells targets what they have missed. */
    private synchronized void setOn(boolean wanted) {
        boolean before = on;
        on = wanted;
        if (wanted && !before) {
            alarms.forEach(this::changed);
            clearEnded();
        }
    }

    /** Just after a start, an alarm of the last run may only have yet to be raised again. */
    private void clearEnded() {
        if (on && reviewing) {
            for (Alarms.Type type : Alarms.Type.values()) {
                told.raised(Subject.topicOf(type))
                        .forEach(subject -> alarms.repeatClearing(type, subject.name(), "it no longer holds"));
            }
        }
    }

    private void changed(Alarm alarm) {
        if (on) {
            boolean raised = alarm.severity() != Alarms.Severity.CLEARED;
            lane.tell(new Word(
                    Subject.alarm(alarm.type(), alarm.resource()),
                    raised,
                    raised ? VccvdMib.ALARM_RAISED : VccvdMib.ALARM_CLEARED,
                    () -> raised
                            ? bindings(alarm, RESOURCE, TYPE, TEXT, SEVERITY, TIME)
                            : bindings(alarm, RESOURCE, TYPE, TEXT)));
        }
    }

    private static List<VariableBinding> bindings(Alarm alarm, int... columns) {
        return IntStream.of(columns)
                .mapToObj(column -> new VariableBinding(
                        below(VccvdMib.ALARM_ENTRY, column, alarm.number()), valueOf(alarm, column)))
                .toList();
    }
}
