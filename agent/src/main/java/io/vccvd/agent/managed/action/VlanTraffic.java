package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.dataplane.pw.CircuitConfig;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.pw.PseudowireConfig;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentHashMap;

/** Knows whether a customer has sent anything since its circuit last changed. Earlier frames prove nothing of the new VLAN. */
public final class VlanTraffic implements Pseudowires.Listener {
    private record Start(CircuitConfig circuit, OptionalInt outerVlan, long frames) {}

    private final Map<Long, Start> byIndex = new ConcurrentHashMap<>();

    /** The frames that the pseudowire's circuits have ever taken from the customer, whether or not they were sent on. */
    static long frames(ManagedPseudowire pseudowire) {
        Counters counters = pseudowire.pseudowire().counters();
        return counters.get(Counter.PACKETS_OUT) + counters.get(Counter.ERRORS_OUT);
    }

    long framesOfPresentCircuit(ManagedPseudowire pseudowire) {
        Start start = byIndex.get(pseudowire.index());
        return frames(pseudowire) - (start == null ? 0 : start.frames());
    }

    @Override
    public void configured(ManagedPseudowire pseudowire) {
        PseudowireConfig config = pseudowire.status().config();
        config.circuit()
                .ifPresent(circuit -> byIndex.merge(
                        pseudowire.index(),
                        new Start(circuit, config.outerVlan(), 0),
                        (old, _) ->
                                old.circuit().equals(circuit) && old.outerVlan().equals(config.outerVlan())
                                        ? old
                                        : new Start(circuit, config.outerVlan(), frames(pseudowire))));
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        byIndex.remove(pseudowire.index());
    }
}
