package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.config.LspSettings;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.PseudowireTraceState;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.dataplane.tp.PseudowireRoute;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import java.util.List;
import java.util.Optional;

/** The trace action of vccvd-pseudowire. */
public final class TraceAction implements Actions.Handler {
    private final Pseudowires pseudowires;
    private final PseudowireTraceState state;
    private final OnDemandOam oam;

    public TraceAction(Pseudowires pseudowires, PseudowireTraceState state, OnDemandOam oam) {
        this.pseudowires = pseudowires;
        this.state = state;
        this.oam = oam;
    }

    @Override
    public void run(List<String> key, Container input, Container.Builder output, Actions.Caller caller)
            throws DataException {
        ManagedPseudowire pseudowire = pseudowires.require(key.getFirst());
        PendingOutput<PseudowireRoute> results = new PendingOutput<>();
        Runnable cancel = oam.trace(pseudowire, LspSettings.trace(input), new PseudowireRoute.Listener() {
            @Override
            public void finished(PseudowireRoute route) {
                results.add(route);
                results.end(Optional.empty());
            }

            @Override
            public void failed(String reason) {
                results.end(Optional.of(reason));
            }
        });
        results.await(
                caller, cancel, route -> state.fill(output, route), "trace", Pseudowires.pathOf(pseudowire.name()));
    }
}
