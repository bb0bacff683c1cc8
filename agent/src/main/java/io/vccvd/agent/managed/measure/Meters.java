package io.vccvd.agent.managed.measure;

import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.store.Commit;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.dataplane.measure.DelaySample;
import io.vccvd.dataplane.measure.LossSample;
import io.vccvd.dataplane.measure.MeasurementConfig;
import io.vccvd.dataplane.measure.MeasurementWatcher;
import io.vccvd.dataplane.measure.Measurements;
import io.vccvd.dataplane.measure.Metric;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.Difference;
import java.util.Collections;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.LongSupplier;

/** Keeps a {@link Meter} for each pseudowire and LSP that has the container measurement, and hands it the engine's results. */
public final class Meters implements Pseudowires.Listener, Lsps.Listener, MeasurementWatcher {
    private final Engine engine;
    private final Lsps lsps;
    private final LongSupplier calendar;
    private final ConcurrentNavigableMap<Long, Meter> byIndex = new ConcurrentSkipListMap<>();
    private final Map<Measurements, Meter> bySource = new ConcurrentHashMap<>();

    /** Written only on the engine's thread. */
    private volatile Distribution everyDelay = Distribution.EMPTY;

    public Meters(Engine engine, Lsps lsps, Clock clock) {
        this.engine = engine;
        this.lsps = lsps;
        calendar = QuarterHours.calendar(clock);
    }

    /** A live view, by {@link Meter.Service#index}. */
    public NavigableMap<Long, Meter> byIndex() {
        return Collections.unmodifiableNavigableMap(byIndex);
    }

    public Optional<Meter> of(Meter.Service service) {
        return Optional.ofNullable(byIndex.get(service.index()));
    }

    /** Of all services together, since the agent started. */
    public Distribution everyDelay() {
        return everyDelay;
    }

    @Override
    public void configured(ManagedPseudowire pseudowire) {
        follow(
                new Meter.OfPseudowire(pseudowire),
                pseudowire.status().config().measurement(),
                pseudowire.pseudowire().measurements());
    }

    /** Gives the engine the settings of the LSPs that a commit has written. The engine must have those LSPs already. */
    public void committed(Commit commit) {
        for (Difference difference : commit.entries(Lsps.LIST)) {
            if (difference.after() instanceof Container entry) {
                ManagedLsp lsp = lsps.named(entry.text("name")).orElseThrow();
                Optional<MeasurementConfig> config = MeasurementSettings.of(entry);
                if (config.isPresent() || byIndex.containsKey(lsp.sessionIndex())) {
                    engine.measuring().configure(lsp.lsp(), config);
                    follow(new Meter.OfLsp(lsp), config, lsp.lsp().measurements());
                }
            }
        }
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        remove(pseudowire.index());
    }

    @Override
    public void deleted(ManagedLsp lsp) {
        remove(lsp.sessionIndex());
    }

    private void follow(Meter.Service service, Optional<MeasurementConfig> config, Optional<Measurements> source) {
        Meter known = byIndex.get(service.index());
        if (config.isEmpty() || source.isEmpty()) {
            remove(service.index());
        } else if (known != null && known.source().equals(source.get())) {
            known.configure(config.get());
        } else {
            Meter meter = new Meter(service, source.get(), config.get(), new QuarterHours(calendar));
            remove(service.index());
            bySource.put(meter.source(), meter);
            byIndex.put(service.index(), meter);
        }
    }

    private void remove(long index) {
        Optional.ofNullable(byIndex.remove(index)).map(Meter::source).ifPresent(bySource::remove);
    }

    @Override
    public void delay(Measurements source, DelaySample sample) {
        Distribution before = everyDelay;
        everyDelay = before.plus(sample);
        meterOf(source).ifPresent(meter -> meter.add(sample));
    }

    @Override
    public void loss(Measurements source, LossSample sample) {
        meterOf(source).ifPresent(meter -> meter.add(sample));
    }

    @Override
    public void changed(Measurements source, Metric metric) {
        meterOf(source).ifPresent(meter -> meter.changed(metric));
    }

    private Optional<Meter> meterOf(Measurements source) {
        return Optional.ofNullable(bySource.get(source));
    }
}
