package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.state.EngineState;
import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;

/** The clear-counters actions of a pseudowire, of an LSP, and of the whole agent. */
public final class ClearCounters {
    private ClearCounters() {}

    public static Actions.Handler of(Pseudowires pseudowires) {
        return (key, _, _, _) -> pseudowires.require(key.getFirst()).clearCounters();
    }

    public static Actions.Handler of(Lsps lsps) {
        return (key, _, _, _) -> lsps.require(key.getFirst()).counters().clear();
    }

    public static Actions.Handler ofAll(EngineState engine, Pseudowires pseudowires, Lsps lsps) {
        return (_, _, _, _) -> {
            engine.totals().clear();
            pseudowires.byIndex().values().forEach(ManagedPseudowire::clearCounters);
            lsps.byIndex().values().forEach(lsp -> lsp.counters().clear());
        };
    }
}
