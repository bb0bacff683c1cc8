package io.vccvd.dataplane.bfd;

import io.vccvd.dataplane.time.RateLimit;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Limits the S-BFD packets that one initiator or reflector acts on to a few times the rate that it expects. */
final class SbfdPolicer {
    private static final int MARGIN = 4;

    /** However slow the session, 100 packets a second pass, and 32 at once. */
    private final RateLimit limit = new RateLimit(Duration.ofMillis(10), 32);

    boolean admit(long now, long expectedMicros) {
        return limit.take(now, Math.min(TimeUnit.MICROSECONDS.toNanos(expectedMicros) / MARGIN, limit.spacing()));
    }
}
