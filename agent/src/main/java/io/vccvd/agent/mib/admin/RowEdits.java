package io.vccvd.agent.mib.admin;

import io.vccvd.agent.snmp.SetRequest;
import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.snmp.targets.TargetEntries;
import io.vccvd.yang.data.Container;
import java.util.LinkedHashMap;
import java.util.Map;
import org.snmp4j.PDU;
import org.snmp4j.smi.OID;

/** The rows of {@link OwnedTable}s that one SET names. */
final class RowEdits implements SetRequest.Part {
    private final SetRequest request;
    private final Column.Context context;
    private final Map<OwnedTable, Map<OID, RowEdit>> tables = new LinkedHashMap<>();

    private RowEdits(SetRequest request) {
        this.request = request;
        Container snmp = request.running().system().child("snmp");
        context = new Column.Context(request.principal(), snmp, TargetEntries.of(snmp));
    }

    static RowEdits of(SetRequest request) {
        return request.part(RowEdits.class, () -> new RowEdits(request));
    }

    Column.Context context() {
        return context;
    }

    RowEdit row(OwnedTable table, OID index) {
        if (table.row(index).isEmpty() && context.reveals(index.toByteArray())) {
            throw new SnmpError(PDU.inconsistentName);
        }
        return tables.computeIfAbsent(table, _ -> new LinkedHashMap<>())
                .computeIfAbsent(index, _ -> new RowEdit(table, index, context, request));
    }

    @Override
    public void finish() {
        tables.forEach((table, rows) -> {
            long owned = table.countOwnedBy(context.maker())
                    - rows.values().stream().filter(RowEdit::destroys).count();
            for (RowEdit row : rows.values()) {
                if (row.creates() && ++owned > table.definition().limit()) {
                    throw new SnmpError(PDU.resourceUnavailable, row.culprit());
                }
                row.finish();
            }
        });
    }
}
