package io.vccvd.agent.history;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.event.EventStream;
import io.vccvd.agent.time.Clock;
import io.vccvd.agent.time.ManualClock;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.time.Timer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** A history in virtual time, with a real directory, whose agent can be stopped and started again. */
final class Site {
    final ManualClock clock = new ManualClock();
    final Path directory;
    Limits limits = new Limits(Duration.ofDays(92), 48 << 20);
    History history;
    Alarms alarms;

    private final Duration period;
    private final Map<String, Integer> ifIndexes = new HashMap<>();
    private final Map<String, State> states = new TreeMap<>();
    private final Set<String> shelved = new HashSet<>();
    private Life life;
    private int lastIfIndex;

    Site(Path directory, Duration period) {
        this.directory = directory;
        this.period = period;
        start();
    }

    void start() {
        life = new Life();
        alarms = new Alarms(new EventStream(), clock);
        history = new History(life, alarms, period).open(directory);
        history.limit(limits);
        alarms.addListener(new Recorder(history)::alarmChanged);
        states.forEach(this::tell);
        shelved.forEach(name -> tellShelf(name, true));
        history.start();
        clock.settle();
    }

    void kill() {
        life.dead = true;
    }

    void stop() {
        history.close();
        kill();
    }

    void restart() {
        stop();
        pass(Duration.ofSeconds(10));
        start();
    }

    void pass(Duration time) {
        clock.advance(time);
    }

    void pass(int seconds) {
        pass(Duration.ofSeconds(seconds));
    }

    void up(String name) {
        set(name, State.of(Optional.empty()));
    }

    void down(String name) {
        set(name, State.of(Optional.of(DownReason.RECEIVE_DEFECT)));
    }

    void set(String name, State state) {
        ifIndexes.computeIfAbsent(name, _ -> ++lastIfIndex);
        states.put(name, state);
        tell(name, state);
    }

    void shelve(String name, boolean on) {
        var _ = on ? shelved.add(name) : shelved.remove(name);
        tellShelf(name, on);
    }

    void rename(String name, String next) {
        ifIndexes.put(next, ifIndexes.remove(name));
        set(next, states.remove(name));
    }

    void delete(String name) {
        Integer key = ifIndexes.remove(name);
        states.remove(name);
        history.hear((services, now) -> services.deleted(key, now));
    }

    private void tell(String name, State state) {
        Integer key = ifIndexes.get(name);
        Services.Seen seen = new Services.Seen(new Owner(name, key, key), state, "", clock.nanos());
        history.hear((services, now) -> services.seen(key, seen, now));
    }

    private void tellShelf(String name, boolean on) {
        Integer key = ifIndexes.get(name);
        history.hear((services, now) -> services.shelved(key, on, now));
    }

    Past past() {
        try {
            return history.past(Duration.ZERO).orElseThrow();
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    Timeline timeline(String name) {
        Past past = past();
        return new Timeline(past.named(name, false).getFirst(), past.present());
    }

    Timeline.Availability total(String name) {
        return timeline(name).between(Instant.EPOCH, clock.now().plusSeconds(1)).orElseThrow();
    }

    List<Change.Kind> events(String name) {
        Past past = past();
        return past
                .changes(past.named(name, false), Instant.EPOCH, clock.now().plusSeconds(1), 100_000, _ -> true)
                .latest()
                .stream()
                .map(Change::kind)
                .toList();
    }

    Path changes() {
        return directory.resolve("history").resolve(HistoryFiles.CHANGES);
    }

    /** The clock of one process, whose timers end with it. */
    private final class Life implements Clock {
        boolean dead;

        @Override
        public long nanos() {
            return clock.nanos();
        }

        @Override
        public Instant now() {
            return clock.now();
        }

        @Override
        public Timer after(Duration delay, Runnable action) {
            return clock.after(delay, () -> {
                if (!dead) {
                    action.run();
                }
            });
        }

        @Override
        public Timer every(Duration first, Duration each, Runnable action) {
            return after(first, () -> {
                action.run();
                every(each, each, action);
            });
        }

        @Override
        public Clock onThread(String name) {
            return this;
        }
    }
}
