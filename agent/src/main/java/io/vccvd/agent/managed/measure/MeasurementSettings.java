package io.vccvd.agent.managed.measure;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.dataplane.measure.LossMode;
import io.vccvd.dataplane.measure.MeasurementConfig;
import io.vccvd.dataplane.measure.QueryType;
import io.vccvd.yang.data.Container;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/** Turns the container measurement into what the engine takes. */
public final class MeasurementSettings {
    private MeasurementSettings() {}

    /** The parent is an LSP, or the container vccv of a pseudowire. */
    public static Optional<MeasurementConfig> of(Container parent) {
        return present(parent, "measurement")
                .map(node -> new MeasurementConfig(
                        CanonicalForm.parseBits(QueryType.class, node.text("answer")),
                        present(node, "delay").map(MeasurementSettings::delay),
                        present(node, "loss").map(MeasurementSettings::loss)));
    }

    private static MeasurementConfig.Delay delay(Container node) {
        return new MeasurementConfig.Delay(
                Duration.ofMillis(node.number("interval")),
                node.optional("threshold").map(micros -> Duration.of(Long.parseLong(micros), ChronoUnit.MICROS)));
    }

    private static MeasurementConfig.Loss loss(Container node) {
        return new MeasurementConfig.Loss(
                Duration.ofMillis(node.number("interval")),
                node.optional("threshold").stream().mapToInt(Integer::parseInt).findAny(),
                CanonicalForm.parse(LossMode.class, node.text("mode")));
    }

    private static Optional<Container> present(Container parent, String name) {
        return parent.has(name) ? Optional.of(parent.child(name)) : Optional.empty();
    }
}
