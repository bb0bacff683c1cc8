package io.vccvd.agent.managed.measure;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.dataplane.measure.DelaySample;
import io.vccvd.dataplane.measure.DelayStatus;
import io.vccvd.dataplane.measure.LossStatus;
import io.vccvd.yang.data.Container;
import java.util.Optional;
import java.util.function.Function;

/** The grouping measurement-state. Each service's is read only when its entry is. */
public final class MeasurementState {
    private final Meters meters;
    private final Pseudowires pseudowires;
    private final Lsps lsps;

    public MeasurementState(Meters meters, Pseudowires pseudowires, Lsps lsps) {
        this.meters = meters;
        this.pseudowires = pseudowires;
        this.lsps = lsps;
    }

    public void addToPseudowires(Container.Builder container) {
        add(container, "pseudowire", name -> pseudowires.named(name).map(Meter.OfPseudowire::new));
    }

    public void addToLsps(Container.Builder container) {
        add(container, "lsp", name -> lsps.named(name).map(Meter.OfLsp::new));
    }

    private void add(Container.Builder container, String list, Function<String, Optional<Meter.Service>> named) {
        if (!meters.byIndex().isEmpty()) {
            container.list(
                    list,
                    entries -> entries.view(entry -> Optional.of(named.apply(entry.text("name"))
                            .flatMap(meters::of)
                            .map(meter -> entry.toBuilder()
                                    .child("state", state -> state.child("measurement", node -> fill(node, meter)))
                                    .build())
                            .orElse(entry))));
        }
    }

    private static void fill(Container.Builder node, Meter meter) {
        node.set("answered", meter.source().answered());
        meter.source().delay().ifPresent(status -> node.child("delay", delay -> fill(delay, status, meter.delays())));
        meter.source().loss().ifPresent(status -> node.child("loss", loss -> fill(loss, status)));
        meter.quarters()
                .byAge()
                .forEach((age, quarter) -> node.entry(
                        "quarter-hour",
                        entry -> entry.set("number", age)
                                .set("start", quarter.start())
                                .child("delay", quarter.delays()::fill)
                                .child("loss", quarter.losses()::fill)));
    }

    private static void fill(Container.Builder node, DelayStatus status, Delays delays) {
        delays.fill(node)
                .set("queries", status.queries())
                .set("last", status.last().map(DelaySample::twoWay).map(Spread::micros))
                .set(
                        "last-variation",
                        status.last().flatMap(DelaySample::variation).map(Spread::micros))
                .set("exceeded", status.exceeded())
                .set("trouble", status.trouble());
    }

    private static void fill(Container.Builder node, LossStatus status) {
        Losses.of(status)
                .fill(node)
                .set("mode", CanonicalForm.of(status.mode()))
                .set("queries", status.queries())
                .set("exceeded", status.exceeded())
                .set("trouble", status.trouble());
        if (status.samples() > 0) {
            node.set("recent-outbound", status.recentOutbound()).set("recent-inbound", status.recentInbound());
        }
    }
}
