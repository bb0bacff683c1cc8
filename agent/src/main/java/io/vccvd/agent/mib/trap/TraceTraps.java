package io.vccvd.agent.mib.trap;

import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.Silence;
import io.vccvd.agent.managed.event.Silences;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.mib.TraceMib;
import io.vccvd.agent.snmp.notify.Lane;
import io.vccvd.agent.snmp.notify.Subject;
import io.vccvd.agent.snmp.notify.Told;
import io.vccvd.agent.snmp.notify.Word;
import io.vccvd.dataplane.tp.PseudowireRoute;
import io.vccvd.dataplane.tp.TraceResult;
import io.vccvd.mibs.VccvdMib;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.VariableBinding;

/** Turns the results of LSPs' and pseudowires' traces into SNMP notifications. */
public final class TraceTraps implements EventRoute.Listener {
    private final Lane lane;
    private final Told told;
    private final Silences silences;

    /** A trace's result, and the way to tell it. */
    private record Traced(
            Subject route,
            TraceResult result,
            Supplier<Silence> silence,
            Kinds kinds,
            List<VariableBinding> bindings) {}

    private record Kinds(OID verified, OID failed, OID changed) {}

    private static final Kinds OF_LSPS =
            new Kinds(VccvdMib.ROUTE_VERIFIED, VccvdMib.ROUTE_FAILED, VccvdMib.ROUTE_CHANGED);
    private static final Kinds OF_PSEUDOWIRES =
            new Kinds(VccvdMib.PW_ROUTE_VERIFIED, VccvdMib.PW_ROUTE_FAILED, VccvdMib.PW_ROUTE_CHANGED);

    /** The last scheduled traces that failed in a silence. One that an operator asked for is not kept: nothing would repeat it after the repair. */
    private final Map<Subject, Traced> withheld = new HashMap<>();

    public TraceTraps(Lane lane, Told told, Silences silences) {
        this.silences = silences;
        this.lane = lane;
        this.told = told;
    }

    @Override
    public void traced(ManagedLsp lsp, TraceResult result) {
        tell(new Traced(routeOf(lsp), result, () -> silences.of(lsp), OF_LSPS, TraceMib.about(lsp, result)));
    }

    @Override
    public void traced(ManagedPseudowire pseudowire, PseudowireRoute route) {
        tell(new Traced(
                routeOf(pseudowire),
                route.result(),
                () -> silences.of(pseudowire),
                OF_PSEUDOWIRES,
                TraceMib.about(pseudowire, route)));
    }

    private void tell(Traced traced) {
        TraceResult result = traced.result();
        Silence silence = traced.silence().get();
        if (result.succeeded() || silence == Silence.NONE) {
            withheld.remove(traced.route());
        }
        if (!told.admits(traced.route(), !result.succeeded(), silence)) {
            if (!result.succeeded() && result.scheduled()) {
                withheld.put(traced.route(), traced);
            }
            return;
        }
        if (result.succeeded()) {
            lane.tellPatiently(new Word(traced.route(), false, traced.kinds().verified(), traced::bindings));
        } else {
            lane.tell(new Word(traced.route(), true, traced.kinds().failed(), traced::bindings));
        }
        if (result.routeChanged() && silence == Silence.NONE) {
            lane.send(traced.kinds().changed(), traced.bindings());
        }
    }

    @Override
    public void shelvesChanged() {
        List.copyOf(withheld.values()).forEach(this::tell);
    }

    @Override
    public void deleted(ManagedLsp lsp) {
        forget(routeOf(lsp));
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        forget(routeOf(pseudowire));
    }

    private void forget(Subject route) {
        withheld.remove(route);
        told.forget(route);
    }

    private static Subject routeOf(ManagedPseudowire pseudowire) {
        return Subject.row("pw-route", pseudowire.index());
    }

    private static Subject routeOf(ManagedLsp lsp) {
        return Subject.row("route", lsp.index());
    }
}
