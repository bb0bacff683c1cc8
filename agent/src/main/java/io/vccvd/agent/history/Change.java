package io.vccvd.agent.history;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.dataplane.pw.DownReason;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * One line of the history, as it is shown.
 *
 * @param date in milliseconds
 * @param reason the service's, if it is down after this change
 */
record Change(
        long date, Track track, Kind kind, Optional<DownReason> reason, Optional<Entry.Alarm> alarm, String text) {
    /** The values of the leaf {@code event}. */
    enum Kind {
        ADDED,
        DELETED,
        RENAMED,
        UP,
        DOWN,
        CIRCUIT_UP,
        CIRCUIT_DOWN,
        REMOTE_CIRCUIT_UP,
        REMOTE_CIRCUIT_DOWN,
        SHELVED,
        UNSHELVED,
        ALARM_RAISED,
        ALARM_CLEARED,
        SUMMARY,
        GAP,
        AGENT_STOPPED,
        AGENT_STARTED,
        CLOCK_STEPPED,
        SWITCHOVER
    }

    private record Flag(int bit, Kind set, Kind cleared) {}

    private static final List<Flag> FLAGS = List.of(
            new Flag(State.CIRCUIT_DOWN, Kind.CIRCUIT_DOWN, Kind.CIRCUIT_UP),
            new Flag(State.REMOTE_CIRCUIT_DOWN, Kind.REMOTE_CIRCUIT_DOWN, Kind.REMOTE_CIRCUIT_UP),
            new Flag(State.SHELVED, Kind.SHELVED, Kind.UNSHELVED));

    Change(long date, Track track, Kind kind, String text) {
        this(date, track, kind, Optional.empty(), Optional.empty(), text);
    }

    /** Hands over the lines of a track, oldest first. */
    static void of(Track track, Runs runs, Consumer<Change> out) {
        State state = State.ABSENT;
        for (Entry entry : track.entries()) {
            long date = runs.dateOf(entry.time());
            switch (entry) {
                case Entry.Status status -> ofStatus(date, track, state, status, out);
                case Entry.Summary summary -> {
                    if (summary.entries() > 0) {
                        out.accept(new Change(
                                date,
                                track,
                                Kind.SUMMARY,
                                summary.state().reason(),
                                Optional.empty(),
                                describe(summary, runs)));
                    }
                }
                case Entry.Alarm alarm -> {
                    boolean cleared = alarm.severity() == Alarms.Severity.CLEARED.number();
                    Kind kind = cleared ? Kind.ALARM_CLEARED : Kind.ALARM_RAISED;
                    out.accept(new Change(date, track, kind, Optional.empty(), Optional.of(alarm), alarm.text()));
                }
                case Entry.Renamed renamed ->
                    out.accept(new Change(date, track, Kind.RENAMED, "it was " + renamed.oldName()));
                case Entry.ClockStep step ->
                    out.accept(new Change(
                            date, track, Kind.CLOCK_STEPPED, "by " + BigDecimal.valueOf(step.by(), 3) + " s"));
                case Entry.Switchover move -> out.accept(new Change(date, track, Kind.SWITCHOVER, move.text()));
                case Entry.Loss loss -> out.accept(new Change(date, track, Kind.GAP, loss.cause()));
            }
            state = entry instanceof Entry.Step step ? step.state() : state;
        }
    }

    private static void ofStatus(long date, Track track, State before, Entry.Status status, Consumer<Change> out) {
        State after = status.state();
        if (!after.isKnown()) {
            out.accept(
                    after.equals(State.ABSENT)
                            ? new Change(date, track, Kind.DELETED, "")
                            : new Change(date, track, Kind.GAP, "its state is unknown until its next change"));
            return;
        }
        if (before.equals(State.ABSENT)) {
            out.accept(new Change(date, track, Kind.ADDED, ""));
        }
        if (!before.isKnown() || before.reasonNumber() != after.reasonNumber()) {
            Kind kind = after.reasonNumber() == 0 ? Kind.UP : Kind.DOWN;
            out.accept(new Change(date, track, kind, after.reason(), Optional.empty(), status.detail()));
        }
        for (Flag flag : FLAGS) {
            if (before.has(flag.bit()) != after.has(flag.bit())) {
                out.accept(new Change(date, track, after.has(flag.bit()) ? flag.set() : flag.cleared(), ""));
            }
        }
    }

    private static String describe(Entry.Summary summary, Runs runs) {
        return "until %s: entries %d, outages %d, down %s s"
                .formatted(
                        Instant.ofEpochMilli(runs.dateOf(summary.end())),
                        summary.entries(),
                        summary.tally().outages(),
                        BigDecimal.valueOf(summary.tally().down(), 3));
    }
}
