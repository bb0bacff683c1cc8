package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.tp.Cause;
import io.vccvd.dataplane.tp.Hop;
import io.vccvd.dataplane.tp.Lsp;
import io.vccvd.dataplane.tp.LspStatus;
import io.vccvd.dataplane.tp.TraceResult;
import io.vccvd.yang.data.Container;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** The state that vccvd-mpls-tp defines. */
public final class LspState {
    private static final Map<String, Counter> COUNTERS = Map.of(
            "packets-in",
            Counter.PACKETS_IN,
            "packets-out",
            Counter.PACKETS_OUT,
            "oam-in",
            Counter.VCCV_IN,
            "oam-out",
            Counter.VCCV_OUT,
            "bfd-in",
            Counter.BFD_IN,
            "bfd-out",
            Counter.BFD_OUT,
            "bfd-dropped",
            Counter.BFD_DROPPED);

    private final Lsps lsps;
    private final Uptime uptime;

    public LspState(Lsps lsps, Uptime uptime) {
        this.lsps = lsps;
        this.uptime = uptime;
    }

    /** Adds each LSP's state, which is read only when its entry is. */
    public void addLsps(Container.Builder container) {
        container.list(
                "lsp",
                list -> list.view(entry -> Optional.of(lsps.named(entry.text("name"))
                        .map(lsp -> entry.toBuilder()
                                .child("state", state -> fill(state, lsp))
                                .build())
                        .orElse(entry))));
    }

    private void fill(Container.Builder state, ManagedLsp lsp) {
        LspStatus status = lsp.status();
        fillOperStatus(state, status)
                .set("lsp-index", lsp.index())
                .set("role", CanonicalForm.of(status.role()))
                .set("last-change", uptime.dateOf(status.changedAt()));
        status.bfd()
                .ifPresent(session -> state.child(
                        "bfd",
                        bfd -> BfdSessionState.fill(
                                BfdSessionState.fillSettings(
                                                bfd,
                                                status.config()
                                                        .monitoring()
                                                        .orElseThrow()
                                                        .bfd())
                                        .set("session-index", lsp.sessionIndex())
                                        .set("unexpected-source", status.unexpectedSource()),
                                session,
                                lsp.counters().bfdHistory(),
                                uptime)));
        lsp.lsp().lastTrace().ifPresent(result -> state.child("last-trace", trace -> fillTrace(trace, result)));
        state.child("counters", counters -> {
            counters.set("discontinuity-time", uptime.dateOf(lsp.discontinuity()));
            COUNTERS.forEach(
                    (leaf, counter) -> counters.set(leaf, lsp.counters().get(counter)));
            Lsp.DISCARDS.forEach(reason ->
                    counters.set(PseudowireState.leafOf(reason), lsp.counters().get(reason)));
            OffenderState.fill(counters, lsp.counters().offenders(), false, uptime);
        });
    }

    public static Container.Builder fillOperStatus(Container.Builder node, LspStatus status) {
        return node.set("oper-status", status.isUp() ? "up" : "down")
                .set("down-reason", status.downReason().map(CanonicalForm::of));
    }

    public void fillTrace(Container.Builder node, TraceResult result) {
        TraceResult.Finding finding = result.finding();
        node.set("outcome", CanonicalForm.of(finding.outcome()))
                .set("detail", TraceText.of(result))
                .set("node", finding.node().map(CanonicalForm::of))
                .set(
                        "cause",
                        Optional.of(finding.cause())
                                .filter(cause -> cause != Cause.NONE)
                                .map(CanonicalForm::of))
                .set("return-code", unlessZero(finding.returnCode()))
                .setAll("unknown-tlv", finding.unknownTlvs())
                .setAll(
                        "loop-member",
                        finding.loop().stream().map(CanonicalForm::of).toList())
                .set("method", CanonicalForm.of(result.method()))
                .set("fell-back", result.fellBack())
                .set("target", CanonicalForm.of(result.target()))
                .set("route-changed", result.routeChanged())
                .set("time", uptime.dateOf(result.finishedAt()))
                .set("elapsed", TimeUnit.NANOSECONDS.toMicros(result.elapsed().toNanos()));
        IntStream.range(0, result.hops().size()).forEach(i -> {
            Hop hop = result.hops().get(i);
            node.entry(
                    "hop",
                    entry -> entry.set("number", i + 1)
                            .set("address", hop.address().map(CanonicalForm::of))
                            .set("answer", CanonicalForm.of(hop.answer()))
                            .set("upstream-label", unlessZero(hop.upstreamLabel()))
                            .set("downstream-label", unlessZero(hop.downstreamLabel()))
                            .set("out-label", unlessZero(hop.outLabel())));
        });
    }

    private static Optional<Integer> unlessZero(int number) {
        return Optional.of(number).filter(_ -> number != 0);
    }
}
