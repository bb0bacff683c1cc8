package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.truth;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.ManagedPseudowire;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.mibs.PwStdMib;

/** PW-STD-MIB (RFC 5601). */
final class PwMib {
    static final String UP_DOWN_SWITCH = "snmp/notifications/pseudowire-up-down";
    static final String DELETED_SWITCH = "snmp/notifications/pseudowire-deleted";
    static final int UP = 1;
    static final int DOWN = 2;

    PwMib(Mib mib, ManagedObjects objects) {
        Rows<ManagedPseudowire> rows = Rows.numbered(objects.pseudowires().byIndex());
        mib.table(PwStdMib.PW_ENTRY, rows)
                .column(PwStdMib.NAME, row -> text(row.name()))
                .writable(
                        37,
                        row -> truth(row.status().config().enabled()),
                        PseudowireRows.leaf("enabled", Syntax.TRUTH, rows))
                .column(PwStdMib.OPER_STATUS, row -> integer(row.status().isUp() ? UP : DOWN));
    }
}
