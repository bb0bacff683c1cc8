package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static java.util.Objects.requireNonNull;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Indexes;
import io.vccvd.agent.time.Clock;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.snmp4j.PDU;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;

/**
 * Lets SET create, change and destroy the entries of one YANG list, through the columns of any number of tables that
 * share its index (RFC 2579, RowStatus).
 *
 * <p>A row that is made by createAndWait is a draft: it is kept in memory, as the values that were set, and enters the
 * configuration when it is made active.
 */
final class RowEditor {
    /** The order in which the values of a row are applied, whatever their order in the PDU. */
    enum Stage {
        /** What decides the meaning of other columns. */
        FIRST,
        /** What depends on those, and decides the meaning of yet others. */
        PEER,
        MAIN,
        /** What removes a container, whatever else was put in it. */
        LAST,
        /** What only has to agree with the rest. */
        CHECK
    }

    /** One part of what a value does to a row. It throws {@link SnmpError} to refuse. */
    record Step(Stage stage, Consumer<RowChange> action) {}

    /** Checks a value's type and range, and says what it does. */
    interface Assignment {
        List<Step> parse(Variable value);

        default Assignment then(Stage stage, Consumer<RowChange> action) {
            return value -> Stream.concat(parse(value).stream(), Stream.of(new Step(stage, action)))
                    .toList();
        }

        /** For what may change only while the row is not active. Setting the present value is no change. */
        default Assignment whileInactive() {
            return value -> parse(value).stream()
                    .map(step -> new Step(step.stage(), row -> row.restricted(step.action())))
                    .toList();
        }
    }

    /** What is particular to the list. */
    interface Policy {
        /** The name of an entry that was given none. */
        String defaultName(long index);

        /** Whether these columns are enough to make an entry of. */
        boolean isComplete(Map<OID, Variable> values);

        /** Whether an entry is in use, so that what identifies it may not change. */
        boolean isActive(Container entry);

        /** Takes an entry out of service or puts it back, or throws if that cannot be done. */
        void setInService(RowChange row, boolean inService);
    }

    /** A row that is not in the configuration yet. */
    record Draft(Map<OID, Variable> values, Map<Object, List<Step>> steps, long touched) {}

    private static final int MAX_DRAFTS = 1024;
    private static final Duration DRAFT_LIFETIME = Duration.ofMinutes(5);
    private static final AtomicInteger EDITORS = new AtomicInteger();

    final Indexes.Kind kind;
    final SchemaNode list;
    final Policy policy;

    /** Editors finish in the order in which they were made. */
    final int order = EDITORS.incrementAndGet();

    private final Datastore datastore;
    private final Clock clock;
    private final ConcurrentNavigableMap<Long, Draft> drafts = new ConcurrentSkipListMap<>();

    RowEditor(ManagedObjects objects, Indexes.Kind kind, Policy policy) {
        datastore = objects.datastore();
        clock = objects.clock();
        this.kind = kind;
        this.policy = policy;
        list = Schema.get().node(kind.list());
    }

    /** An assignment to a leaf of the entry. */
    Assignment leaf(String path, Syntax syntax) {
        return optionalLeaf(path, syntax, null);
    }

    /** The same, where one value stands for the leaf's absence. */
    Assignment optionalLeaf(String path, Syntax syntax, @Nullable String absent) {
        SchemaNode leaf = list.descendant(path);
        return value -> {
            Optional<String> text =
                    syntax.toText(value).equals(absent) ? Optional.empty() : Optional.of(syntax.valueFor(leaf, value));
            return List.of(new Step(Stage.MAIN, row -> row.set(path, text)));
        };
    }

    /** An assignment that needs more than a leaf. The syntax checks the value, and the action gets it as text. */
    static Assignment custom(Syntax syntax, Stage stage, BiConsumer<RowChange, String> action) {
        return value -> {
            String text = syntax.toText(value);
            return List.of(new Step(stage, row -> action.accept(row, text)));
        };
    }

