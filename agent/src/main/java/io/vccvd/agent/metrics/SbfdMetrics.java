package io.vccvd.agent.metrics;

import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.SbfdStatus;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** The series of each pseudowire that has selected Seamless BFD. */
final class SbfdMetrics {
    private static final String PSEUDOWIRE = "pseudowire";

    private record Row(String name, SbfdStatus sbfd) {}

    private SbfdMetrics() {}

    static void write(Batches out, List<ManagedPseudowire> all) throws IOException {
        List<Row> rows = all.stream()
                .flatMap(one -> one.sbfd().map(sbfd -> new Row(one.name(), sbfd)).stream())
                .toList();
        out.write(
                new Family("vccvd_pseudowire_sbfd_up", "Whether its S-BFD initiator is up."),
                rows,
                row -> row.sbfd().initiator().stream()
                        .map(session -> Sample.of(session.state() == BfdState.UP ? 1 : 0, PSEUDOWIRE, row.name())));
        out.write(
                new Family("vccvd_pseudowire_sbfd_failures_total", "How often its S-BFD initiator has failed."),
                rows,
                row -> Stream.of(Sample.of(row.sbfd().history().failures(), PSEUDOWIRE, row.name())));
        out.write(
                new Family(
                        "vccvd_pseudowire_sbfd_packets_total",
                        "Requests sent, responses accepted, and the peer's requests that were reflected."),
                rows,
                row -> Stream.of(
                        Sample.of(row.sbfd().requests(), PSEUDOWIRE, row.name(), "kind", "request"),
                        Sample.of(row.sbfd().responses(), PSEUDOWIRE, row.name(), "kind", "response"),
                        Sample.of(row.sbfd().reflected(), PSEUDOWIRE, row.name(), "kind", "reflected")));
    }
}
