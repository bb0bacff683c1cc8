package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.tp.Lsp;
import io.vccvd.dataplane.tp.LspStatus;

/** An LSP with its number, and its counters as the operator last cleared them. */
public record ManagedLsp(String name, long index, Lsp lsp, ClearableCounters counters) {
    /** Sessions of pseudowires have their pwIndex, so those of LSPs are numbered far from there. */
    public static final long SESSION_INDEX_OFFSET = 4_000_000_000L;

    public LspStatus status() {
        return lsp.status();
    }

    /** Its bfdSessIndex. */
    public long sessionIndex() {
        return SESSION_INDEX_OFFSET + index;
    }

    /** When the counters were last zero, on the engine's clock. */
    public long discontinuity() {
        return counters.discontinuity(status().createdAt());
    }
}
