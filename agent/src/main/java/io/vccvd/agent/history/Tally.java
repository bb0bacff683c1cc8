package io.vccvd.agent.history;

/**
 * How a stretch of running time was spent, in milliseconds. The tallies of neighbouring stretches add up to the whole's.
 *
 * @param down the time in which the pseudowire or either circuit was down, unplanned
 * @param circuitDown the part of {@code down} in which only a circuit was
 * @param unknown the time whose record was lost
 * @param outages how many unbroken stretches {@code down} consists of
 * @param leading the length of the outage with which the stretch begins, or 0
 * @param trailing the length of the outage with which it ends, or 0
 */
public record Tally(
        long up,
        long down,
        long circuitDown,
        long planned,
        long unknown,
        long outages,
        long longest,
        long leading,
        long trailing) {
    static final Tally NONE = new Tally(0, 0, 0, 0, 0, 0, 0, 0, 0);

    static Tally of(State state, long length) {
        if (length <= 0 || state.equals(State.ABSENT)) {
            return NONE;
        } else if (state.equals(State.UNKNOWN)) {
            return new Tally(0, 0, 0, 0, length, 0, 0, 0, 0);
        } else if (state.isPlanned()) {
            return new Tally(0, 0, 0, length, 0, 0, 0, 0, 0);
        }
        boolean pseudowireUp = state.reasonNumber() == 0;
        return pseudowireUp && !state.has(State.CIRCUIT_DOWN | State.REMOTE_CIRCUIT_DOWN)
                ? new Tally(length, 0, 0, 0, 0, 0, 0, 0, 0)
                : new Tally(0, length, pseudowireUp ? length : 0, 0, 0, 1, length, length, length);
    }

    long length() {
        return up + down + planned + unknown;
    }

    /** This stretch and the one that follows it. An outage that lasts across the joint counts once. */
    Tally then(Tally next) {
        if (next.length() == 0) {
            return this;
        }
        return new Tally(
                up + next.up,
                down + next.down,
                circuitDown + next.circuitDown,
                planned + next.planned,
                unknown + next.unknown,
                outages + next.outages - (trailing > 0 && next.leading > 0 ? 1 : 0),
                Math.max(Math.max(longest, next.longest), trailing + next.leading),
                leading == length() ? leading + next.leading : leading,
                next.trailing == next.length() ? trailing + next.trailing : next.trailing);
    }
}
