package io.vccvd.agent.metrics;

import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.vccvd.dataplane.pw.LdpNeighbours;
import java.io.IOException;
import java.net.Inet6Address;
import java.util.List;
import java.util.stream.Stream;

/** LDP's families, capabilities and restarts. The number of series does not grow with the number of neighbours. */
record LdpMetrics(LdpNeighbours neighbours) implements Exposition.Source {
    private enum Transport {
        IPV4,
        IPV6
    }

    @Override
    public void write(Batches out) throws IOException {
        List<LdpNeighbours.Neighbour> all = neighbours.all();
        List<LdpNeighbours.Neighbour> up =
                all.stream().filter(LdpNeighbours.Neighbour::up).toList();
        Stream<Transport> transports =
                up.stream().map(one -> one.address() instanceof Inet6Address ? Transport.IPV6 : Transport.IPV4);
        out.write(MetricSnapshots.of(
                new Family("vccvd_ldp_sessions", "LDP sessions that are up, by the family that carries them.")
                        .of(Sample.census("transport", List.of(Transport.values()), transports)),
                new Family("vccvd_ldp_peer_capabilities", "LDP sessions that are up, by what the neighbour announces.")
                        .of(Sample.census(
                                "capability",
                                List.of(LdpNeighbours.Capability.values()),
                                up.stream().flatMap(one -> one.capabilities().stream()))),
                new Family("vccvd_ldp_restarting_peers", "LDP neighbours in a graceful restart, by its phase.")
                        .of(Sample.census(
                                "phase",
                                List.of(LdpNeighbours.Restart.RECONNECTING, LdpNeighbours.Restart.RECOVERING),
                                all.stream().map(LdpNeighbours.Neighbour::restart))),
                new Family(
                                "vccvd_ldp_stale_labels",
                                "Labels of restarting LDP neighbours that are from an earlier session.")
                        .of(all.stream()
                                .mapToLong(LdpNeighbours.Neighbour::staleLabels)
                                .sum()),
                new Family("vccvd_ldp_peer_restarts_total", "Lost LDP sessions whose labels were kept.")
                        .of(neighbours.restarts()),
                new Family("vccvd_ldp_mac_withdrawals_total", "MAC withdrawals that VPLS peers sent.")
                        .of(neighbours.macWithdrawals())));
    }
}
