package io.vccvd.agent.managed.config;

import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.dataplane.engine.Traces;
import io.vccvd.dataplane.tp.LspConfig;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Gives the engine each pseudowire's vccv/trace-schedule. It runs on the committing thread. */
public final class TraceSchedules implements Pseudowires.Listener {
    private final Traces traces;

    /** So that a pseudowire which never had a schedule costs the engine nothing. */
    private final Set<ManagedPseudowire> scheduled = ConcurrentHashMap.newKeySet();

    public TraceSchedules(Traces traces) {
        this.traces = traces;
    }

    /** The schedule in force. A pseudowire that is disabled has none. */
    private static Optional<LspConfig.Schedule> of(ManagedPseudowire pseudowire) {
        return EngineConfig.present(pseudowire.config(), "vccv/trace-schedule")
                .filter(_ -> EngineConfig.isEnabled(pseudowire.config()))
                .map(LspSettings::schedule);
    }

    @Override
    public void configured(ManagedPseudowire pseudowire) {
        Optional<LspConfig.Schedule> schedule = of(pseudowire);
        if (schedule.isPresent() || scheduled.remove(pseudowire)) {
            schedule.ifPresent(_ -> scheduled.add(pseudowire));
            traces.schedule(pseudowire.pseudowire(), schedule);
        }
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        scheduled.remove(pseudowire);
    }
}
