package io.vccvd.agent.managed.measure;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.measure.DelayStatus;
import io.vccvd.dataplane.measure.LossMode;
import io.vccvd.dataplane.measure.LossStatus;
import io.vccvd.dataplane.measure.MeasurementConfig;
import io.vccvd.dataplane.measure.Measurements;
import io.vccvd.dataplane.measure.Metric;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class MeterTest implements Measurements {
    private final Meter meter = new Meter(null, this, MeasurementConfig.RESPONDER, new QuarterHours(() -> 0));
    private Optional<LossStatus> loss = Optional.empty();

    private void report(int partsPerMillion, boolean exceeded, Optional<String> trouble) {
        loss = Optional.of(new LossStatus(LossMode.DIRECT, 1, 1, 0, 0, 0, 0, partsPerMillion, 0, exceeded, trouble));
        meter.changed(Metric.LOSS);
    }

    @Test
    void anExcessThatEndsBetweenTwoLooksIsSeenOnce() {
        report(500, true, Optional.empty());
        report(0, false, Optional.empty());
        assertThat(meter.takeExceeded(Metric.DELAY)).isFalse();
        assertThat(meter.takeExceeded(Metric.LOSS)).isTrue();
        assertThat(meter.takeExceeded(Metric.LOSS)).isFalse();
    }

    @Test
    void theLossThatAnAlarmTellsOfIsThatOfItsStart() {
        report(500, true, Optional.empty());
        report(900, true, Optional.of("no response"));
        assertThat(meter.lossWhenExceeded().map(LossStatus::recentOutbound)).contains(500);
        report(0, false, Optional.empty());
        report(700, true, Optional.empty());
        assertThat(meter.lossWhenExceeded().map(LossStatus::recentOutbound)).contains(700);
    }

    @Override
    public String name() {
        return "blue";
    }

    @Override
    public boolean isLsp() {
        return false;
    }

    @Override
    public Optional<DelayStatus> delay() {
        return Optional.empty();
    }

    @Override
    public Optional<LossStatus> loss() {
        return loss;
    }

    @Override
    public long answered() {
        return 0;
    }
}
