package io.vccvd.agent.history;

import static io.vccvd.agent.history.Packer.readInt;
import static io.vccvd.agent.history.Packer.readNumber;
import static io.vccvd.agent.history.Packer.readText;

import java.nio.ByteBuffer;

/** One thing that happened, at a running time. */
sealed interface Entry {
    /** Longer text is cut. */
    int LONGEST_TEXT = 255;

    long time();

    /** An entry that says what a service's state is from its end on. */
    sealed interface Step extends Entry {
        long end();

        State state();
    }

    /** A service has a new state. The detail is what signalling says of the cause. */
    record Status(long time, State state, String detail) implements Step {
        @Override
        public long end() {
            return time;
        }
    }

    /** Stands for so many entries, from the first's time to the last's, and keeps their availability. */
    record Summary(long time, long end, long entries, Tally tally, State state) implements Step {}

    /** An alarm was raised, changed or cleared. The type is its ordinal, and the severity its number. */
    record Alarm(long time, int type, int severity, String text) implements Entry {}

    record Renamed(long time, String oldName) implements Entry {}

    /** The wall clock was stepped by so many milliseconds. */
    record ClockStep(long time, long by) implements Entry {}

    /** A redundancy group's frames moved to another member. */
    record Switchover(long time, String text) implements Entry {}

    /** Some history was lost. */
    record Loss(long time, String cause) implements Entry {}

    default Packer write(Packer out) {
        out.number(time());
        return switch (this) {
            case Status status -> out.number(1).number(status.state.bits()).text(cut(status.detail));
            case Summary(long time, long end, long entries, Tally tally, State state) ->
                out.number(2)
                        .number(end - time)
                        .number(entries)
                        .number(tally.up())
                        .number(tally.down())
                        .number(tally.circuitDown())
                        .number(tally.planned())
                        .number(tally.unknown())
                        .number(tally.outages())
                        .number(tally.longest())
                        .number(tally.leading())
                        .number(tally.trailing())
                        .number(state.bits());
            case Alarm alarm ->
                out.number(3).number(alarm.type).number(alarm.severity).text(cut(alarm.text));
            case Renamed renamed -> out.number(4).text(renamed.oldName);
            case ClockStep step -> out.number(5).number(step.by);
            case Loss loss -> out.number(6).text(cut(loss.cause));
            case Switchover move -> out.number(7).text(cut(move.text));
        };
    }

    static Entry read(ByteBuffer in) {
        long time = readNumber(in);
        return switch (readInt(in)) {
            case 1 -> new Status(time, new State(readInt(in)), readText(in));
            case 2 -> new Summary(time, time + readNumber(in), readNumber(in), readTally(in), new State(readInt(in)));
            case 3 -> new Alarm(time, readInt(in), readInt(in), readText(in));
            case 4 -> new Renamed(time, readText(in));
            case 5 -> new ClockStep(time, readNumber(in));
            case 6 -> new Loss(time, readText(in));
            case 7 -> new Switchover(time, readText(in));
            default -> throw new IllegalArgumentException("an unknown kind of entry");
        };
    }

    private static Tally readTally(ByteBuffer in) {
        return new Tally(
                readNumber(in),
                readNumber(in),
                readNumber(in),
                readNumber(in),
                readNumber(in),
                readNumber(in),
                readNumber(in),
                readNumber(in),
                readNumber(in));
    }

    private static String cut(String text) {
        return text.codePointCount(0, text.length()) <= LONGEST_TEXT
                ? text
                : text.substring(0, text.offsetByCodePoints(0, LONGEST_TEXT));
    }
}
