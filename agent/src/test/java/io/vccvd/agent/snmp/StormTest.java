package io.vccvd.agent.snmp;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class StormTest {
    private static final long MS = 1_000_000;

    private final Storm storm = new Storm();

    @Test
    void aFewChangesDoNotWait() {
        storm.changed(0, 31);
        assertThat(storm.isGathering(0)).isFalse();
    }

    @Test
    void manyWaitForALull() {
        storm.changed(0, 32);
        storm.changed(40 * MS, 33);
        assertThat(storm.isGathering(89 * MS)).isTrue();
        assertThat(storm.isGathering(90 * MS)).isFalse();
    }

    @Test
    void endlessFlappingWaitsOnceUntilTheQueueHasBeenEmpty() {
        for (long now = 0; now < 3000 * MS; now += 10 * MS) {
            storm.changed(now, 1000);
            assertThat(storm.isGathering(now)).isEqualTo(now < 750 * MS);
        }
        storm.changed(4000 * MS, 1);
        assertThat(storm.isGathering(4000 * MS)).isFalse();
        storm.changed(4001 * MS, 32);
        assertThat(storm.isGathering(4001 * MS)).isTrue();
    }
}
