package io.vccvd.dataplane.vccv.channel;

import io.vccvd.dataplane.bfd.BfdHistory;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.bfd.SbfdConfig;
import io.vccvd.dataplane.bfd.SbfdStatus;
import io.vccvd.dataplane.forward.CounterArray;
import java.util.Optional;

/** What a pseudowire's Seamless BFD has done, on all its channels. The engine's thread writes it, and any thread reads it. */
final class SbfdLedger extends CounterArray<SbfdLedger.Count> {
    enum Count {
        REQUESTS,
        RESPONSES,
        REFLECTED
    }

    private record State(SbfdConfig discriminators, Optional<BfdStatus> initiator, BfdHistory history) {}

    private volatile State state = new State(SbfdConfig.NO_DISCRIMINATORS, Optional.empty(), BfdHistory.EMPTY);

    SbfdLedger() {
        super(Count.values().length);
    }

    void note(SbfdConfig discriminators, Optional<BfdStatus> initiator, long now) {
        State before = state;
        state = new State(
                discriminators,
                initiator,
                BfdStatus.earlierState(before.initiator(), initiator)
                        .map(earlier -> before.history().after(earlier, initiator.orElseThrow(), now))
                        .orElse(before.history()));
    }

    SbfdStatus status() {
        State present = state;
        return new SbfdStatus(
                present.discriminators(),
                present.initiator(),
                present.history(),
                get(Count.REQUESTS),
                get(Count.RESPONSES),
                get(Count.REFLECTED));
    }
}
