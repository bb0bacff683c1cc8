package io.vccvd.agent.history;

import io.vccvd.yang.data.Container;
import java.time.Duration;

/** How much history is kept: the container {@code history} of the configuration. */
record Limits(Duration age, long diskBytes) {
    /** The most that one service's entries take. It bounds the work of each question about it. */
    static final int TRACK_BYTES = 128 << 10;

    static Limits of(Container history) {
        return new Limits(Duration.ofDays(history.number("max-age")), history.number("max-size") << 20);
    }

    /**
     * What the tracks may take, in memory and when freshly written. The file grows to twice this, and is then replaced
     * by a fresh one that is written beside it.
     */
    long trackBytes() {
        return Math.min(diskBytes / 3, Runtime.getRuntime().maxMemory() / 16);
    }
}
