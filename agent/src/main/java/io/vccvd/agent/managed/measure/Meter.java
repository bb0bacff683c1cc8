package io.vccvd.agent.managed.measure;

import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.measure.DelaySample;
import io.vccvd.dataplane.measure.DelayStatus;
import io.vccvd.dataplane.measure.LossSample;
import io.vccvd.dataplane.measure.LossStatus;
import io.vccvd.dataplane.measure.MeasurementConfig;
import io.vccvd.dataplane.measure.Measurements;
import io.vccvd.dataplane.measure.Metric;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The results of one pseudowire or LSP, for as long as its container measurement is configured. */
public final class Meter {
    /** What is measured. */
    public sealed interface Service {
        String name();

        /** Its pwIndex or, for an LSP, the number that its BFD session has. */
        long index();

        boolean isUp();

        boolean isEnabled();
    }

    public record OfPseudowire(ManagedPseudowire pseudowire) implements Service {
        @Override
        public String name() {
            return pseudowire.name();
        }

        @Override
        public long index() {
            return pseudowire.index();
        }

        @Override
        public boolean isUp() {
            return pseudowire.status().isUp();
        }

        @Override
        public boolean isEnabled() {
            return pseudowire.status().config().enabled();
        }
    }

    public record OfLsp(ManagedLsp lsp) implements Service {
        @Override
        public String name() {
            return lsp.name();
        }

        @Override
        public long index() {
            return lsp.sessionIndex();
        }

        @Override
        public boolean isUp() {
            return lsp.status().isUp();
        }

        @Override
        public boolean isEnabled() {
            return true;
        }
    }

    private final Service service;
    private final Measurements source;
    private final QuarterHours quarters;

    /** The metrics that are over their thresholds. Read and written only on the engine's thread. */
    private final Set<Metric> over = EnumSet.noneOf(Metric.class);

    /** Those that have gone over since {@link #takeExceeded} last asked. */
    private final Set<Metric> crossings = ConcurrentHashMap.newKeySet(0);

    private volatile MeasurementConfig config;

    /** The engine's thread writes these three. */
    private volatile Delays delays = Delays.NONE;

    private volatile Distribution distribution = Distribution.EMPTY;
    private volatile Optional<LossStatus> lossWhenExceeded = Optional.empty();

    Meter(Service service, Measurements source, MeasurementConfig config, QuarterHours quarters) {
        this.service = service;
        this.source = source;
        this.config = config;
        this.quarters = quarters;
    }

    public Service service() {
        return service;
    }

    public Measurements source() {
        return source;
    }

    public MeasurementConfig config() {
        return config;
    }

    public QuarterHours quarters() {
        return quarters;
    }

    /** Since delay measurement was turned on. */
    public Delays delays() {
        return delays;
    }

    /** Since delay measurement was turned on. */
    public Distribution distribution() {
        return distribution;
    }

    /** The loss as it was when it last went over its threshold. */
    public Optional<LossStatus> lossWhenExceeded() {
        return lossWhenExceeded;
    }

    /** Whether a metric is over its threshold, or has been since the last call, however briefly. It is for one caller. */
    public boolean takeExceeded(Metric metric) {
        boolean crossed = crossings.remove(metric);
        return crossed || isExceeded(metric);
    }

    /** Why a metric that is measured has no results now. */
    public Optional<String> trouble(Metric metric) {
        return metric == Metric.DELAY
                ? source.delay().flatMap(DelayStatus::trouble)
                : source.loss().flatMap(LossStatus::trouble);
    }

    private boolean isExceeded(Metric metric) {
        return metric == Metric.DELAY
                ? source.delay().filter(DelayStatus::exceeded).isPresent()
                : source.loss().filter(LossStatus::exceeded).isPresent();
    }

    void configure(MeasurementConfig next) {
        config = next;
    }

    void add(DelaySample sample) {
        delays = delays.plus(sample);
        distribution = distribution.plus(sample);
        quarters.add(sample);
    }

    void add(LossSample sample) {
        quarters.add(sample);
    }

    void changed(Metric metric) {
        if (!isExceeded(metric)) {
            over.remove(metric);
        } else if (over.add(metric)) {
            if (metric == Metric.LOSS) {
                lossWhenExceeded = source.loss();
            }
            crossings.add(metric);
        }
        if (source.delay().isEmpty()) {
            delays = Delays.NONE;
            distribution = Distribution.EMPTY;
        }
    }
}
