package io.vccvd.agent.metrics;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.tp.LspStatus;
import io.vccvd.dataplane.tp.TraceResult;
import io.vccvd.dataplane.wire.Discard;
import java.util.List;

/** The series of each pseudowire and each LSP. */
final class ServiceMetrics {
    private static final String PSEUDOWIRE = "pseudowire";
    private static final List<Discard> REASONS = List.of(Discard.values());

    private ServiceMetrics() {}

    static void write(ManagedObjects objects, Exposition out) {
        List<ManagedPseudowire> all =
                List.copyOf(objects.pseudowires().byIndex().values());
        out.family("vccvd_pseudowire_up", "Whether a pseudowire is up.");
        all.forEach(one -> out.sample(
                one.status().isUp() ? 1 : 0,
                PSEUDOWIRE,
                one.name(),
                "peer",
                CanonicalForm.of(one.status().tunnel().remoteAddress()),
                "pw_id",
                String.valueOf(one.status().config().pwId())));
        out.family("vccvd_pseudowire_bfd_failures_total", "How often its BFD session has failed.");
        all.forEach(one -> out.sample(one.counters().bfdHistory().failures(), PSEUDOWIRE, one.name()));
        bothWays(
                out.family("vccvd_pseudowire_frames_total", "Customers' frames; in is from the network."),
                all,
                Counter.PACKETS_IN,
                Counter.PACKETS_OUT);
        bothWays(
                out.family("vccvd_pseudowire_bytes_total", "The bytes of those frames."),
                all,
                Counter.BYTES_IN,
                Counter.BYTES_OUT);
        bothWays(
                out.family("vccvd_pseudowire_vccv_packets_total", "VCCV packets, BFD included."),
                all,
                Counter.VCCV_IN,
                Counter.VCCV_OUT);
        out.family(
                "vccvd_pseudowire_discards_total", "Its packets that were dropped, for each reason that has occurred.");
        all.forEach(one -> REASONS.stream()
                .filter(reason -> one.count(reason) > 0)
                .forEach(reason ->
                        out.sample(one.count(reason), PSEUDOWIRE, one.name(), "reason", CanonicalForm.of(reason))));

        List<ManagedLsp> lsps = List.copyOf(objects.lsps().byIndex().values());
        out.family("vccvd_lsp_up", "Whether an LSP is up.");
        lsps.forEach(lsp -> out.sample(
                lsp.status().isUp() ? 1 : 0,
                "lsp",
                lsp.name(),
                "role",
                CanonicalForm.of(lsp.status().role())));
        out.family("vccvd_lsp_route_verified", "Whether its last trace succeeded, and it has not gone down since.");
        lsps.forEach(lsp -> lsp.lsp()
                .lastTrace()
                .ifPresent(result -> out.sample(stillVerifies(result, lsp.status()) ? 1 : 0, "lsp", lsp.name())));
    }

    private static boolean stillVerifies(TraceResult result, LspStatus status) {
        return result.succeeded() && (status.isUp() || result.finishedAt() - status.changedAt() > 0);
    }

    private static void bothWays(Exposition out, List<ManagedPseudowire> all, Counter in, Counter outward) {
        all.forEach(one -> out.sample(one.count(in), PSEUDOWIRE, one.name(), "direction", "in")
                .sample(one.count(outward), PSEUDOWIRE, one.name(), "direction", "out"));
    }
}
