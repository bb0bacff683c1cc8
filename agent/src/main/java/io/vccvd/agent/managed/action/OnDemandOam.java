package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.tp.Encapsulation;
import io.vccvd.dataplane.tp.PseudowireRoute;
import io.vccvd.dataplane.tp.TraceRequest;
import io.vccvd.dataplane.tp.TraceResult;
import java.util.Optional;

/** Starts pings and traces in the engine. Each method returns what cancels the work, and its listener is called on the engine's thread. */
public final class OnDemandOam {
    private final Engine engine;

    public OnDemandOam(Engine engine) {
        this.engine = engine;
    }

    public Runnable ping(ManagedPseudowire pseudowire, PingRequest request, Pinger.Listener listener) {
        return engine.ping(pseudowire.pseudowire(), request, listener);
    }

    Runnable ping(ManagedPseudowire pseudowire, PingRequest request, int labelTtl, Pinger.Listener listener) {
        return engine.ping(pseudowire.pseudowire(), request, labelTtl, listener);
    }

    Runnable ping(ManagedLsp lsp, PingRequest request, Encapsulation encapsulation, int ttl, Pinger.Listener listener) {
        return engine.ping(lsp.lsp(), request, encapsulation, ttl, listener);
    }

    public Runnable trace(ManagedPseudowire pseudowire, TraceRequest request, PseudowireRoute.Listener listener) {
        return engine.traces().start(pseudowire.pseudowire(), request, listener);
    }

    /** The result of a pseudowire's last trace, whoever asked for it. */
    public Optional<PseudowireRoute> lastTrace(ManagedPseudowire pseudowire) {
        return engine.traces().last(pseudowire.pseudowire());
    }

    public Runnable trace(ManagedLsp lsp, TraceRequest request, TraceResult.Listener listener) {
        return engine.trace(lsp.lsp(), request, listener);
    }
}
