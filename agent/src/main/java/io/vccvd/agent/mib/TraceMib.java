package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.ticks;
import static io.vccvd.agent.snmp.Smi.truth;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.action.OnDemandOam;
import io.vccvd.agent.managed.config.LspSettings;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.TraceText;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.SetRequest;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.dataplane.tp.TraceRequest;
import io.vccvd.dataplane.tp.TraceResult;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.mibs.VccvdMib;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.snmp4j.PDU;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;
import org.snmp4j.smi.VariableBinding;

/** vccvdTraceTable, which starts traces and holds the last result, and vccvdHopTable. */
public final class TraceMib implements EventRoute.Listener {
    private static final SchemaNode INPUT =
            Schema.get().node(Lsps.LIST).operation("trace").orElseThrow().child("input");
    private static final List<String> METHODS = List.of("automatic", "one-pass", "hop-by-hop", "echo");
    private static final int FIRST_RESULT = 7;
    private static final int NOT_RUN = 6;

    /** The columns from {@link #FIRST_RESULT} on that notifications carry too. */
    private static final List<Function<TraceResult, Variable>> RESULT = List.of(
            result -> integer(result.finding().outcome().ordinal() + 1),
            result -> integer(result.finding().cause().ordinal()),
            result -> addressTypeOf(result.finding().node()),
            result -> addressOf(result.finding().node()),
            result -> text(TraceText.of(result)));

    private final Lsps lsps;
    private final OnDemandOam oam;
    private final Map<ManagedLsp, Row> rows = new ConcurrentHashMap<>();

    TraceMib(Lsps lsps, OnDemandOam oam) {
        this.lsps = lsps;
        this.oam = oam;
    }

    void declare(Mib mib, Uptime uptime) {
        Rows<Row> ends = Rows.numbered(lsps.byIndex()).map(this::rowOf);
        Mib.Table<Row> table = mib.table(VccvdMib.TRACE_ENTRY, ends)
                .writable(
                        1,
                        row -> integer(row.request()
                                .method()
                                .map(method -> method.ordinal() + 2)
                                .orElse(1)),
                        parameter("method", Syntax.enumeration(METHODS.toArray(String[]::new)), "automatic"))
                .writable(
                        2,
                        row -> integer(row.request().operation().ordinal()),
                        parameter(
                                "operation",
                                value -> Syntax.enumeration("verify", "record", "record-and-check")
                                        .toText(integer(Integer.parseInt(Syntax.INTEGER.toText(value)) + 1)),
                                ""))
                .writable(
                        3,
                        row -> integer(row.request().encapsulation().ordinal() + 1),
                        parameter("encapsulation", Syntax.enumeration("non-ip", "ip-ach", "ip"), ""))
                .writable(
                        4,
                        row -> unsigned(row.request()
                                .target()
                                .map(node -> IpAddress.of(node).low())
                                .orElse(0L)),
                        parameter(
                                "target",
                                value -> new org.snmp4j.smi.IpAddress(ByteBuffer.allocate(4)
                                                .putInt(Integer.parseUnsignedInt(Syntax.UNSIGNED.toText(value)))
                                                .array())
                                        .toString(),
                                "0.0.0.0"))
                .writable(5, row -> unsigned(row.input.number("timeout")), parameter("timeout", Syntax.UNSIGNED, ""))
                .writable(6, row -> truth(row.running), this::setRunning)
                .column(
                        12,
                        row -> ticks(row.result()
                                .map(result -> uptime.ticksAt(result.finishedAt()))
                                .orElse(0L)));
        IntStream.range(0, RESULT.size())
                .forEach(i -> table.column(
                        FIRST_RESULT + i,
                        row -> row.result()
                                .map(RESULT.get(i))
                                .orElseGet(() -> row.withoutResult().get(i))));
        mib.table(
                        VccvdMib.HOP_ENTRY,
                        ends.expand(row ->
                                Rows.listed(row.result().map(TraceResult::hops).orElse(List.of()))))
                .column(2, hop -> addressTypeOf(hop.address()))
                .column(3, hop -> addressOf(hop.address()))
                .column(4, hop -> integer(hop.answer().ordinal() + 1))
                .column(5, hop -> unsigned(hop.upstreamLabel()))
                .column(6, hop -> unsigned(hop.downstreamLabel()))
                .column(7, hop -> unsigned(hop.outLabel()));
    }

