package io.vccvd.agent.metrics;

import io.vccvd.agent.history.History;
import io.vccvd.agent.history.Tally;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** Each service's availability in the last 24 hours. Unlike a sum over scrapes, it misses no short outage. */
final class AvailabilityMetrics {
    private static final Duration PERIOD = Duration.ofHours(24);

    private record Service(String name, Tally tally) {
        Stream<Sample> sample(Number value) {
            return Stream.of(Sample.of(value, "pseudowire", name));
        }
    }

    private AvailabilityMetrics() {}

    static void write(Batches out, History history, List<ManagedPseudowire> pseudowires) throws IOException {
        List<Service> all = pseudowires.stream()
                .flatMap(pseudowire -> history
                        .of(pseudowire)
                        .flatMap(past -> past.between(past.now().minus(PERIOD), past.now()))
                        .map(figures -> new Service(pseudowire.name(), figures.tally()))
                        .stream())
                .toList();
        out.write(
                new Family(
                        "vccvd_pseudowire_availability_ratio",
                        "Its time up, of its time up and down, in the last 24 hours. Planned time is in neither."),
                all.stream()
                        .filter(one -> one.tally().up() + one.tally().down() > 0)
                        .toList(),
                one -> one.sample((double) one.tally().up()
                        / (one.tally().up() + one.tally().down())));
        out.write(
                new Family("vccvd_pseudowire_recent_down_seconds", "Its unplanned time down in the last 24 hours."),
                all,
                one -> one.sample(one.tally().down() / 1e3));
        out.write(
                new Family("vccvd_pseudowire_recent_outages", "Its outages in the last 24 hours."),
                all,
                one -> one.sample(one.tally().outages()));
    }
}
