package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.action.OnDemandOam;
import io.vccvd.agent.managed.action.PingAction;
import io.vccvd.agent.managed.action.PingSummary;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.SetRequest;
import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.agent.snmp.notify.Notifier;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.mibs.VccvdMib;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.snmp4j.PDU;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;
import org.snmp4j.smi.VariableBinding;

/** vccvdPingTable: a row is one ping of a pseudowire, which starts when the row is made active. It is not stored. */
final class PingMib implements Pseudowires.Listener {
    private static final int MAX_ROWS = 256;
    private static final SchemaNode INPUT =
            Schema.get().node(Pseudowires.LIST).operation("ping").orElseThrow().child("input");
    private static final List<String> TYPES = List.of("automatic", "icmp-ping", "lsp-ping");
    private static final List<String> MODES =
            Stream.of(ReplyMode.values()).map(CanonicalForm::of).toList();

    private static final int STATE = 9;
    private static final int SENT = 10;
    private static final int RECEIVED = 11;

    /** In the order of their numbers, from 1. */
    private enum State {
        RUNNING,
        COMPLETED,
        FAILED
    }

    private final Pseudowires pseudowires;
    private final EventRoute events;
    private final OnDemandOam oam;
    private final Notifier notifier;
    private final ConcurrentNavigableMap<Long, Run> rows = new ConcurrentSkipListMap<>();

    PingMib(ManagedObjects objects, Notifier notifier) {
        this.notifier = notifier;
        pseudowires = objects.pseudowires();
        oam = objects.oam();
        events = objects.events();
    }

    void declare(Mib mib) {
        mib.table(VccvdMib.PING_ENTRY, Rows.numbered(rows))
                .writable(
                        1,
                        run -> integer(TYPES.indexOf(run.input.optional("type").orElse("automatic")) + 1),
                        parameter("type", Syntax.enumeration(TYPES.toArray(String[]::new))))
                .writable(2, run -> unsigned(run.request.count()), parameter("count", Syntax.UNSIGNED))
                .writable(3, run -> unsigned(run.input.number("size")), parameter("size", Syntax.UNSIGNED))
                .writable(4, run -> unsigned(run.input.number("interval")), parameter("interval", Syntax.UNSIGNED))
                .writable(5, run -> unsigned(run.input.number("timeout")), parameter("timeout", Syntax.UNSIGNED))
                .writable(
                        6,
                        run -> unsigned(run.input.number("traffic-class")),
                        parameter("traffic-class", Syntax.UNSIGNED))
                .writable(
                        7,
                        run -> integer(run.request.replyMode().ordinal() + 1),
                        parameter("reply-mode", Syntax.enumeration(MODES.toArray(String[]::new))))
                .writable(8, _ -> integer(RowStatus.ACTIVE), this::setStatus)
                .column(STATE, run -> integer(run.state.ordinal() + 1))
                .column(SENT, run -> unsigned(run.summary.sent()))
                .column(RECEIVED, run -> unsigned(run.summary.received()))
                .column(12, run -> unsigned(run.summary.least()))
                .column(13, run -> unsigned(run.summary.average()))
                .column(14, run -> unsigned(run.summary.most()))
                .column(15, run -> unsigned(run.summary.lastReturnCode()))
                .column(16, run -> text(run.reason));
    }

    private Mib.Setter parameter(String leaf, Syntax syntax) {
        return (request, index, value) -> {
            Optional<String> text = syntax.toText(value).equals("automatic")
                    ? Optional.empty()
                    : Optional.of(syntax.valueFor(INPUT.child(leaf), value));
            order(request, index).input.set(leaf, text);
        };
    }

    private void setStatus(SetRequest request, OID index, Variable value) {
        int status = RowStatus.parse(value);
        if (status == RowStatus.CREATE_AND_WAIT || status == RowStatus.NOT_IN_SERVICE) {
            throw new SnmpError(PDU.wrongValue);
        }
        if (status == RowStatus.DESTROY && index.size() == 1 && !rows.containsKey(index.getUnsigned(0))) {
            return;
        }
        Order order = order(request, index);
        order.status = status;
        order.binding = request.binding();
    }

