package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.time.Clock;
import io.vccvd.yang.data.Container;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** The faults that hold now. Raising one that is already raised, or clearing one that is not, does nothing. */
public final class Alarms {
    /** What is wrong. In the order of the values that YANG and the MIB give them, from 1. */
    public enum Type {
        PSEUDOWIRE_DOWN,
        CIRCUIT_DOWN,
        REMOTE_CIRCUIT_DOWN,
        LSP_DOWN,
        ROUTE_VERIFICATION_FAILED,
        CROSS_CONNECTED,
        CORE_MTU_TOO_SMALL,
        STATE_DIRECTORY_UNWRITABLE,
        CREDENTIAL_UNUSABLE,
        TUNNEL_DOWN,
        NOTIFICATION_TARGET_UNUSABLE,
        NOT_LISTENING,
        RESOURCE_MISSING,
        FLAPPING,
        HISTORY_UNWRITABLE
    }

    /** How urgent it is, with the numbers of ITU-T X.733 as RFC 8632 has them. */
    public enum Severity {
        CLEARED(1),
        WARNING(3),
        MINOR(4),
        MAJOR(5);

        private final int number;

        Severity(int number) {
            this.number = number;
        }

        public int number() {
            return number;
        }
    }

    /** An alarm. Its number is its row in the MIB. */
    public record Alarm(
            long number,
            Type type,
            String resource,
            Severity severity,
            String text,
            Instant created,
            Instant changed) {}

    private record Key(Type type, String resource) {}

    private final EventStream stream;
    private final Clock clock;
    private final Map<Key, Alarm> active = new HashMap<>();
    private final ConcurrentNavigableMap<Long, Alarm> byNumber = new ConcurrentSkipListMap<>();
    private final List<Consumer<Alarm>> listeners = new CopyOnWriteArrayList<>();
    private long lastNumber;

    public Alarms(EventStream stream, Clock clock) {
        this.stream = stream;
        this.clock = clock;
    }

    /** The listener hears of each raising, change and clearing, in order. It must not wait, or set an alarm. */
    public void addListener(Consumer<Alarm> listener) {
        listeners.add(listener);
    }

    /** Hands over the active alarms. None is raised, changed or cleared until the action returns, except by the action. */
    public synchronized void withActive(Consumer<Collection<Alarm>> action) {
        action.accept(List.copyOf(byNumber.values()));
    }

    public synchronized void set(Type type, String resource, Severity severity, String text) {
        Key key = new Key(type, resource);
        Alarm old = active.get(key);
        if (old == null
                ? severity == Severity.CLEARED
                : old.severity() == severity && old.text().equals(text)) {
            return;
        }
        change(key, severity, text);
    }

    /** Tells of the clearing of an alarm that is not active, for those who heard of its raising and not of its end. */
    public synchronized void repeatClearing(Type type, String resource, String text) {
        Key key = new Key(type, resource);
        if (!active.containsKey(key)) {
            change(key, Severity.CLEARED, text);
        }
    }

    private void change(Key key, Severity severity, String text) {
        Alarm old = active.get(key);
        Instant now = clock.now().truncatedTo(ChronoUnit.MILLIS);
        lastNumber = old == null ? lastNumber % 0xFFFF_FFFFL + 1 : lastNumber;
        Alarm alarm = new Alarm(
                old == null ? lastNumber : old.number(),
                key.type,
                key.resource,
                severity,
                text,
                old == null ? now : old.created(),
                now);
        if (severity == Severity.CLEARED) {
            active.remove(key);
            byNumber.remove(alarm.number());
        } else {
            active.put(key, alarm);
            byNumber.put(alarm.number(), alarm);
        }
        EventRoute.tellEach(listeners, listener -> listener.accept(alarm));
        stream.publish("alarm-notification", body -> fill(body, alarm));
    }

    /** A live view, in the order in which they were raised. */
    public NavigableMap<Long, Alarm> byNumber() {
        return Collections.unmodifiableNavigableMap(byNumber);
    }

    public void addState(Container.Builder alarms) {
        List<Alarm> now = List.copyOf(byNumber.values());
        alarms.set("number-of-alarms", now.size());
        now.forEach(alarm -> alarms.entry("alarm", entry -> fill(entry, alarm)));
    }

    private static void fill(Container.Builder node, Alarm alarm) {
        node.set("resource", alarm.resource())
                .set("alarm-type-id", CanonicalForm.of(alarm.type()))
                .set("perceived-severity", CanonicalForm.of(alarm.severity()))
                .set("alarm-text", alarm.text())
                .set("time-created", alarm.created())
                .set("last-changed", alarm.changed());
    }
}
