package io.vccvd.agent.metrics;

import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.vccvd.agent.managed.state.ManagedSwitch;
import io.vccvd.agent.managed.state.Switches;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** How many switches are up and, if services have series of their own, those of each switch. A node without any has none. */
record SwitchMetrics(Switches switches, boolean perService) implements Exposition.Source {
    @Override
    public void write(Batches out) throws IOException {
        List<ManagedSwitch> all = List.copyOf(switches.all());
        if (all.isEmpty()) {
            return;
        }
        out.write(MetricSnapshots.of(new Family("vccvd_switches", "Switches, by status.")
                .of(Sample.upAndDown(all.stream().map(ManagedSwitch::isUp)))));
        if (perService) {
            out.write(
                    new Family("vccvd_switch_up", "Whether both segments of a switch are up."),
                    all,
                    one -> Stream.of(Sample.of(
                            one.isUp() ? 1 : 0,
                            "switch",
                            one.name(),
                            "a",
                            one.a().name(),
                            "z",
                            one.z().name())));
            out.write(
                    new Family("vccvd_switch_ttl_expired_total", "Packets that ran out of TTL at it, as in a loop."),
                    all,
                    one -> Stream.of(Sample.of(one.ttlExpired(), "switch", one.name())));
        }
    }
}
