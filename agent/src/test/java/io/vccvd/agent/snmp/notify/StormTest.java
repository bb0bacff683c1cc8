package io.vccvd.agent.snmp.notify;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class StormTest {
    private static final long MS = 1_000_000;

    private final Storm storm = new Storm();

    @Test
    void aTrickleNeverWaits() {
        for (long now = 0; now < 1000 * MS; now += 4 * MS) {
            storm.changed(now);
            assertThat(storm.gatheredAt() > now).isFalse();
        }
    }

    @Test
    void aBurstWaitsForALullEvenIfItsStartWasTold() {
        for (int change = 0; change < 15; change++) {
            storm.changed(0);
            storm.allTold();
        }
        assertThat(storm.gatheredAt() > 0).isFalse();
        storm.changed(40 * MS);
        assertThat(storm.gatheredAt() > 89 * MS).isTrue();
        assertThat(storm.gatheredAt() > 90 * MS).isFalse();
    }

    @Test
    void endlessFlappingWaitsOnceUntilAllHasBeenTold() {
        for (long start : new long[] {0, 3000 * MS}) {
            for (int millis = 0; millis < 3000; millis++) {
                storm.changed(start + millis * MS);
                assertThat(storm.gatheredAt() > start + millis * MS).isEqualTo(millis >= 15 && millis < 750);
            }
            storm.allTold();
        }
    }
}
