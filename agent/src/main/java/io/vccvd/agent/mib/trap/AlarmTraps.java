package io.vccvd.agent.mib.trap;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.event.Alarms.Alarm;
import io.vccvd.agent.managed.event.Silence;
import io.vccvd.agent.mib.AlarmMib;
import io.vccvd.agent.snmp.notify.Lane;
import io.vccvd.agent.snmp.notify.Subject;
import io.vccvd.agent.snmp.notify.Told;
import io.vccvd.agent.snmp.notify.Word;
import io.vccvd.agent.store.Configuration;
import io.vccvd.mibs.VccvdMib;

/** The pair of notifications that tells of any alarm. */
public final class AlarmTraps implements Review.Check {
    private static final String SWITCH = "snmp/notifications/alarms";

    private final Alarms alarms;
    private final Lane lane;
    private final Told told;

    /** Off until the configuration says otherwise: some alarms are raised before it has been read. */
    private volatile boolean on;

    private volatile boolean reviewed;

    public AlarmTraps(Alarms alarms, Lane lane, Told told) {
        this.alarms = alarms;
        this.lane = lane;
        this.told = told;
    }

    /** Takes the switch from the configuration. Switching on tells targets what they have missed. */
    public void configure(Configuration configuration) {
        boolean wanted = configuration.system().flag(SWITCH);
        if (wanted != on) {
            alarms.withActive(active -> {
                on = wanted;
                active.forEach(alarm -> changed(alarm, alarms.isShelved(alarm)));
                clearEnded();
            });
        }
    }

    public void changed(Alarm alarm, boolean shelved) {
        Subject subject = Subject.alarm(alarm.type(), alarm.resource());
        boolean raised = alarm.severity() != Alarms.Severity.CLEARED;
        if (on && told.admits(subject, raised, shelved ? Silence.SHELVED : Silence.NONE)) {
            lane.tell(new Word(
                    subject,
                    raised,
                    raised ? VccvdMib.ALARM_RAISED : VccvdMib.ALARM_CLEARED,
                    () -> AlarmMib.about(alarm)));
        }
    }

    @Override
    public void review() {
        if (!reviewed) {
            reviewed = true;
            clearEnded();
        }
    }

    /** Clears what targets still hold to be raised. Before the first review, an alarm may only have yet to come back. */
    private void clearEnded() {
        if (on && reviewed) {
            for (Alarms.Type type : Alarms.Type.values()) {
                told.raised(Subject.topicOf(type))
                        .forEach(subject -> alarms.repeatClearing(type, subject.name(), "it no longer holds"));
            }
        }
    }
}