    /** A setter for a column of a table that shows no drafts. */
    Mib.Setter setter(Assignment assignment) {
        return (request, index, value) -> {
            List<Step> steps = assignment.parse(value);
            RowChanges.of(request).row(this, number(index)).assign(assignment, null, value, steps);
        };
    }

    /** Begins to declare a table whose rows are the given ones and the drafts. */
    <R> Table<R> table(Mib mib, OID entry, Rows<R> live) {
        Rows<Draft> waiting =
                Rows.numbered(drafts).map(draft -> Optional.of(draft).filter(this::isFresh));
        return new Table<>(
                entry,
                mib.table(
                        entry,
                        live.map(row -> Optional.of(new Slot<>(row, null)))
                                .and(waiting.map(draft -> Optional.of(new Slot<R>(null, draft))))));
    }

    /** An index that no row and no draft has. */
    long nextIndex() {
        expireDrafts();
        return datastore.nextNumber(kind);
    }

    Optional<Draft> draft(long index) {
        return Optional.ofNullable(drafts.get(index));
    }

    boolean hasRoomForDrafts(int more) {
        return drafts.size() + more <= MAX_DRAFTS;
    }

    /** A draft's index is kept from the entries that NETCONF creates meanwhile. */
    synchronized void setDraft(long index, @Nullable Draft draft) {
        drafts.compute(index, (_, _) -> draft);
        datastore.reserve(kind, index, draft != null);
    }

    synchronized void expireDrafts() {
        drafts.forEach((index, draft) -> {
            if (!isFresh(draft)) {
                setDraft(index, null);
            }
        });
    }

    long now() {
        return clock.nanos();
    }

    private boolean isFresh(Draft draft) {
        return now() - draft.touched() < DRAFT_LIFETIME.toNanos();
    }

    private static long number(OID index) {
        if (index.size() != 1 || index.get(0) == 0) {
            throw new SnmpError(PDU.noCreation);
        }
        return index.getUnsigned(0);
    }

    private record Slot<R>(@Nullable R live, @Nullable Draft draft) {}

    /** Declares columns. A draft has the values that were set in it, and no others. */
    final class Table<R> {
        private final OID entry;
        private final Mib.Table<Slot<R>> table;

        private Table(OID entry, Mib.Table<Slot<R>> table) {
            this.entry = entry;
            this.table = table;
        }

        Table<R> column(int number, Function<R, Variable> reader) {
            table.column(number, slot -> slot.live == null ? null : reader.apply(slot.live));
            return this;
        }

        Table<R> constant(int number, Variable value) {
            return column(number, _ -> value);
        }

        Table<R> writable(int number, Function<R, Variable> reader, Assignment assignment) {
            OID column = below(entry, number);
            table.writable(
                    number,
                    slot -> slot.live != null
                            ? reader.apply(slot.live)
                            : requireNonNull(slot.draft).values().get(column),
                    (request, index, value) -> {
                        List<Step> steps = assignment.parse(value);
                        RowChanges.of(request)
                                .row(RowEditor.this, number(index))
                                .assign(assignment, column, value, steps);
                    });
            return this;
        }

        /** A column that can be set, and always reads as empty. */
        Table<R> secret(int number, Assignment assignment) {
            table.writable(number, _ -> text(""), setter(assignment));
            return this;
        }

        Table<R> rowStatus(int number, Predicate<R> inService) {
            Function<Slot<R>, @Nullable Variable> reader = slot -> integer(
                    slot.live != null
                            ? (inService.test(slot.live) ? RowStatus.ACTIVE : RowStatus.NOT_IN_SERVICE)
                            : (policy.isComplete(requireNonNull(slot.draft).values())
                                    ? RowStatus.NOT_IN_SERVICE
                                    : RowStatus.NOT_READY));
            table.writable(number, reader, (request, index, value) -> {
                int status = RowStatus.parse(value);
                RowChanges.of(request).row(RowEditor.this, number(index)).setStatus(status);
            });
            return this;
        }
    }
}
