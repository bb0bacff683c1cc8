package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.dataplane.pw.CircuitConfig;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.pw.PseudowireConfig;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Knows whether a customer has sent anything since its circuit last changed. Earlier frames prove nothing of the new VLAN. */
public final class VlanTraffic implements Pseudowires.Listener {
    private record Start(CircuitConfig circuit, OptionalInt outerVlan, long frames) {}

    private final Map<Long, Start> byIndex = new ConcurrentHashMap<>();

    /** The frames that the pseudowire's circuits have ever taken from the customer, whether or not they were sent on. */
    static long frames(ManagedPseudowire pseudowire) {
        return sharers(pseudowire).mapToLong(VlanTraffic::ownFrames).sum();
    }

    /** The members of a redundancy group take turns on one circuit, so a frame that any of them took counts for all. */
    private static Stream<ManagedPseudowire> sharers(ManagedPseudowire pseudowire) {
        return pseudowire.group().map(ManagedGroup::pseudowires).orElse(List.of(pseudowire)).stream();
    }

    private static long ownFrames(ManagedPseudowire pseudowire) {
        Counters counters = pseudowire.pseudowire().counters();
        return counters.get(Counter.PACKETS_OUT) + counters.get(Counter.ERRORS_OUT);
    }

    long framesOfPresentCircuit(ManagedPseudowire pseudowire) {
        return sharers(pseudowire)
                .mapToLong(one -> {
                    Start start = byIndex.get(one.index());
                    return ownFrames(one) - (start == null ? 0 : start.frames());
                })
                .sum();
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
                                        : new Start(circuit, config.outerVlan(), ownFrames(pseudowire))));
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        byIndex.remove(pseudowire.index());
    }
}
