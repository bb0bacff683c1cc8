package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.ticks;
import static io.vccvd.agent.snmp.Smi.truth;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.config.LspSettings;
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
import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.snmp4j.PDU;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;
import org.snmp4j.smi.VariableBinding;

/** A table that starts traces and holds the last result, and the table of that result's hops. {@code P} is what is traced. */
final class TraceTable<P> {
    /** A result, and what it says in words. */
    record Report(TraceResult result, String detail) {}

    /** The LSPs, or the pseudowires. */
    interface Paths<P> {
        NavigableMap<Long, P> byIndex();

        boolean canBeTraced(P path);

        Optional<Report> lastTrace(P path);

        /** Starts a trace, and returns what cancels it. {@code ended} hears why, if there is no result. */
        Runnable trace(P path, TraceRequest request, Consumer<Optional<String>> ended);
    }

    private static final List<String> METHODS = List.of("automatic", "one-pass", "hop-by-hop", "echo");
    private static final int FIRST_RESULT = 7;
    private static final int NOT_RUN = 6;

    /** The columns from {@link #FIRST_RESULT} on that notifications carry too. */
    private static final List<Function<Report, Variable>> RESULT = List.of(
            report -> integer(report.result().finding().outcome().ordinal() + 1),
            report -> integer(report.result().finding().cause().ordinal()),
            report -> addressTypeOf(report.result().finding().node()),
            report -> addressOf(report.result().finding().node()),
            report -> text(report.detail()));

    private final Paths<P> paths;
    private final SchemaNode inputSchema;
    private final Map<P, Row> rows = new ConcurrentHashMap<>();

    /** {@code list} is the YANG list whose entries have the action trace. */
    TraceTable(Paths<P> paths, String list) {
        this.paths = paths;
        inputSchema = Schema.get().node(list).operation("trace").orElseThrow().child("input");
    }

    void declare(Mib mib, OID traceEntry, OID hopEntry, Uptime uptime) {
        Rows<Row> ends = Rows.numbered(paths.byIndex()).map(this::rowOf);
        Mib.Table<Row> table = mib.table(traceEntry, ends)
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
                        row -> row.report()
                                .map(RESULT.get(i))
                                .orElseGet(() -> row.withoutResult().get(i))));
        mib.table(
                        hopEntry,
                        ends.expand(row ->
                                Rows.listed(row.result().map(TraceResult::hops).orElse(List.of()))))
                .column(2, hop -> addressTypeOf(hop.address()))
                .column(3, hop -> addressOf(hop.address()))
                .column(4, hop -> integer(hop.answer().ordinal() + 1))
                .column(5, hop -> unsigned(hop.upstreamLabel()))
                .column(6, hop -> unsigned(hop.downstreamLabel()))
                .column(7, hop -> unsigned(hop.outLabel()));
    }

    private Optional<Row> rowOf(P path) {
        return paths.canBeTraced(path) ? Optional.of(rows.getOrDefault(path, new Row(path))) : Optional.empty();
    }

    /** One value stands for the leaf's absence. */
    private Mib.Setter parameter(String leaf, Syntax syntax, String absent) {
        return (request, index, value) -> {
            Optional<String> text = syntax.toText(value).equals(absent)
                    ? Optional.empty()
                    : Optional.of(syntax.valueFor(inputSchema.child(leaf), value));
            P path = endAt(index);
            request.afterCommit(() -> rows.computeIfAbsent(path, Row::new).set(leaf, text));
        };
    }

    private void setRunning(SetRequest request, OID index, Variable value) {
        boolean run = Boolean.parseBoolean(Syntax.TRUTH.toText(value));
        P path = endAt(index);
        if (run && rowOf(path).filter(row -> row.running).isPresent()) {
            throw new SnmpError(PDU.inconsistentValue);
        }
        request.part(Orders.class, () -> new Orders(request))
                .byPath
                .put(path, () -> rows.computeIfAbsent(path, Row::new).setRunning(run));
    }

    private P endAt(OID index) {
        return Optional.ofNullable(Rows.numbered(paths.byIndex()).get(index))
                .filter(paths::canBeTraced)
                .orElseThrow(() -> new SnmpError(PDU.noCreation));
    }

    void traced(P path) {
        Optional.ofNullable(rows.get(path)).ifPresent(row -> row.refusal = Optional.empty());
    }

    /** What a notification says of a trace. */
    static Stream<VariableBinding> about(OID traceEntry, long index, Report report) {
        return IntStream.range(0, RESULT.size())
                .mapToObj(i -> new VariableBinding(
                        below(traceEntry, FIRST_RESULT + i, index),
                        RESULT.get(i).apply(report)));
    }

    void deleted(P path) {
        rows.remove(path);
    }

    static Variable addressTypeOf(Optional<InetAddress> node) {
        return node.map(Smi::addressType).orElse(integer(0));
    }

    static Variable addressOf(Optional<InetAddress> node) {
        return node.map(Smi::address).orElse(text(""));
    }

    /** Traces start after the parameters of the same PDU have been set, whatever their order. */
    private static final class Orders implements SetRequest.Part {
        final Map<Object, Runnable> byPath = new LinkedHashMap<>();
        private final SetRequest request;

        Orders(SetRequest request) {
            this.request = request;
        }

        @Override
        public void finish() {
            byPath.values().forEach(request::afterCommit);
        }
    }

    private final class Row {
        volatile Container input = Container.empty(inputSchema);
        volatile boolean running;

        /** Why the last trace that was asked for here has no result, until there is a newer one. */
        volatile Optional<String> refusal = Optional.empty();

        private final P path;
        private Runnable cancel = () -> {};

        Row(P path) {
            this.path = path;
        }

        TraceRequest request() {
            return LspSettings.trace(input);
        }

        Optional<Report> report() {
            return paths.lastTrace(path).filter(_ -> refusal.isEmpty());
        }

        Optional<TraceResult> result() {
            return report().map(Report::result);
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
                cancel = paths.trace(path, request(), this::ended);
            }
        }

        private void ended(Optional<String> failure) {
            refusal = failure;
            running = false;
        }
    }
}
