package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.shelf.Shelves;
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
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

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
        HISTORY_UNWRITABLE,
        DELAY_EXCEEDED,
        LOSS_EXCEEDED,
        MEASUREMENT_FAILING,
        LSP_DELAY_EXCEEDED,
        LSP_LOSS_EXCEEDED,
        LSP_MEASUREMENT_FAILING,
        LDP_PEER_RESTARTING,
        LDP_PEER_MISMATCH,
        GROUP_DOWN,
        PROTECTION_LOST,
        PSEUDOWIRE_TRACE_FAILED,
        SWITCHING_LOOP,
        GROUP_MISMATCH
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
            long number, Type type, String resource, Severity severity, String text, Instant created, Instant changed) {
        Alarm withResource(String name) {
            return new Alarm(number, type, name, severity, text, created, changed);
        }
    }

    /** Passes alarms on to managers. */
    public interface Observer {
        /** One that is {@code shelved} is to be passed on only if it ends what a manager holds to be raised. */
        void notice(Alarm alarm, boolean shelved);
    }

    record Key(Type type, Resource resource) {}

    private final EventStream stream;
    private final Clock clock;
    private final Silences silences;
    private final AlarmNotices notices;
    private final Map<Key, Alarm> active = new HashMap<>();
    private final ConcurrentNavigableMap<Long, Alarm> byNumber = new ConcurrentSkipListMap<>();
    private final Map<Long, Key> keys = new ConcurrentHashMap<>();
    private final List<Consumer<Alarm>> listeners = new CopyOnWriteArrayList<>();
    private final List<Observer> observers = new CopyOnWriteArrayList<>();
    private long lastNumber;

    /** Alarms that nothing shelves or damps. */
    public Alarms(EventStream stream, Clock clock) {
        this(stream, clock, new Silences(new Shelves(clock)));
    }

    public Alarms(EventStream stream, Clock clock, Silences silences) {
        this.stream = stream;
        this.clock = clock;
        this.silences = silences;
        notices = new AlarmNotices(key -> silences.of(key.type, key.resource), this::announce);
    }

    /**
     * The listener hears of each raising, change and clearing, in order, whatever is shelved or damped. It must not wait, or set
     * an alarm.
     */
    public void addListener(Consumer<Alarm> listener) {
        listeners.add(listener);
    }

    /** The observer hears what shelves and damping let through, and when they do. It must not wait, or set an alarm. */
    public void addObserver(Observer observer) {
        observers.add(observer);
    }

    /** Hands over the active alarms. None is raised, changed or cleared until the action returns, except by the action. */
    public synchronized void withActive(Consumer<Collection<Alarm>> action) {
        action.accept(List.copyOf(byNumber.values()));
    }

    public void set(Type type, String resource, Severity severity, String text) {
        set(type, new Resource.Named(resource), severity, text);
    }

    synchronized void set(Type type, Resource resource, Severity severity, String text) {
        Key key = new Key(type, resource);
        Alarm old = active.get(key);
        if (old == null
                ? severity == Severity.CLEARED
                : old.severity() == severity && old.text().equals(text)) {
            return;
        }
        Alarm alarm = next(key, severity, text);
        if (severity == Severity.CLEARED) {
            active.remove(key);
            byNumber.remove(alarm.number());
            keys.remove(alarm.number());
        } else {
            keep(key, alarm);
        }
        EventRoute.tellEach(listeners, listener -> listener.accept(alarm));
        notices.changed(key, alarm);
    }

    /** Tells of the clearing of an alarm that is not active, for those who heard of its raising and not of its end. */
    public synchronized void repeatClearing(Type type, String resource, String text) {
        if (!notices.isStanding(type, resource)) {
            Alarm alarm = next(new Key(type, new Resource.Named(resource)), Severity.CLEARED, text);
            EventRoute.tellEach(listeners, listener -> listener.accept(alarm));
            announce(alarm, false);
        }
    }

    /** Lists a resource's alarms under its new name. They are the same alarms, so nobody is told. */
    synchronized void renamed(Resource resource) {
        for (Type type : Type.values()) {
            Key key = new Key(type, resource);
            Alarm old = active.get(key);
            if (old != null) {
                Alarm alarm = old.withResource(resource.name());
                keep(key, alarm);
                notices.renamed(key, alarm);
            }
        }
    }

    /** Tells what is no longer shelved or damped. */
    synchronized void reconsiderAll() {
        notices.reconsiderAll();
    }

    synchronized void reconsider(Resource resource) {
        Stream.of(Type.values()).forEach(type -> notices.reconsider(new Key(type, resource)));
    }

    private Alarm next(Key key, Severity severity, String text) {
        Alarm old = active.get(key);
        Instant now = clock.now().truncatedTo(ChronoUnit.MILLIS);
        lastNumber = old == null ? lastNumber % 0xFFFF_FFFFL + 1 : lastNumber;
        return new Alarm(
                old == null ? lastNumber : old.number(),
                key.type,
                key.resource.name(),
                severity,
                text,
                old == null ? now : old.created(),
                now);
    }

    private void keep(Key key, Alarm alarm) {
        active.put(key, alarm);
        keys.put(alarm.number(), key);
        byNumber.put(alarm.number(), alarm);
    }

    private void announce(Alarm alarm, boolean shelved) {
        EventRoute.tellEach(observers, observer -> observer.notice(alarm, shelved));
        if (!shelved) {
            stream.publish("alarm-notification", body -> fill(body, alarm));
        }
    }

    /** A live view, in the order in which they were raised. It has the shelved ones too. */
    public NavigableMap<Long, Alarm> byNumber() {
        return Collections.unmodifiableNavigableMap(byNumber);
    }

    /** Whether a shelf covers an active alarm. One that has just been cleared counts as covered, so that it alerts nobody. */
    public boolean isShelved(Alarm alarm) {
        Key key = keys.get(alarm.number());
        return key == null
                ? !silences.coverage().shelves().isEmpty()
                : silences.of(key.type, key.resource) == Silence.SHELVED;
    }

    public void addState(Container.Builder alarms) {
        Map<Boolean, List<Alarm>> shelved =
                byNumber.values().stream().collect(Collectors.partitioningBy(this::isShelved));
        shelved.forEach((isShelved, some) -> {
            alarms.set(isShelved ? "number-of-shelved-alarms" : "number-of-alarms", some.size());
            some.forEach(alarm -> alarms.entry(isShelved ? "shelved-alarm" : "alarm", entry -> fill(entry, alarm)));
        });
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
