package io.vccvd.agent.history;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Makes a track smaller. Only age takes availability away: for want of room, entries are summarised and never dropped. */
final class Shrinking {
    private static final long QUARTER_HOUR = Duration.ofMinutes(15).toMillis();
    private static final long DAY = Duration.ofDays(1).toMillis();

    /** How much one summary may cover, if summaries of quarter hours take too much room. */
    private static final List<Long> WIDER = List.of(DAY, 8 * DAY, 64 * DAY);

    private Shrinking() {}

    /** Keeps the latest entries, in half of the size, and summarises the others by ever longer periods until all fit. */
    static Track toSize(Track track, int size, Runs runs, long now) {
        List<Entry> entries = track.entries();
        int kept = entries.size();
        Packer latest = new Packer();
        while (kept > 0 && entries.get(kept - 1).write(latest).size() <= size / 2) {
            kept--;
        }
        long keptFrom =
                kept == entries.size() ? Long.MAX_VALUE : entries.get(kept).time();
        Track smaller = summarise(track, keptFrom, QUARTER_HOUR, runs);
        for (long width : WIDER) {
            // SNMP shows the quarter hours of the last day, so those go last.
            for (long before : List.of(now - DAY - QUARTER_HOUR, keptFrom)) {
                if (smaller.size() > size) {
                    smaller = summarise(smaller, Math.min(before, keptFrom), width, runs);
                }
            }
        }
        return smaller;
    }

    /** Makes one summary of the entries of each period of the calendar, up to a time. */
    private static Track summarise(Track track, long before, long width, Runs runs) {
        List<Entry> result = new ArrayList<>();
        State state = State.ABSENT;
        for (Entry entry : track.entries()) {
            if (entry.time() >= before) {
                result.add(entry);
                continue;
            }
            Entry.Summary next = switch (entry) {
                case Entry.Summary summary -> summary;
                case Entry.Status status -> single(entry, status.state());
                default -> single(entry, state);
            };
            if (!result.isEmpty()
                    && result.getLast() instanceof Entry.Summary last
                    && (next.time() < last.end()
                            || Math.floorDiv(runs.dateOf(last.time()), width)
                                    == Math.floorDiv(runs.dateOf(next.end()), width))) {
                result.set(result.size() - 1, join(last, next));
            } else {
                result.add(next);
            }
            state = next.state();
        }
        return track.holding(result);
    }

    private static Entry.Summary single(Entry entry, State state) {
        return new Entry.Summary(entry.time(), entry.time(), 1, Tally.NONE, state);
    }

    private static Entry.Summary join(Entry.Summary first, Entry.Summary second) {
        return new Entry.Summary(
                first.time(),
                Math.max(first.end(), second.end()),
                first.entries() + second.entries(),
                first.tally()
                        .then(Tally.of(first.state(), second.time() - first.end()))
                        .then(second.tally()),
                second.state());
    }

    /** Drops what ended before a time, but for the state that it left. Empty if nothing remains. */
    static Optional<Track> toAge(Track track, long horizon) {
        if (!track.isLive() && track.latest < horizon) {
            return Optional.empty();
        }
        List<Entry> entries = track.entries();
        List<Entry> kept = new ArrayList<>();
        Entry.Step lastDropped = null;
        for (Entry entry : entries) {
            if ((entry instanceof Entry.Step step ? step.end() : entry.time()) >= horizon) {
                kept.add(entry);
            } else if (entry instanceof Entry.Step step) {
                lastDropped = step;
            }
        }
        if (lastDropped != null) {
            kept.addFirst(new Entry.Summary(lastDropped.end(), lastDropped.end(), 0, Tally.NONE, lastDropped.state()));
        }
        return Optional.of(kept.equals(entries) ? track : track.holding(kept));
    }
}
