package io.vccvd.agent.mib.admin;

import static io.vccvd.agent.snmp.Smi.integer;
import static org.snmp4j.agent.mo.snmp.RowStatus.active;
import static org.snmp4j.agent.mo.snmp.RowStatus.destroy;
import static org.snmp4j.agent.mo.snmp.RowStatus.notInService;
import static org.snmp4j.agent.mo.snmp.RowStatus.notReady;

import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.agent.snmp.targets.CredentialName;
import io.vccvd.agent.snmp.targets.TargetEntries;
import io.vccvd.agent.time.Clock;
import io.vccvd.yang.data.Container;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.snmp4j.agent.mo.snmp.StorageType;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.Variable;

/**
 * A table of RFC 3413, in which a manager creates rows that are then its own. Its last two columns are a StorageType and
 * a RowStatus. A row is in the configuration as soon as it is ready, in service or not. Until then it is a draft in memory.
 */
final class OwnedTable {
    /**
     * What is particular to a table.
     *
     * @param limit how many rows one principal may have
     * @param consistent whether the values of a row that has them all, by column number, agree with each other
     */
    record Definition(
            OID entry, Entries entries, int limit, List<Column> columns, Predicate<Map<Integer, Variable>> consistent) {
        Definition(OID entry, Entries entries, int limit, List<Column> columns) {
            this(entry, entries, limit, columns, _ -> true);
        }
    }

    /** A row as SNMP shows it, with its values by column number. */
    record Row(Entries.Entry entry, Map<Integer, Variable> values, int status) {
        boolean belongsTo(CredentialName credential) {
            return entry.owner().equals(Optional.of(credential));
        }
    }

    /** A row that is not ready. It hides the stored row that it was made from, if any, while that stays as it is. */
    private record Draft(Row row, Optional<Row> stored, long touched) {}

    private static final Duration DRAFT_LIFETIME = Duration.ofMinutes(5);

    private final Definition definition;
    private final Clock clock;
    private final Rows<Row> stored;
    private final ConcurrentNavigableMap<OID, Draft> drafts = new ConcurrentSkipListMap<>();

    /** {@code snmp} gives {@code /system/snmp} of the running configuration. */
    OwnedTable(Definition definition, Supplier<Container> snmp, Clock clock) {
        this(definition, snmp, clock, Rows.listed(List.of()));
    }

    /** {@code others} are further rows, which belong to nobody. */
    OwnedTable(Definition definition, Supplier<Container> snmp, Clock clock, Rows<Row> others) {
        this.definition = definition;
        this.clock = clock;
        Rows<Row> configured = Rows.derived(snmp, present -> {
            TargetEntries all = TargetEntries.of(present);
            return Rows.indexed(
                    definition.entries().in(all).map(entry -> rowOf(entry, all)),
                    row -> row.entry().index());
        });
        stored = configured.and(others);
    }

    private Row rowOf(Entries.Entry entry, TargetEntries all) {
        Map<Integer, Variable> values = new HashMap<>();
        definition
                .columns()
                .forEach(column -> values.put(column.number(), column.reader().apply(entry.value(), all)));
        return new Row(entry, values, entry.value().flag("enabled") ? active : notInService);
    }

    void declare(Mib mib) {
        Mib.Table<Row> table = mib.table(definition.entry(), shown());
        for (Column column : definition.columns()) {
            table.writable(column.number(), row -> row.values().get(column.number()), (request, index, value) -> {
                RowEdits edits = RowEdits.of(request);
                Column.Value parsed = column.parser().parse(value, edits.context());
                Column.requireConsistent(!(parsed.shown() instanceof OctetString text
                        && edits.context().reveals(text.getValue())));
                edits.row(this, index).assign(column, parsed, request.binding());
            });
        }
        int last = definition.columns().getLast().number();
        table.writable(
                last + 1,
                row -> integer(row.entry().owner().isPresent() ? StorageType.nonVolatile : StorageType.readOnly),
                (request, index, value) -> {
                    Column.requireValid(Integer.parseInt(Syntax.INTEGER.toText(value)) == StorageType.nonVolatile);
                    RowEdits.of(request).row(this, index);
                });
        table.writable(last + 2, row -> integer(row.status()), (request, index, value) -> {
            int status = Integer.parseInt(Syntax.INTEGER.toText(value));
            Column.requireValid(status >= active && status <= destroy && status != notReady);
            RowEdits.of(request).row(this, index).setStatus(status, request.binding());
        });
    }

    Rows<Row> shown() {
        return Rows.indexed(drafts)
                .map((Draft draft) -> Optional.of(draft).filter(this::holds).map(Draft::row))
                .and(stored);
    }

    private boolean holds(Draft draft) {
        return clock.nanos() - draft.touched() < DRAFT_LIFETIME.toNanos()
                && draft.stored().equals(stored(draft.row().entry().index()));
    }

    Definition definition() {
        return definition;
    }

    Optional<Row> stored(OID index) {
        return Optional.ofNullable(stored.get(index));
    }

    /** The draft, or else the stored row. */
    Optional<Row> row(OID index) {
        return Optional.ofNullable(shown().get(index));
    }

    long countOwnedBy(CredentialName credential) {
        Rows<Row> rows = shown();
        long count = 0;
        for (Rows.Row<Row> row = rows.after(new OID()); row != null; row = rows.after(row.index())) {
            count += row.value().belongsTo(credential) ? 1 : 0;
        }
        return count;
    }

    void keepDraft(Row row) {
        drafts.values().removeIf(draft -> !holds(draft));
        drafts.put(row.entry().index(), new Draft(row, stored(row.entry().index()), clock.nanos()));
    }

    void dropDraft(OID index) {
        drafts.remove(index);
    }
}