    private Order order(SetRequest request, OID index) {
        if (index.size() != 1) {
            throw new SnmpError(PDU.noCreation);
        }
        ManagedPseudowire pseudowire = pseudowires.byIndex().get(index.getUnsigned(0));
        if (pseudowire == null) {
            throw new SnmpError(PDU.inconsistentName);
        }
        return request.part(Orders.class, () -> new Orders(request))
                .byPseudowire
                .computeIfAbsent(pseudowire, _ -> new Order(pseudowire, request.binding()));
    }

    @Override
    public void configured(ManagedPseudowire pseudowire) {}

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        rows.remove(pseudowire.index());
    }

    private static final class Orders implements SetRequest.Part {
        final Map<ManagedPseudowire, Order> byPseudowire = new LinkedHashMap<>();
        private final SetRequest request;

        Orders(SetRequest request) {
            this.request = request;
        }

        @Override
        public void finish() {
            byPseudowire.values().forEach(order -> request.afterCommit(order.check(byPseudowire.size())));
        }
    }

    /** What one SET asks of one row. */
    private final class Order {
        final Container.Builder input;
        int status;
        int binding;

        private final ManagedPseudowire pseudowire;
        private final @Nullable Run earlier;

        Order(ManagedPseudowire pseudowire, int binding) {
            this.pseudowire = pseudowire;
            this.binding = binding;
            earlier = rows.get(pseudowire.index());
            input = earlier == null ? Container.builder(INPUT) : earlier.input.toBuilder();
        }

        /** Parameters come with the status that starts the ping. Returns what carries the order out. */
        Runnable check(int orders) {
            if (status == RowStatus.DESTROY) {
                return () ->
                        Optional.ofNullable(rows.remove(pseudowire.index())).ifPresent(run -> run.cancel.run());
            }
            if (earlier == null
                    ? status != RowStatus.CREATE_AND_GO
                    : status != RowStatus.ACTIVE || earlier.state == State.RUNNING) {
                throw new SnmpError(
                        status == 0 && earlier == null ? PDU.inconsistentName : PDU.inconsistentValue, binding);
            }
            if (earlier == null && rows.size() + orders > MAX_ROWS) {
                throw new SnmpError(PDU.resourceUnavailable, binding);
            }
            try {
                return new Run(pseudowire, input.build())::start;
            } catch (DataException _) {
                throw new SnmpError(PDU.inconsistentValue, binding);
            }
        }
    }

    /** A row. The engine's thread writes its results. */
    private final class Run implements Pinger.Listener {
        final Container input;
        final PingRequest request;
        volatile State state = State.RUNNING;
        volatile PingSummary summary = PingSummary.EMPTY;
        volatile String reason = "";
        volatile Runnable cancel = () -> {};

        private final ManagedPseudowire pseudowire;

        Run(ManagedPseudowire pseudowire, Container input) throws DataException {
            this.pseudowire = pseudowire;
            this.input = input;
            request = PingAction.request(input);
        }

        /** The same PDU may have destroyed the pseudowire. */
        void start() {
            rows.put(pseudowire.index(), this);
            cancel = oam.ping(pseudowire, request, this);
            if (!pseudowires.byIndex().containsKey(pseudowire.index())) {
                deleted(pseudowire);
            }
        }

        @Override
        public void probed(Probe probe) {
            PingSummary before = summary;
            summary = before.plus(probe);
        }

        @Override
        public void ended(Optional<String> failure) {
            reason = failure.orElse("");
            state = failure.isPresent() ? State.FAILED : State.COMPLETED;
            events.execute(this::announce);
        }

        private void announce() {
            long index = pseudowire.index();
            if (equals(rows.get(index))) {
                notifier.send(
                        VccvdMib.PING_COMPLETED,
                        PwMib.about(
                                index,
                                pseudowire.status(),
                                new VariableBinding(
                                        below(VccvdMib.PING_ENTRY, STATE, index), integer(state.ordinal() + 1)),
                                new VariableBinding(below(VccvdMib.PING_ENTRY, SENT, index), unsigned(summary.sent())),
                                new VariableBinding(
                                        below(VccvdMib.PING_ENTRY, RECEIVED, index), unsigned(summary.received()))));
            }
        }
    }
}
