package io.vccvd.dataplane.measure;

import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;

/**
 * What one end of a pseudowire or an LSP answers, and what it measures all the time.
 *
 * @param answers the queries that it answers; others are discarded (RFC 6374 §8)
 */
public record MeasurementConfig(Set<QueryType> answers, Optional<Delay> delay, Optional<Loss> loss) {
    public static final Duration SHORTEST_INTERVAL = Duration.ofMillis(10);
    public static final Duration LONGEST_INTERVAL = Duration.ofHours(1);

    /** Answers every query, and sends none. */
    public static final MeasurementConfig RESPONDER = new MeasurementConfig(Optional.empty(), Optional.empty());

    /** The threshold is exceeded after 3 two-way delays in a row above it, and no longer after 5 in a row that are not. */
    public record Delay(Duration interval, Optional<Duration> threshold) {
        public Delay {
            checkInterval(interval);
        }
    }

    /**
     * The threshold is in parts per million. It is exceeded once either direction has lost more than that over the last 10
     * intervals, and no longer when neither has, 3 times in a row.
     */
    public record Loss(Duration interval, OptionalInt threshold, LossMode mode) {
        public Loss {
            checkInterval(interval);
        }
    }

    public MeasurementConfig {
        answers = Set.copyOf(answers);
    }

    /** Answers every query. */
    public MeasurementConfig(Optional<Delay> delay, Optional<Loss> loss) {
        this(Set.of(QueryType.values()), delay, loss);
    }

    static void checkInterval(Duration interval) {
        if (interval.compareTo(SHORTEST_INTERVAL) < 0 || interval.compareTo(LONGEST_INTERVAL) > 0) {
            throw new IllegalArgumentException("a measurement's interval is 10 ms to an hour");
        }
    }
}
