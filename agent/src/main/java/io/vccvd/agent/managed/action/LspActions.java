package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.config.LspSettings;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.LspState;
import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.tp.Encapsulation;
import io.vccvd.dataplane.tp.TraceResult;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import java.util.List;
import java.util.Optional;

/** The ping and trace actions of vccvd-mpls-tp. Each method is an {@link Actions.Handler}. */
public final class LspActions {
    private final Lsps lsps;
    private final LspState state;
    private final OnDemandOam oam;

    public LspActions(Lsps lsps, LspState state, OnDemandOam oam) {
        this.lsps = lsps;
        this.state = state;
        this.oam = oam;
    }

    public void ping(List<String> key, Container input, Container.Builder output, Actions.Caller caller)
            throws DataException {
        ManagedLsp lsp = lsps.require(key.getFirst());
        Encapsulation encapsulation = CanonicalForm.parse(Encapsulation.class, input.text("encapsulation"));
        PingCall call = new PingCall(
                Lsps.pathOf(lsp.name()),
                input,
                caller,
                (request, listener) -> oam.ping(lsp, request, encapsulation, input.integer("ttl"), listener));
        call.run(PingCall.request(input, Optional.empty(), ReplyMode.CONTROL_CHANNEL, Optional.empty(), false), output);
    }

    public void trace(List<String> key, Container input, Container.Builder output, Actions.Caller caller)
            throws DataException {
        ManagedLsp lsp = lsps.require(key.getFirst());
        PendingOutput<TraceResult> results = new PendingOutput<>();
        Runnable cancel = oam.trace(lsp, LspSettings.trace(input), new TraceResult.Listener() {
            @Override
            public void finished(TraceResult result) {
                results.add(result);
                results.end(Optional.empty());
            }

            @Override
            public void failed(String reason) {
                results.end(Optional.of(reason));
            }
        });
        results.await(caller, cancel, result -> state.fillTrace(output, result), "trace", Lsps.pathOf(lsp.name()));
    }
}
