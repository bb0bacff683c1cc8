package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.dateAndTime;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.event.Alarms.Alarm;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.mibs.VccvdMib;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;
import org.snmp4j.smi.VariableBinding;

/** vccvdAlarmTable and vccvdShelvedAlarmTable. An alarm is in one or the other, under the same index. */
public final class AlarmMib {
    private static final int TYPE = 2;
    private static final int RESOURCE = 3;
    private static final int SEVERITY = 4;
    private static final int TEXT = 5;
    private static final int TIME = 6;

    private AlarmMib() {}

    static void declare(Mib mib, Alarms alarms) {
        declare(mib, VccvdMib.ALARM_ENTRY, alarms, false);
        declare(mib, VccvdMib.SHELVED_ALARM_ENTRY, alarms, true);
    }

    private static void declare(Mib mib, OID entry, Alarms alarms, boolean shelved) {
        Mib.Table<Alarm> table = mib.table(
                entry,
                Rows.numbered(alarms.byNumber())
                        .map(alarm -> Optional.of(alarm).filter(_ -> alarms.isShelved(alarm) == shelved)));
        IntStream.rangeClosed(TYPE, TIME).forEach(column -> table.column(column, alarm -> valueOf(alarm, column)));
    }

    /** What a notification says of an alarm that is raised, or cleared. */
    public static List<VariableBinding> about(Alarm alarm) {
        return alarm.severity() == Alarms.Severity.CLEARED
                ? bindings(alarm, RESOURCE, TYPE, TEXT)
                : bindings(alarm, RESOURCE, TYPE, TEXT, SEVERITY, TIME);
    }

    private static Variable valueOf(Alarm alarm, int column) {
        return switch (column) {
            case TYPE -> integer(alarm.type().ordinal() + 1);
            case RESOURCE -> text(alarm.resource());
            case SEVERITY -> integer(alarm.severity().number());
            case TEXT -> text(alarm.text());
            default -> dateAndTime(alarm.created());
        };
    }

    private static List<VariableBinding> bindings(Alarm alarm, int... columns) {
        return IntStream.of(columns)
                .mapToObj(column -> new VariableBinding(
                        below(VccvdMib.ALARM_ENTRY, column, alarm.number()), valueOf(alarm, column)))
                .toList();
    }
}
