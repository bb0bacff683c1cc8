package io.vccvd.agent.history;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import io.vccvd.agent.managed.event.Alarms;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The services of this process, each joined to its track. A key is any object that stands for one service all its life.
 * Times are readings of the monotonic clock. {@link History}'s lock guards it.
 */
final class Services {
    /** A shelf that is heard of this soon after its service was there first. */
    private static final long AT_ONCE = Duration.ofMillis(500).toNanos();

    private static final long ALARM_PATIENCE = Duration.ofSeconds(10).toNanos();

    /**
     * What the engine says of a service.
     *
     * @param changedAt when its pseudowire last went up or down
     */
    record Seen(Owner owner, State state, String detail, long changedAt) {}

    private record EarlyAlarm(long heardAt, Entry.Alarm alarm) {}

    private static final class Service {
        final long track;
        final long addedAt;
        Seen seen;
        boolean shelved;

        Service(long track, long addedAt, Seen seen) {
            this.track = track;
            this.addedAt = addedAt;
            this.seen = seen;
        }
    }

    private final Ledger ledger;
    private final Recovery.Found found;
    private final Map<Object, Service> byKey = new HashMap<>();
    private final Map<String, Service> byName = new HashMap<>();
    private final Map<String, Service> groupsByName = new HashMap<>();

    /** The services that the last run left and this one has not met yet, by ifIndex. */
    private final Map<Integer, Track> expected = new HashMap<>();

    /** A new or renamed service's alarms are heard just before it is. They wait here, by its name. */
    private final Map<String, List<EarlyAlarm>> earlyAlarms = new HashMap<>();

    /** Null while the configuration is being put into effect. Until then, states are noted and not recorded. */
    private @Nullable RunningTime time;

    Services(Recovery.Found found) {
        this.found = found;
        ledger = found.ledger();
        ledger.tracks().stream().filter(Track::isLive).forEach(track -> expected.put(track.owner.ifIndex(), track));
    }

    /** The running time at which this process's first run starts. */
    long start() {
        return found.end() + 1;
    }

    /** Records the state that each service starts with, and the end of those that have not come back. */
    void begin(RunningTime running) {
        time = running;
        Set<Long> present =
                byKey.values().stream().map(service -> service.track).collect(toSet());
        for (Track track : ledger.tracks()) {
            if (!present.contains(track.id)) {
                ledger.set(track.id, start(), State.ABSENT, "");
            } else if (found.damaged() && !track.isLive()) {
                // It may have had a past, which went with the damage.
                ledger.set(track.id, ledger.runs().all().getFirst().start(), State.UNKNOWN, "");
            }
        }
        expected.clear();
        byKey.values().forEach(service -> record(service, start()));
    }

    OptionalLong trackOf(Object key) {
        Service service = byKey.get(key);
        return service == null ? OptionalLong.empty() : OptionalLong.of(service.track);
    }

    void seen(Object key, Seen seen, long heardAt) {
        Service service = byKey.get(key);
        if (service == null) {
            Track known = expected.remove(seen.owner().ifIndex());
            long track = known != null && seen.owner().continues(known.owner) ? known.id : ledger.open(seen.owner());
            service = new Service(track, heardAt, seen);
            byKey.put(key, service);
        }
        name(service, seen.owner(), heardAt);
        // A service's first status is read when it is heard of, so it can be newer than events that are still to come.
        long newer = seen.changedAt() - service.seen.changedAt();
        if (newer >= 0) {
            service.seen = seen;
            record(service, at(newer > 0 ? seen.changedAt() : heardAt));
        }
    }

    /** Takes only the name of a service that is known already, since its events tell its states in their order. */
    void configured(Object key, Seen seen, long heardAt) {
        Service service = byKey.get(key);
        if (service == null) {
            seen(key, seen, heardAt);
        } else {
            name(service, seen.owner(), heardAt);
        }
    }

    void shelved(Object key, boolean shelved, long heardAt) {
        Service service = byKey.get(key);
        if (service != null) {
            service.shelved = shelved;
            record(service, at(shelved && heardAt - service.addedAt < AT_ONCE ? service.addedAt : heardAt));
        }
    }

    void switched(Object key, String text, long when) {
        Service service = byKey.get(key);
        if (service != null) {
            ledger.add(service.track, new Entry.Switchover(at(when), text));
        }
    }

    void deleted(Object key, long heardAt) {
        Service service = byKey.remove(key);
        if (service != null) {
            Owner owner = ledger.track(service.track).owner;
            namesakesOf(owner).remove(owner.name(), service);
            ledger.set(service.track, at(heardAt), State.ABSENT, "");
        }
    }

    void alarm(Alarms.Alarm alarm, boolean ofPseudowire, long heardAt) {
        Entry.Alarm entry = new Entry.Alarm(
                at(heardAt), alarm.type().ordinal(), alarm.severity().number(), alarm.text());
        boolean ofGroup = alarm.type() == Alarms.Type.GROUP_DOWN
                || alarm.type() == Alarms.Type.PROTECTION_LOST
                || alarm.type() == Alarms.Type.GROUP_MISMATCH;
        Service group = groupsByName.get(alarm.resource());
        Service service = ofGroup ? group : ofPseudowire ? byName.getOrDefault(alarm.resource(), group) : null;
        if (service != null) {
            ledger.add(service.track, entry);
        } else if ((ofPseudowire || ofGroup) && alarm.severity() != Alarms.Severity.CLEARED) {
            earlyAlarms
                    .computeIfAbsent(alarm.resource(), _ -> new ArrayList<>())
                    .add(new EarlyAlarm(heardAt, entry));
        } else {
            ledger.add(ledger.resource(Owner.resource(alarm.resource())), entry);
        }
    }

    /** Files the alarms whose service never came under the name that they have. */
    void stopWaiting(long now) {
        for (String name : List.copyOf(earlyAlarms.keySet())) {
            if (now - requireNonNull(earlyAlarms.get(name)).getFirst().heardAt() > ALARM_PATIENCE) {
                fileEarlyAlarms(name, ledger.resource(Owner.resource(name)));
            }
        }
    }

    private void fileEarlyAlarms(String name, long track) {
        Objects.requireNonNullElse(earlyAlarms.remove(name), List.<EarlyAlarm>of())
                .forEach(early -> ledger.add(track, early.alarm()));
    }

    private void name(Service service, Owner owner, long heardAt) {
        Owner before = ledger.track(service.track).owner;
        if (!before.equals(owner)) {
            ledger.own(service.track, owner);
        }
        if (!before.name().equals(owner.name())) {
            byName.remove(before.name(), service);
            ledger.add(service.track, new Entry.Renamed(at(heardAt), before.name()));
        }
        namesakesOf(owner).put(owner.name(), service);
        fileEarlyAlarms(owner.name(), service.track);
    }

    private Map<String, Service> namesakesOf(Owner owner) {
        return owner.isGroup() ? groupsByName : byName;
    }

    private void record(Service service, long when) {
        if (time != null) {
            ledger.set(
                    service.track,
                    when,
                    service.seen.state().with(State.SHELVED, service.shelved),
                    service.seen.detail());
        }
    }

    private long at(long nanos) {
        return time == null ? start() : time.at(nanos);
    }
}
