package io.vccvd.agent.mib.trap;

import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.Silence;
import io.vccvd.agent.managed.event.Silences;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.mib.TraceMib;
import io.vccvd.agent.snmp.notify.Lane;
import io.vccvd.agent.snmp.notify.Subject;
import io.vccvd.agent.snmp.notify.Told;
import io.vccvd.agent.snmp.notify.Word;
import io.vccvd.dataplane.tp.TraceResult;
import io.vccvd.mibs.VccvdMib;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.snmp4j.smi.VariableBinding;

/** Turns the results of route verification into SNMP notifications. */
public final class TraceTraps implements EventRoute.Listener {
    private final Lane lane;
    private final Told told;
    private final Silences silences;

    /** The LSPs whose last scheduled trace failed under a shelf. One that an operator asked for is not kept: nothing would repeat it after the repair. */
    private final Map<ManagedLsp, TraceResult> withheld = new HashMap<>();

    public TraceTraps(Lane lane, Told told, Silences silences) {
        this.silences = silences;
        this.lane = lane;
        this.told = told;
    }

    @Override
    public void traced(ManagedLsp lsp, TraceResult result) {
        Silence silence = silences.of(lsp);
        if (result.succeeded() || silence == Silence.NONE) {
            withheld.remove(lsp);
        }
        if (!told.admits(routeOf(lsp), !result.succeeded(), silence)) {
            if (!result.succeeded() && result.scheduled()) {
                withheld.put(lsp, result);
            }
            return;
        }
        List<VariableBinding> bindings = TraceMib.about(lsp, result);
        if (result.succeeded()) {
            lane.tellPatiently(new Word(routeOf(lsp), false, VccvdMib.ROUTE_VERIFIED, () -> bindings));
        } else {
            lane.tell(new Word(routeOf(lsp), true, VccvdMib.ROUTE_FAILED, () -> bindings));
        }
        if (result.routeChanged() && silence == Silence.NONE) {
            lane.send(VccvdMib.ROUTE_CHANGED, bindings);
        }
    }

    @Override
    public void shelvesChanged() {
        Map.copyOf(withheld).forEach(this::traced);
    }

    @Override
    public void deleted(ManagedLsp lsp) {
        withheld.remove(lsp);
        told.forget(routeOf(lsp));
    }

    private static Subject routeOf(ManagedLsp lsp) {
        return Subject.row("route", lsp.index());
    }
}
