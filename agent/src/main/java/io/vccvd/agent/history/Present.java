package io.vccvd.agent.history;

import java.time.Duration;

/** The moment at which a question is asked: the running time, how times are dated, and how far back one may look. */
record Present(Runs runs, long now, Duration age) {
    long date() {
        return runs.dateOf(now);
    }

    /** The earliest date that is shown. */
    long horizon() {
        return Math.max(
                date() - age.toMillis(), runs.dateOf(runs.all().getFirst().start()));
    }
}
