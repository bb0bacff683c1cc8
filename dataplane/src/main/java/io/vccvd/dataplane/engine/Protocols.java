package io.vccvd.dataplane.engine;

import io.vccvd.dataplane.l2tp.L2tpControl;
import io.vccvd.dataplane.ldp.LdpSpeaker;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.pw.ProviderEdge;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.tp.LabelSwitch;
import io.vccvd.dataplane.tp.PseudowireTraces;
import java.security.SecureRandom;
import java.util.function.Consumer;

/** The state machines of one engine, wired to each other. They belong to the engine's thread. */
record Protocols(
        ProviderEdge edge, Peers peers, LdpSpeaker ldp, L2tpControl l2tp, LabelSwitch lsps, PseudowireTraces traces) {
    static Protocols wire(Scheduler scheduler, Consumer<Event> events) {
        SecureRandom unpredictable = new SecureRandom();
        ProviderEdge edge = new ProviderEdge(scheduler, unpredictable, events);
        Peers peers = new Peers();
        LdpSpeaker ldp = new LdpSpeaker(scheduler, peers, edge.totals().discards());
        L2tpControl l2tp = new L2tpControl(scheduler, unpredictable, peers, edge::hasSession);
        LabelSwitch lsps = new LabelSwitch(edge, scheduler, unpredictable);
        edge.signalWith(Setup.Ldp.class, ldp);
        edge.signalWith(Setup.L2tp.class, l2tp);
        edge.table().setLabelHook(lsps::answerUnknownLabel);
        PseudowireTraces traces = new PseudowireTraces(lsps);
        edge.vccv().verifyRoutesWith(traces);
        return new Protocols(edge, peers, ldp, l2tp, lsps, traces);
    }

    /** Has every protocol let go of a tunnel that is removed or replaced. */
    void retire(Tunnel tunnel) {
        ldp.retire(tunnel);
        l2tp.retire(tunnel);
        lsps.removeNeighbour(tunnel);
    }
}
