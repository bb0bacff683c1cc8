package io.vccvd.agent.history;

import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** One service's states, as they were known at one moment, and its availability in any period. Any thread may use it. */
public final class Timeline {
    /**
     * A service's availability.
     *
     * @param since the start of the period that was asked for, or else the nearest moment that the history can answer for
     * @param notRunning the milliseconds of the period in which no agent ran; the tally has all the others
     */
    public record Availability(Instant since, Instant until, Tally tally, long notRunning) {}

    private final Track track;
    private final List<Entry.Step> steps;
    private final Present present;

    Timeline(Track track, Present present) {
        this(track, track.steps().stream().dropWhile(Timeline::isBeforeItsTime).toList(), present);
    }

    private Timeline(Track track, List<Entry.Step> steps, Present present) {
        this.track = track;
        this.steps = steps;
        this.present = present;
    }

    /** An alarm can come before a service's first state, and be summarised by itself. */
    private static boolean isBeforeItsTime(Entry.Step step) {
        return step instanceof Entry.Summary summary
                && summary.state().equals(State.ABSENT)
                && summary.tally().length() == 0;
    }

    boolean isOf(Track other) {
        return track.equals(other);
    }

    Timeline at(Present later) {
        return new Timeline(track, steps, later);
    }

    public Instant now() {
        return Instant.ofEpochMilli(present.date());
    }

    /** The first moment at which it is known to have existed. */
    public Instant start() {
        return Instant.ofEpochMilli(steps.isEmpty() ? present.date() : firstDate());
    }

    private long firstDate() {
        return Math.max(
                present.horizon(), present.runs().dateOf(steps.getFirst().time()));
    }

    /** Empty if the service did not exist at any time in the period. */
    public Optional<Availability> between(Instant since, Instant until) {
        if (steps.isEmpty()) {
            return Optional.empty();
        }
        Runs runs = present.runs();
        long first = Math.max(since.toEpochMilli(), firstDate());
        long last = Math.min(until.toEpochMilli(), track.isLive() ? present.date() : runs.dateOf(track.settled));
        if (first > last || (first == last && (first == until.toEpochMilli() || !track.isLive()))) {
            return Optional.empty();
        }
        long from = nearestKnown(runs.timeOf(first));
        long to = nearestKnown(runs.timeOf(last));
        first = from == runs.timeOf(first) ? first : runs.dateOf(from);
        last = to == runs.timeOf(last) ? last : runs.dateOf(to);
        return Optional.of(new Availability(
                Instant.ofEpochMilli(first), Instant.ofEpochMilli(last), tally(from, to), last - first - (to - from)));
    }

    /** A summary cannot be split, so a time within one becomes its nearer end. */
    private long nearestKnown(long time) {
        for (Entry.Step step : steps) {
            if (step.time() < time && time < step.end()) {
                return time - step.time() <= step.end() - time ? step.time() : step.end();
            }
        }
        return time;
    }

    private Tally tally(long from, long to) {
        Tally total = Tally.NONE;
        State state = State.ABSENT;
        long counted = from;
        for (Entry.Step step : steps) {
            if (step.time() >= to) {
                break;
            } else if (step.time() >= from) {
                total = total.then(Tally.of(state, step.time() - counted));
                total = step instanceof Entry.Summary summary ? total.then(summary.tally()) : total;
                counted = step.end();
            }
            state = step.state();
        }
        return total.then(Tally.of(state, to - counted));
    }
}
