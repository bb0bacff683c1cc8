package io.vccvd.agent.metrics;

import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.Defect;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.tp.LspStatus;
import java.util.Optional;
import java.util.function.LongSupplier;

/** Counts BFD's failures as they happen. A sum over the sessions would fall when one is deleted. */
final class BfdFailures implements EventRoute.Listener {
    private final LongSupplier lastCleared;
    private long count;

    /** When the agent's counters had last been cleared, as of that count. */
    private long clearedAt;

    BfdFailures(LongSupplier lastCleared) {
        this.lastCleared = lastCleared;
    }

    @Override
    public void happened(ManagedPseudowire pseudowire, Event event) {
        if (event instanceof Event.BfdChanged changed
                && changed.before() == BfdState.UP
                && changed.bfd().defect() != Defect.NONE) {
            add(1);
        }
    }

    @Override
    public void changed(ManagedLsp lsp, Optional<LspStatus> before, LspStatus after) {
        add(after.bfdHistory().failures()
                - before.map(old -> old.bfdHistory().failures()).orElse(0L));
    }

    /** Since the agent's counters were last cleared. */
    synchronized long count() {
        add(0);
        return count;
    }

    /** An LSP whose own count was cleared since its last event gives a negative difference, which is no failure. */
    private synchronized void add(long more) {
        long cleared = lastCleared.getAsLong();
        count = (cleared == clearedAt ? count : 0) + Math.max(0, more);
        clearedAt = cleared;
    }
}
