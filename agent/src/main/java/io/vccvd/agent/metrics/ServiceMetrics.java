package io.vccvd.agent.metrics;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.Flows;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.tp.LspStatus;
import io.vccvd.dataplane.tp.TraceResult;
import io.vccvd.dataplane.wire.Discard;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The series of each pseudowire and each LSP. */
final class ServiceMetrics implements Exposition.Source {
    private static final String PSEUDOWIRE = "pseudowire";
    private static final List<Discard> REASONS = List.of(Discard.values());

    private final ManagedObjects objects;

    ServiceMetrics(ManagedObjects objects) {
        this.objects = objects;
    }

    @Override
    public void write(Batches out) throws IOException {
        List<ManagedPseudowire> all =
                List.copyOf(objects.pseudowires().byIndex().values());
        List<ManagedLsp> lsps = List.copyOf(objects.lsps().byIndex().values());
        out.write(new Family("vccvd_pseudowire_up", "Whether a pseudowire is up."), all, ServiceMetrics::up);
        out.write(
                new Family("vccvd_pseudowire_shelved", "1 for each pseudowire that a shelf covers."),
                all,
                marked(objects.silences()::isShelved));
        out.write(
                new Family("vccvd_pseudowire_damped", "1 for each pseudowire that flaps, and is damped."),
                all,
                marked(objects.silences()::isDamped));
        out.write(
                new Family("vccvd_pseudowire_bfd_failures_total", "How often its BFD session has failed."),
                all,
                one -> Stream.of(Sample.of(one.counters().bfdHistory().failures(), PSEUDOWIRE, one.name())));
        out.write(
                new Family("vccvd_pseudowire_frames_total", "Customers' frames; in is from the network."),
                all,
                bothWays(Counter.PACKETS_IN, Counter.PACKETS_OUT));
        out.write(
                new Family("vccvd_pseudowire_bytes_total", "The bytes of those frames."),
                all,
                bothWays(Counter.BYTES_IN, Counter.BYTES_OUT));
        out.write(
                new Family("vccvd_pseudowire_vccv_packets_total", "VCCV packets, BFD included."),
                all,
                bothWays(Counter.VCCV_IN, Counter.VCCV_OUT));
        out.write(
                new Family(
                        "vccvd_pseudowire_discards_total",
                        "Its packets that were dropped, for each reason that has occurred."),
                all,
                ServiceMetrics::discards);
        SbfdMetrics.write(out, all);
        out.write(
                new Family(
                        "vccvd_pseudowire_flow_label",
                        "Whether a flow label is in use, for each pseudowire that is to spread its flows."),
                all,
                ServiceMetrics::flowLabel);
        out.write(
                new Family(
                        "vccvd_pseudowire_route_verified",
                        "Whether its last trace succeeded, and it has not gone down since."),
                all,
                this::verified);
        AvailabilityMetrics.write(out, objects.history(), all);
        GroupMetrics.writeEach(out, objects);
        out.write(new Family("vccvd_lsp_up", "Whether an LSP is up."), lsps, ServiceMetrics::lspUp);
        out.write(
                new Family(
                        "vccvd_lsp_route_verified",
                        "Whether its last trace succeeded, and it has not gone down since."),
                lsps,
                ServiceMetrics::lspVerified);
    }

    private static Stream<Sample> up(ManagedPseudowire one) {
        PseudowireStatus status = one.status();
        return Stream.of(Sample.of(
                status.isUp() ? 1 : 0,
                PSEUDOWIRE,
                one.name(),
                "peer",
                CanonicalForm.of(status.tunnel().remoteAddress()),
                "pw_id",
                String.valueOf(status.config().pwId())));
    }

    private static Function<ManagedPseudowire, Stream<Sample>> marked(Predicate<ManagedPseudowire> mark) {
        return one -> Stream.of(one).filter(mark).map(_ -> Sample.of(1, PSEUDOWIRE, one.name()));
    }

    private static Function<ManagedPseudowire, Stream<Sample>> bothWays(Counter in, Counter out) {
        return one -> Stream.of(
                Sample.of(one.count(in), PSEUDOWIRE, one.name(), "direction", "in"),
                Sample.of(one.count(out), PSEUDOWIRE, one.name(), "direction", "out"));
    }

    private static Stream<Sample> flowLabel(ManagedPseudowire one) {
        Flows flows = Flows.of(one.status());
        return flows.wanted()
                ? Stream.of(
                        Sample.of(flows.label().receive() ? 1 : 0, PSEUDOWIRE, one.name(), "direction", "in"),
                        Sample.of(flows.label().transmit() ? 1 : 0, PSEUDOWIRE, one.name(), "direction", "out"))
                : Stream.empty();
    }

    private static Stream<Sample> discards(ManagedPseudowire one) {
        return REASONS.stream()
                .filter(reason -> one.count(reason) > 0)
                .map(reason ->
                        Sample.of(one.count(reason), PSEUDOWIRE, one.name(), "reason", CanonicalForm.of(reason)));
    }

    private Stream<Sample> verified(ManagedPseudowire one) {
        PseudowireStatus status = one.status();
        return objects.oam().lastTrace(one).stream()
                .map(route -> stillVerifies(route.result(), status.isUp(), status.changedAt()))
                .map(verified -> Sample.of(verified ? 1 : 0, PSEUDOWIRE, one.name()));
    }

    private static Stream<Sample> lspUp(ManagedLsp lsp) {
        LspStatus status = lsp.status();
        return Stream.of(Sample.of(status.isUp() ? 1 : 0, "lsp", lsp.name(), "role", CanonicalForm.of(status.role())));
    }

    private static Stream<Sample> lspVerified(ManagedLsp lsp) {
        return lsp.lsp().lastTrace().stream()
                .map(result -> Sample.of(
                        stillVerifies(result, lsp.status().isUp(), lsp.status().changedAt()) ? 1 : 0,
                        "lsp",
                        lsp.name()));
    }

    private static boolean stillVerifies(TraceResult result, boolean up, long changedAt) {
        return result.succeeded() && (up || result.finishedAt() - changedAt > 0);
    }
}