    private Optional<Row> rowOf(ManagedLsp lsp) {
        return lsp.status().isEnd() ? Optional.of(rows.getOrDefault(lsp, new Row(lsp))) : Optional.empty();
    }

    /** One value stands for the leaf's absence. */
    private Mib.Setter parameter(String leaf, Syntax syntax, String absent) {
        return (request, index, value) -> {
            Optional<String> text = syntax.toText(value).equals(absent)
                    ? Optional.empty()
                    : Optional.of(syntax.valueFor(INPUT.child(leaf), value));
            ManagedLsp lsp = endAt(index);
            request.afterCommit(() -> rows.computeIfAbsent(lsp, Row::new).set(leaf, text));
        };
    }

    private void setRunning(SetRequest request, OID index, Variable value) {
        boolean run = Boolean.parseBoolean(Syntax.TRUTH.toText(value));
        ManagedLsp lsp = endAt(index);
        if (run && rowOf(lsp).filter(row -> row.running).isPresent()) {
            throw new SnmpError(PDU.inconsistentValue);
        }
        request.part(Orders.class, () -> new Orders(request)).byLsp.put(lsp, run);
    }

    private ManagedLsp endAt(OID index) {
        return Optional.ofNullable(Rows.numbered(lsps.byIndex()).get(index))
                .filter(lsp -> lsp.status().isEnd())
                .orElseThrow(() -> new SnmpError(PDU.noCreation));
    }

    @Override
    public void traced(ManagedLsp lsp, TraceResult result) {
        Optional.ofNullable(rows.get(lsp)).ifPresent(row -> row.refusal = Optional.empty());
    }

    /** What a notification says of a trace. */
    public static List<VariableBinding> about(ManagedLsp lsp, TraceResult result) {
        return Stream.concat(
                        Stream.of(LspMib.nameOf(lsp)),
                        IntStream.range(0, RESULT.size())
                                .mapToObj(i -> new VariableBinding(
                                        below(VccvdMib.TRACE_ENTRY, FIRST_RESULT + i, lsp.index()),
                                        RESULT.get(i).apply(result))))
                .toList();
    }

    @Override
    public void deleted(ManagedLsp lsp) {
        rows.remove(lsp);
    }

    private static Variable addressTypeOf(Optional<InetAddress> node) {
        return node.map(Smi::addressType).orElse(integer(0));
    }

    private static Variable addressOf(Optional<InetAddress> node) {
        return node.map(Smi::address).orElse(text(""));
    }

    /** Traces start after the parameters of the same PDU have been set, whatever their order. */
    private final class Orders implements SetRequest.Part {
        final Map<ManagedLsp, Boolean> byLsp = new LinkedHashMap<>();
        private final SetRequest request;

        Orders(SetRequest request) {
            this.request = request;
        }

        @Override
        public void finish() {
            byLsp.forEach((lsp, run) -> request.afterCommit(
                    () -> rows.computeIfAbsent(lsp, Row::new).setRunning(run)));
        }
    }

    private final class Row implements TraceResult.Listener {
        volatile Container input = Container.empty(INPUT);
        volatile boolean running;

        /** Why the last trace that was asked for here has no result, until there is a newer one. */
        volatile Optional<String> refusal = Optional.empty();

        private final ManagedLsp lsp;
        private Runnable cancel = () -> {};

        Row(ManagedLsp lsp) {
            this.lsp = lsp;
        }

        TraceRequest request() {
            return LspSettings.trace(input);
        }

        Optional<TraceResult> result() {
            return lsp.lsp().lastTrace().filter(_ -> refusal.isEmpty());
        }

        List<Variable> withoutResult() {
            return List.of(
                    integer(refusal.isPresent() ? NOT_RUN : 0),
                    integer(0),
                    integer(0),
                    text(""),
                    text(refusal.orElse("")));
        }

        synchronized void set(String leaf, Optional<String> value) {
            input = input.toBuilder().set(leaf, value).build();
        }

        synchronized void setRunning(boolean run) {
            if (!run) {
                cancel.run();
            } else if (!running) {
                running = true;
                cancel = oam.trace(lsp, request(), this);
            }
        }

        @Override
        public void finished(TraceResult result) {
            refusal = Optional.empty();
            running = false;
        }

        @Override
        public void failed(String reason) {
            refusal = Optional.of(reason);
            running = false;
        }
    }
}
