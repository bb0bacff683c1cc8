package io.vccvd.agent.history;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * The stretches in which an agent ran, which turn running time into dates and back. All are in milliseconds. Between two
 * runs dates pass and running time does not. It never changes, so any thread may read it.
 *
 * <p>The latest run is dated by the clock as it is now. An earlier one keeps the dates that its own clock gave it, unless
 * they cannot be true beside its neighbours'. Then it is moved, and keeps its length.
 */
final class Runs {
    static final Runs NONE = new Runs(List.of());

    /** The most that are kept. */
    static final int LIMIT = 4096;

    /**
     * A run, which lasts until the next one's start.
     *
     * @param date that of its start, by its own clock
     * @param resumed whether it follows a freeze of the process, rather than a start
     */
    record Run(long start, long date, boolean resumed) {
        Packer write(Packer out) {
            return out.number(start).number(date).number(resumed ? 1 : 0);
        }

        static Run read(ByteBuffer in) {
            return new Run(Packer.readNumber(in), Packer.readNumber(in), Packer.readNumber(in) == 1);
        }
    }

    private final List<Run> runs;
    private final long[] starts;
    private final long[] dates;

    private Runs(List<Run> runs) {
        this.runs = List.copyOf(runs.subList(Math.max(0, runs.size() - LIMIT), runs.size()));
        starts = this.runs.stream().mapToLong(Run::start).toArray();
        dates = this.runs.stream().mapToLong(Run::date).toArray();
        NavigableSet<Long> earlierEnds = new TreeSet<>();
        for (int i = 0; i < dates.length - 1; i++) {
            earlierEnds.add(dates[i] + lengthOf(i));
        }
        for (int i = dates.length - 2; i >= 0; i--) {
            earlierEnds.remove(dates[i] + lengthOf(i));
            long latestPossible = dates[i + 1] - lengthOf(i);
            // A run whose clock was behind goes after those before it, so that it does not drag them all back.
            Long earlierEnd = earlierEnds.floor(latestPossible);
            dates[i] = Math.min(latestPossible, earlierEnd == null ? dates[i] : Math.max(dates[i], earlierEnd));
        }
    }

    private long lengthOf(int index) {
        return starts[index + 1] - starts[index];
    }

    List<Run> all() {
        return runs;
    }

    /** With these runs added, each in place of any that has the same start. */
    Runs with(Collection<Run> more) {
        NavigableMap<Long, Run> byStart = new TreeMap<>();
        Stream.concat(runs.stream(), more.stream()).forEach(run -> byStart.put(run.start(), run));
        return new Runs(List.copyOf(byStart.values()));
    }

    /** Without the runs that had ended by a running time. */
    Runs since(long time) {
        return new Runs(runs.subList(floor(starts, time), runs.size()));
    }

    long dateOf(long time) {
        int index = floor(starts, time);
        return dates[index] + time - starts[index];
    }

    /** The running time that had passed by a date. */
    long timeOf(long date) {
        int index = floor(dates, date);
        long time = starts[index] + Math.max(0, date - dates[index]);
        return index + 1 < starts.length ? Math.min(time, starts[index + 1]) : time;
    }

    /** The index of the last value that is not above one, or else 0. */
    private static int floor(long[] values, long value) {
        int found = Arrays.binarySearch(values, value);
        return found >= 0 ? found : Math.max(0, -found - 2);
    }
}
