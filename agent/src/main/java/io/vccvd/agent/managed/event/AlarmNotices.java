package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.event.Alarms.Alarm;
import io.vccvd.agent.managed.event.Alarms.Severity;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Decides which changes of alarms managers hear of, and when. It is guarded by the lock of {@link Alarms}.
 *
 * <p>A manager knows an alarm by its type and its resource's name. A rename is therefore not told, since that would look like
 * the end of one fault and the start of another. Instead the alarm is cleared, when it ends, under each name that it has had.
 */
final class AlarmNotices {
    private record Name(Alarms.Type type, String resource) {}

    /** An alarm that is active, or whose clearing is damped. */
    private static final class Standing {
        final List<String> names = new ArrayList<>(1);
        Alarm alarm;
        Silence silence = Silence.NONE;

        /** Whether managers have been told of it. */
        boolean told;

        /** The severity that they were last told. Damping lets a worse one through. */
        Severity severity = Severity.CLEARED;

        Standing(Alarm alarm) {
            this.alarm = alarm;
        }
    }

    private final Function<Alarms.Key, Silence> silences;
    private final Alarms.Observer audience;
    private final Map<Alarms.Key, Standing> standing = new LinkedHashMap<>();

    /** How many standing alarms have, or have had, each name. It is more than one when a name has passed to another. */
    private final Map<Name, Integer> bearers = new HashMap<>();

    AlarmNotices(Function<Alarms.Key, Silence> silences, Alarms.Observer audience) {
        this.silences = silences;
        this.audience = audience;
    }

    void changed(Alarms.Key key, Alarm alarm) {
        tell(key, note(key, alarm), silences.apply(key));
    }

    void renamed(Alarms.Key key, Alarm alarm) {
        note(key, alarm);
    }

    /** Whether managers are still to hear the end of an alarm of this name. */
    boolean isStanding(Alarms.Type type, String resource) {
        return bearers.containsKey(new Name(type, resource));
    }

    /** Tells the present state of each alarm whose shelf or damping has ended. */
    void reconsiderAll() {
        List.copyOf(standing.keySet()).forEach(this::reconsider);
    }

    void reconsider(Alarms.Key key) {
        Standing one = standing.get(key);
        if (one != null) {
            Silence silence = silences.apply(key);
            if (silence != one.silence) {
                tell(key, one, silence);
            }
        }
    }

    private Standing note(Alarms.Key key, Alarm alarm) {
        Standing one = standing.computeIfAbsent(key, _ -> new Standing(alarm));
        one.alarm = alarm;
        if (!one.names.contains(alarm.resource())) {
            one.names.add(alarm.resource());
            bearers.merge(new Name(key.type(), alarm.resource()), 1, Integer::sum);
        }
        return one;
    }

    private void tell(Alarms.Key key, Standing one, Silence silence) {
        one.silence = silence;
        Severity severity = one.alarm.severity();
        if (severity == Severity.CLEARED) {
            if (silence != Silence.DAMPED) {
                end(key, one);
            }
        } else if (silence == Silence.SHELVED) {
            one.severity = Severity.CLEARED;
            audience.notice(one.alarm, true);
        } else if (silence == Silence.NONE || severity.number() > one.severity.number()) {
            one.told = true;
            one.severity = severity;
            audience.notice(one.alarm, false);
        }
    }

    private void end(Alarms.Key key, Standing one) {
        standing.remove(key);
        for (String name : one.names) {
            if (bearers.compute(
                            new Name(key.type(), name), (_, count) -> count == null || count == 1 ? null : count - 1)
                    == null) {
                audience.notice(one.alarm.withResource(name), !one.told);
            }
        }
    }
}
