package io.vccvd.dataplane.host;

import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;

/** An address, a route or a neighbour that is replaced is gone for a moment. Only a longer absence is believed. */
public final class HoldOff {
    private static final long LENGTH = TimeUnit.SECONDS.toNanos(2);

    private OptionalLong absentSince = OptionalLong.empty();

    /** Notes whether the thing is absent, and says whether it is too soon to believe that. */
    public boolean holds(boolean absent) {
        long now = System.nanoTime();
        absentSince = absent ? OptionalLong.of(absentSince.orElse(now)) : OptionalLong.empty();
        return absent && now - absentSince.orElseThrow() < LENGTH;
    }
}
