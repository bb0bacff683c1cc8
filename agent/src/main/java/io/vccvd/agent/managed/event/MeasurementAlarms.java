package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.measure.Meter;
import io.vccvd.agent.managed.measure.Meters;
import io.vccvd.agent.managed.measure.Spread;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.measure.MeasurementConfig;
import io.vccvd.dataplane.measure.Metric;
import io.vccvd.yang.data.DataError;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/**
 * Raises an alarm for each delay or loss that is over its threshold, and for each threshold that cannot be judged. It
 * compares the alarms with the meters every second, so a figure that hovers at its threshold cannot flood a manager.
 */
public final class MeasurementAlarms {
    private record Finding(Alarms.Severity severity, String text) {}

    private static final Logger LOG = LogManager.getLogger(MeasurementAlarms.class);
    private static final Duration PERIOD = Duration.ofSeconds(1);

    private final Meters meters;
    private final Alarms alarms;
    private final Clock clock;

    /** Read and written only on the clock's thread. */
    private Map<Alarms.Key, Finding> raised = Map.of();

    public MeasurementAlarms(Meters meters, Alarms alarms, Clock clock) {
        this.meters = meters;
        this.alarms = alarms;
        this.clock = clock;
    }

    /** Looks every second from now on. */
    public void start() {
        clock.every(PERIOD, PERIOD, this::look);
    }

    /** Looks as soon as the clock's thread is free, for a commit that may have deleted what has an alarm. */
    public void lookSoon() {
        clock.execute(this::look);
    }

    private void look() {
        Map<Alarms.Key, Finding> now = new HashMap<>();
        meters.byIndex().values().forEach(meter -> examine(meter, now));
        raised.keySet().stream().filter(key -> !now.containsKey(key)).forEach(this::clear);
        now.forEach((key, finding) -> {
            if (!finding.equals(raised.get(key))) {
                LOG.warn("{}: {}", nameOf(key), finding.text());
                alarms.set(key.type(), key.resource(), finding.severity(), finding.text());
            }
        });
        raised = now;
    }

    private void clear(Alarms.Key key) {
        LOG.info("{}: {} has ended", nameOf(key), CanonicalForm.of(key.type()));
        alarms.set(key.type(), key.resource(), Alarms.Severity.CLEARED, "it no longer holds");
    }

    private static void examine(Meter meter, Map<Alarms.Key, Finding> findings) {
        Meter.Service service = meter.service();
        for (Metric metric : Metric.values()) {
            boolean exceeded = meter.takeExceeded(metric);
            if (!service.isEnabled() || !hasThreshold(meter.config(), metric)) {
                continue;
            }
            if (exceeded) {
                findings.put(
                        metric == Metric.DELAY
                                ? keyOf(service, Alarms.Type.DELAY_EXCEEDED, Alarms.Type.LSP_DELAY_EXCEEDED)
                                : keyOf(service, Alarms.Type.LOSS_EXCEEDED, Alarms.Type.LSP_LOSS_EXCEEDED),
                        new Finding(Alarms.Severity.MINOR, describe(meter, metric)));
            }
            // A service that is down has an alarm of its own, which explains this too.
            meter.trouble(metric)
                    .filter(_ -> service.isUp())
                    .ifPresent(why -> findings.putIfAbsent(
                            keyOf(service, Alarms.Type.MEASUREMENT_FAILING, Alarms.Type.LSP_MEASUREMENT_FAILING),
                            new Finding(Alarms.Severity.WARNING, "its thresholds are not being watched: " + why)));
        }
    }

    private static boolean hasThreshold(MeasurementConfig config, Metric metric) {
        return (metric == Metric.DELAY ? delayThreshold(config) : lossThreshold(config)).isPresent();
    }

    private static Optional<Long> delayThreshold(MeasurementConfig config) {
        return config.delay().flatMap(MeasurementConfig.Delay::threshold).map(Spread::micros);
    }

    private static Optional<Long> lossThreshold(MeasurementConfig config) {
        return config.loss().filter(loss -> loss.threshold().isPresent()).map(loss ->
                (long) loss.threshold().getAsInt());
    }

    /** It has no figure that changes with each result, since every new text is notified. */
    private static String describe(Meter meter, Metric metric) {
        if (metric == Metric.DELAY) {
            return "the two-way delay is over its threshold of "
                    + delayThreshold(meter.config()).orElse(0L) + " microseconds";
        }
        return "the loss is over its threshold of "
                + lossThreshold(meter.config()).orElse(0L) + " ppm"
                + meter.lossWhenExceeded()
                        .map(loss -> "; it began with %d ppm toward the peer, and %d from it"
                                .formatted(loss.recentOutbound(), loss.recentInbound()))
                        .orElse("");
    }

    private static Alarms.Key keyOf(Meter.Service service, Alarms.Type ofPseudowire, Alarms.Type ofLsp) {
        return service instanceof Meter.OfPseudowire(ManagedPseudowire pseudowire)
                ? new Alarms.Key(ofPseudowire, new Resource.Service(pseudowire))
                : new Alarms.Key(ofLsp, new Resource.Named(service.name()));
    }

    private static String nameOf(Alarms.Key key) {
        return (key.resource() instanceof Resource.Service ? "pseudowire " : "LSP ")
                + DataError.quote(key.resource().name());
    }
}
