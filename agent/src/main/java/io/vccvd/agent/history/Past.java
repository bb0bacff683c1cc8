package io.vccvd.agent.history;

import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The whole history as it was at one moment. It is read without any lock. */
record Past(List<Track> tracks, Present present) {
    /** The latest changes of a period, oldest first, and how many earlier ones were left out. */
    record Changes(List<Change> latest, long omitted) {}

    private record Numbered(Change change, long number) {}

    /**
     * The tracks that a name stands for: the service that has it now or, if none does, all that had it when they were
     * deleted; and whatever else has alarms under it.
     */
    List<Track> named(String name, boolean deleted) {
        List<Track> all =
                tracks.stream().filter(track -> track.owner.name().equals(name)).toList();
        boolean live = !deleted && all.stream().anyMatch(Track::isLive);
        return all.stream()
                .filter(track -> track.owner.isService() ? track.isLive() == live : !deleted)
                .toList();
    }

    /** The changes of some tracks, and those of the agent itself, which concern them all. */
    Changes changes(List<Track> chosen, Instant since, Instant until, int limit, Predicate<Change> visible) {
        Comparator<Numbered> order = Comparator.<Numbered>comparingLong(
                        line -> line.change().date())
                .thenComparingInt(line -> rank(line.change()))
                .thenComparingLong(Numbered::number);
        Queue<Numbered> latest = new PriorityQueue<>(order);
        long first = Math.max(since.toEpochMilli(), present.horizon());
        AtomicLong count = new AtomicLong();
        Consumer<Change> keep = change -> {
            if (change.date() >= first && change.date() <= until.toEpochMilli() && visible.test(change)) {
                latest.add(new Numbered(change, count.incrementAndGet()));
                if (latest.size() > limit) {
                    latest.remove();
                }
            }
        };
        List<Runs.Run> runs = present.runs().all();
        runs.forEach(run -> keep.accept(ofAgent(Change.Kind.AGENT_STARTED, run.start(), run)));
        Stream.concat(tracks.stream().filter(track -> track.owner.equals(Owner.AGENT)), chosen.stream())
                .distinct()
                .forEach(track -> Change.of(track, present.runs(), keep));
        runs.stream().skip(1).forEach(run -> keep.accept(ofAgent(Change.Kind.AGENT_STOPPED, run.start() - 1, run)));
        return new Changes(latest.stream().sorted(order).map(Numbered::change).toList(), count.get() - latest.size());
    }

    /** The order within one millisecond. An alarm is heard of just before the change that caused it, and is shown after. */
    private static int rank(Change change) {
        return switch (change.kind()) {
            case AGENT_STARTED -> 0;
            case ALARM_RAISED, ALARM_CLEARED -> 2;
            case AGENT_STOPPED -> 3;
            default -> 1;
        };
    }

    private Change ofAgent(Change.Kind kind, long time, Runs.Run run) {
        return new Change(
                present.runs().dateOf(time),
                new Track(0, Owner.AGENT),
                kind,
                run.resumed() ? "its process was frozen" : "");
    }
}
