package io.vccvd.agent.mib;

import io.vccvd.agent.managed.ManagedPseudowire;
import io.vccvd.agent.managed.Pseudowires;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import org.snmp4j.PDU;

/** Writes to the tables that are indexed by pwIndex. */
final class PseudowireRows {
    private PseudowireRows() {}

    /** A setter for a column that is a leaf of the pseudowire's configuration. */
    static Mib.Setter leaf(String path, Syntax syntax, Rows<ManagedPseudowire> rows) {
        SchemaNode list = Schema.get().node(Pseudowires.LIST);
        SchemaNode leaf = list.descendant(path);
        return (request, index, value) -> {
            String text = syntax.valueFor(leaf, value);
            ManagedPseudowire row = rows.get(index);
            if (row == null) {
                throw new SnmpError(PDU.noCreation);
            }
            request.edit(
                    DataPath.entry(list, row.name()).descendant(leaf),
                    request.binding(),
                    root -> root.list(
                            Pseudowires.LIST,
                            entries -> entries.with(entries.get(row.name()).orElseThrow().toBuilder()
                                    .set(path, text)
                                    .build())));
        };
    }
}
