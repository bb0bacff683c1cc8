package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;

import io.vccvd.agent.managed.action.OnDemandOam;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.managed.state.SegmentText;
import io.vccvd.agent.managed.state.TraceText;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.mib.TraceTable.Report;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.dataplane.tp.PseudowireRoute;
import io.vccvd.dataplane.tp.TraceRequest;
import io.vccvd.dataplane.tp.TraceResult;
import io.vccvd.mibs.VccvdMib;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.snmp4j.smi.VariableBinding;

/** The tables that start the traces of LSPs and of pseudowires, and hold the last results. */
public final class TraceMib implements EventRoute.Listener {
    private final Lsps lsps;
    private final Pseudowires pseudowires;
    private final OnDemandOam oam;
    private final TraceTable<ManagedLsp> ofLsps = new TraceTable<>(new LspPaths(), Lsps.LIST);
    private final TraceTable<ManagedPseudowire> ofPseudowires = new TraceTable<>(new PwPaths(), Pseudowires.LIST);

    TraceMib(Lsps lsps, Pseudowires pseudowires, OnDemandOam oam) {
        this.lsps = lsps;
        this.pseudowires = pseudowires;
        this.oam = oam;
    }

    void declare(Mib mib, Uptime uptime) {
        ofLsps.declare(mib, VccvdMib.TRACE_ENTRY, VccvdMib.HOP_ENTRY, uptime);
        ofPseudowires.declare(mib, VccvdMib.PW_TRACE_ENTRY, VccvdMib.PW_HOP_ENTRY, uptime);
        mib.table(
                        VccvdMib.PW_SEGMENT_ENTRY,
                        Rows.numbered(pseudowires.byIndex())
                                .expand(pseudowire -> Rows.listed(oam.lastTrace(pseudowire)
                                        .map(PseudowireRoute::segments)
                                        .orElse(List.of()))))
                .column(2, part -> text(part.name().orElse("")))
                .column(3, part -> TraceTable.addressTypeOf(part.from()))
                .column(4, part -> TraceTable.addressOf(part.from()))
                .column(5, part -> TraceTable.addressTypeOf(part.to()))
                .column(6, part -> TraceTable.addressOf(part.to()))
                .column(7, part -> integer(part.verdict().ordinal() + 1));
    }

    /** What a notification says of an LSP's trace. */
    public static List<VariableBinding> about(ManagedLsp lsp, TraceResult result) {
        return Stream.concat(
                        Stream.of(LspMib.nameOf(lsp)),
                        TraceTable.about(VccvdMib.TRACE_ENTRY, lsp.index(), reportOf(result)))
                .toList();
    }

    /** The same of a pseudowire's. */
    public static List<VariableBinding> about(ManagedPseudowire pseudowire, PseudowireRoute route) {
        return PwMib.about(
                pseudowire.index(),
                pseudowire.status(),
                TraceTable.about(VccvdMib.PW_TRACE_ENTRY, pseudowire.index(), reportOf(route))
                        .toArray(VariableBinding[]::new));
    }

    @Override
    public void traced(ManagedLsp lsp, TraceResult result) {
        ofLsps.traced(lsp);
    }

    @Override
    public void traced(ManagedPseudowire pseudowire, PseudowireRoute route) {
        ofPseudowires.traced(pseudowire);
    }

    @Override
    public void deleted(ManagedLsp lsp) {
        ofLsps.deleted(lsp);
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        ofPseudowires.deleted(pseudowire);
    }

    private static Report reportOf(TraceResult result) {
        return new Report(result, TraceText.of(result));
    }

    private static Report reportOf(PseudowireRoute route) {
        return new Report(route.result(), SegmentText.of(route));
    }

    private final class LspPaths implements TraceTable.Paths<ManagedLsp> {
        @Override
        public NavigableMap<Long, ManagedLsp> byIndex() {
            return lsps.byIndex();
        }

        @Override
        public boolean canBeTraced(ManagedLsp lsp) {
            return lsp.status().isEnd();
        }

        @Override
        public Optional<Report> lastTrace(ManagedLsp lsp) {
            return lsp.lsp().lastTrace().map(TraceMib::reportOf);
        }

        @Override
        public Runnable trace(ManagedLsp lsp, TraceRequest request, Consumer<Optional<String>> ended) {
            return oam.trace(lsp, request, new Ending(ended));
        }
    }

    private final class PwPaths implements TraceTable.Paths<ManagedPseudowire> {
        @Override
        public NavigableMap<Long, ManagedPseudowire> byIndex() {
            return pseudowires.byIndex();
        }

        @Override
        public boolean canBeTraced(ManagedPseudowire pseudowire) {
            return pseudowire.status().config().setup().isMpls();
        }

        @Override
        public Optional<Report> lastTrace(ManagedPseudowire pseudowire) {
            return oam.lastTrace(pseudowire).map(TraceMib::reportOf);
        }

        @Override
        public Runnable trace(ManagedPseudowire pseudowire, TraceRequest request, Consumer<Optional<String>> ended) {
            return oam.trace(pseudowire, request, new Ending(ended));
        }
    }

    private record Ending(Consumer<Optional<String>> ended) implements TraceResult.Listener, PseudowireRoute.Listener {
        @Override
        public void finished(TraceResult result) {
            ended.accept(Optional.empty());
        }

        @Override
        public void finished(PseudowireRoute route) {
            ended.accept(Optional.empty());
        }

        @Override
        public void failed(String reason) {
            ended.accept(Optional.of(reason));
        }
    }
}
