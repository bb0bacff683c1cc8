package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.wire.Discard;
import java.util.List;
import java.util.stream.Stream;

/** What became of one packet that a PE received, by its counters and by what it sent at once. */
record Outcome(long accepted, long discarded, List<String> frames, List<byte[]> answers, List<String> outOfBand) {
    static Outcome of(TestEdge pe, Runnable receive) {
        long accepted = pe.pseudowire.counters().get(Counter.VCCV_IN);
        long discarded = discards(pe);
        pe.sent.clear();
        pe.outOfBand.clear();
        pe.toCustomer.clear();
        receive.run();
        Outcome outcome = new Outcome(
                pe.pseudowire.counters().get(Counter.VCCV_IN) - accepted,
                discards(pe) - discarded,
                List.copyOf(pe.toCustomer),
                List.copyOf(pe.sent),
                List.copyOf(pe.outOfBand));
        assertThat(outcome.fates()).as("a packet has one fate").isLessThanOrEqualTo(1);
        return outcome;
    }

    long fates() {
        return accepted + discarded + frames.size();
    }

    int replies() {
        return answers.size() + outOfBand.size();
    }

    private static long discards(TestEdge pe) {
        return Stream.of(Discard.values()).mapToLong(pe.edge.totals()::get).sum();
    }
}
