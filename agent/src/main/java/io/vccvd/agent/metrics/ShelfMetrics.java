package io.vccvd.agent.metrics;

import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.shelf.Coverage;
import io.vccvd.agent.managed.shelf.Shelf;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.Peers;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** What is shelved, and what alert rules need to leave that out. The number of series does not grow with the configuration. */
final class ShelfMetrics implements Exposition.Source, EventRoute.Listener {
    private final ManagedObjects objects;
    private final BfdFailures bfdFailures;
    private final AtomicLong unsolicitedReports = new AtomicLong();

    ShelfMetrics(ManagedObjects objects, BfdFailures bfdFailures) {
        this.objects = objects;
        this.bfdFailures = bfdFailures;
    }

    @Override
    public void happened(ManagedPseudowire pseudowire, Event event) {
        if (event instanceof Event.Unsolicited && !objects.silences().isShelved(pseudowire)) {
            unsolicitedReports.incrementAndGet();
        }
    }

    @Override
    public void write(Batches out) throws IOException {
        Coverage coverage = objects.silences().coverage();
        List<Peers.Peer> peers =
                objects.engine().peers().all().stream().filter(coverage::covers).toList();
        out.write(MetricSnapshots.of(
                new Family("vccvd_shelves", "Shelves, by what they are for.")
                        .of(Sample.census(
                                "scope",
                                List.of(Shelf.Scope.values()),
                                coverage.shelves().stream()
                                        .map(shelf -> shelf.selector().scope()))),
                new Family("vccvd_node_shelf_end_time_seconds", "When the node's shelf ends, since 1970, or 0.")
                        .of(coverage.shelfOf(Shelf.Selector.NODE)
                                .map(shelf ->
                                        objects.uptime().dateOf(shelf.endsAt()).getEpochSecond())
                                .orElse(0L)),
                new Family("vccvd_shelved_pseudowires", "Pseudowires that a shelf covers, by status.")
                        .of(Sample.upAndDown(objects.pseudowires().byIndex().values().stream()
                                .filter(coverage::covers)
                                .map(pseudowire -> pseudowire.status().isUp()))),
                new Family("vccvd_shelved_peers", "Signalling peers that a shelf covers, by status.")
                        .of(AgentMetrics.peersByStatus(peers)),
                new Family("vccvd_shelved_alarms", "Alarms that hold now and are shelved, for each kind that has any.")
                        .of(AgentMetrics.alarms(objects.alarms(), true).filter(sample -> sample.value() > 0)),
                new Family("vccvd_unshelved_bfd_failures_total", "BFD failures of what was not shelved at the time.")
                        .of(bfdFailures.unshelved()),
                new Family(
                                "vccvd_unshelved_unsolicited_reports_total",
                                "Reports of unsolicited VCCV on pseudowires that were not shelved at the time.")
                        .of(unsolicitedReports.get())));
    }
}
