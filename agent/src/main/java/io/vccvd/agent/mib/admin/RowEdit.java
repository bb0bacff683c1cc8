package io.vccvd.agent.mib.admin;

import static org.snmp4j.agent.mo.snmp.RowStatus.active;
import static org.snmp4j.agent.mo.snmp.RowStatus.createAndGo;
import static org.snmp4j.agent.mo.snmp.RowStatus.createAndWait;
import static org.snmp4j.agent.mo.snmp.RowStatus.destroy;
import static org.snmp4j.agent.mo.snmp.RowStatus.notInService;
import static org.snmp4j.agent.mo.snmp.RowStatus.notReady;

import io.vccvd.agent.mib.admin.OwnedTable.Row;
import io.vccvd.agent.snmp.SetRequest;
import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.yang.data.Container;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.snmp4j.PDU;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;

/** What one SET does to one row of an {@link OwnedTable}, by the state machine of RFC 2579's RowStatus. */
final class RowEdit {
    private record Given(Column.Value value, int binding) {}

    private static final int NOT_SET = 0;

    private final OwnedTable table;
    private final OID index;
    private final Column.Context context;
    private final SetRequest request;
    private final Optional<Row> existing;
    private final Entries.Entry entry;
    private final Map<Column, Given> given = new LinkedHashMap<>();
    private int status = NOT_SET;

    /** The binding of the status or, without one, the row's first. */
    private int culprit;

    /** It throws {@link SnmpError} if the row is somebody else's, or could never exist. */
    RowEdit(OwnedTable table, OID index, Column.Context context, SetRequest request) {
        this.table = table;
        this.index = index;
        this.context = context;
        this.request = request;
        culprit = request.binding();
        existing = table.row(index);
        if (existing.filter(row -> !row.belongsTo(context.maker())).isPresent()) {
            throw new SnmpError(PDU.noAccess);
        }
        entry = existing.map(Row::entry).orElseGet(() -> entries().create(index, context.all(), context.maker()));
    }

    void assign(Column column, Column.Value value, int binding) {
        given.put(column, new Given(value, binding));
    }

    void setStatus(int wanted, int binding) {
        status = wanted;
        culprit = binding;
    }

    int culprit() {
        return culprit;
    }

    boolean creates() {
        return existing.isEmpty() && asksToCreate();
    }

    boolean destroys() {
        return existing.isPresent() && status == destroy;
    }

    private boolean asksToCreate() {
        return status == createAndGo || status == createAndWait;
    }

    void finish() {
        if (status == destroy) {
            table.stored(index).ifPresent(row -> commit(row.entry(), entries()::remove));
            request.afterCommit(() -> table.dropDraft(index));
        } else if (asksToCreate() == existing.isPresent()) {
            throw new SnmpError(status == NOT_SET ? PDU.inconsistentName : PDU.inconsistentValue, culprit);
        } else {
            boolean wasActive = existing.filter(row -> row.status() == active).isPresent();
            boolean inService = status == NOT_SET ? wasActive : status == active || status == createAndGo;
            Row row = build(wasActive && inService, inService);
            if (isReady(row.values())) {
                commit(row.entry(), entries()::put);
                request.afterCommit(() -> table.dropDraft(index));
            } else if (inService || status == notInService) {
                throw new SnmpError(PDU.inconsistentValue, culprit);
            } else {
                request.afterCommit(() -> table.keepDraft(row));
            }
        }
    }

    /** Setting a column's present value is no change, so it leaves alone what the entry knows more exactly. */
    private Row build(boolean staysActive, boolean inService) {
        Map<Integer, Variable> values = new HashMap<>(existing.map(Row::values).orElse(Map.of()));
        Container.Builder next = entry.value().toBuilder();
        for (Column column : table.definition().columns()) {
            Optional<Given> assigned = Optional.ofNullable(given.get(column))
                    .or(() -> column.initial()
                            .filter(_ -> existing.isEmpty())
                            .map(initial -> new Given(column.parser().parse(initial, context), culprit)));
            assigned.filter(each -> !each.value().shown().equals(values.get(column.number())))
                    .ifPresent(each -> {
                        if (staysActive && column.fixed()) {
                            throw new SnmpError(PDU.inconsistentValue, each.binding());
                        }
                        values.put(column.number(), each.value().shown());
                        each.value().change().accept(next);
                    });
        }
        if (inService != entry.value().flag("enabled")) {
            next.set("enabled", inService ? Optional.empty() : Optional.of(false));
        }
        return new Row(entry.with(next.build()), values, notReady);
    }

    private boolean isReady(Map<Integer, Variable> values) {
        return values.size() == table.definition().columns().size()
                && table.definition().consistent().test(values);
    }

    private void commit(Entries.Entry changed, BiFunction<Container, Entries.Entry, Container> change) {
        Container snmp = change.apply(request.draft().child("system/snmp"), changed);
        request.edit(changed.path(), culprit, root -> root.child("system", system -> system.put(snmp)));
    }

    private Entries entries() {
        return table.definition().entries();
    }
}
