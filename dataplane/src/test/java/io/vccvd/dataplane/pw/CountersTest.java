package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.wire.Discard;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CountersTest {
    @Test
    void eachCounterIsKeptApartAndASnapshotStaysAsItIs() {
        Counters total = new Counters();
        Counters counters = new Counters(total);
        for (Counter counter : Counter.values()) {
            IntStream.rangeClosed(0, counter.ordinal()).forEach(_ -> counters.count(counter));
        }
        counters.discard(Discard.TOO_BIG, 7);

        Counters snapshot = counters.snapshot();
        Stream.of(Counter.values()).forEach(counters::count);
        counters.discard(Discard.TOO_BIG, 1);

        assertThat(Counter.values())
                .allSatisfy(counter -> assertThat(snapshot.get(counter)).isEqualTo(counter.ordinal() + 1));
        assertThat(snapshot.get(Discard.TOO_BIG)).isEqualTo(7);
        assertThat(total.get(Discard.TOO_BIG)).isEqualTo(8);
    }
}
