package io.vccvd.agent.managed.action;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.store.Origin;
import io.vccvd.yang.codec.HeapShare;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PendingOutputTest implements Actions.Caller {
    private final HeapShare share = HeapShare.of(0);
    private final AtomicBoolean cancelled = new AtomicBoolean();
    private final List<Integer> taken = new ArrayList<>();

    @Override
    public boolean isWaiting() {
        return true;
    }

    @Override
    public Origin origin() {
        return Origin.AGENT;
    }

    @Override
    public void tell(Container notification) {}

    @Override
    public void reserve(long bytes) throws DataException {
        share.require(bytes);
    }

    private void assertFails(PendingOutput<Integer> results, String cause) {
        IntStream.range(0, 1000).forEach(results::add);
        results.end(Optional.empty());
        assertThatThrownBy(() ->
                        results.await(this, () -> cancelled.set(true), taken::add, "ping", Pseudowires.pathOf("blue")))
                .hasMessageContaining(cause);
        assertThat(cancelled).isTrue();
    }

    @Test
    void aClientThatFallsBehindGetsWhatWasKeptAndTheReason() {
        assertFails(new PendingOutput<>(_ -> PendingOutput.MAX_BACKLOG_BYTES / 4), "faster than the client reads");
        assertThat(taken).containsExactly(0, 1, 2, 3);
    }

    @Test
    void anOutputIsPaidForAsItGrows() {
        assertFails(new PendingOutput<>(), "too little memory");
        assertThat(taken).hasSizeBetween(100, 999);
    }
}
