package io.vccvd.agent.metrics;

import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.Silence;
import io.vccvd.agent.managed.event.Silences;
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
    private final Silences silences;
    private long count;

    /** Those of what was not shelved at the time. Clearing the counters leaves this alone. */
    private long unshelved;

    /** When the agent's counters had last been cleared, as of that count. */
    private long clearedAt;

    BfdFailures(LongSupplier lastCleared, Silences silences) {
        this.silences = silences;
        this.lastCleared = lastCleared;
    }

    @Override
    public void happened(ManagedPseudowire pseudowire, Event event) {
        if (event instanceof Event.BfdChanged changed
                && changed.before() == BfdState.UP
                && changed.bfd().defect() != Defect.NONE) {
            add(1, silences.of(pseudowire));
        }
    }

    @Override
    public void changed(ManagedLsp lsp, Optional<LspStatus> before, LspStatus after) {
        add(
                after.bfdHistory().failures()
                        - before.map(old -> old.bfdHistory().failures()).orElse(0L),
                silences.of(lsp));
    }

    /** Since the agent's counters were last cleared. */
    synchronized long count() {
        add(0, Silence.NONE);
        return count;
    }

    synchronized long unshelved() {
        return unshelved;
    }

    /** An LSP whose own count was cleared since its last event gives a negative difference, which is no failure. */
    private synchronized void add(long more, Silence silence) {
        unshelved += silence == Silence.SHELVED ? 0 : Math.max(0, more);
        long cleared = lastCleared.getAsLong();
        count = (cleared == clearedAt ? count : 0) + Math.max(0, more);
        clearedAt = cleared;
    }
}
