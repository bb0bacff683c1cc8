package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.bits;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.truth;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.state.Flows;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.dataplane.pw.FlowLabel;
import io.vccvd.mibs.VccvdMib;
import io.vccvd.yang.data.Container;
import java.util.List;
import java.util.Optional;
import org.snmp4j.smi.Variable;

/** vccvdPwFlowTable, vccvdPwFlowStatusTable and vccvdPwTagTable. */
final class FlowMib {
    private static final String TRANSMIT = "flow-label/transmit";
    private static final String RECEIVE = "flow-label/receive";
    private static final String SOURCE_PORT = "load-balancing/udp-source-port";
    private static final String KEY = "load-balancing/flow-key";
    private static final String OUTER_VLAN = "attachment-circuit/outer-vlan-id";
    private static final List<String> SOURCE_PORTS = List.of("auto", "fixed", "per-flow");
    private static final List<String> KEYS = List.of("addresses-and-ports", "addresses");

    private FlowMib() {}

    static void declare(Mib mib, ManagedObjects objects, RowEditor editor) {
        Rows<ManagedPseudowire> rows = Rows.numbered(objects.pseudowires().byIndex());
        Rows<Container> entries = rows.map(row -> Optional.of(row.config()));
        editor.table(mib, VccvdMib.PW_FLOW_ENTRY, entries)
                .writable(1, entry -> truth(entry.flag(TRANSMIT)), editor.leaf(TRANSMIT, Syntax.TRUTH))
                .writable(2, entry -> truth(entry.flag(RECEIVE)), editor.leaf(RECEIVE, Syntax.TRUTH))
                .writable(
                        3,
                        entry -> integer(SOURCE_PORTS.indexOf(entry.text(SOURCE_PORT)) + 1),
                        editor.leaf(SOURCE_PORT, Syntax.enumeration(SOURCE_PORTS.toArray(String[]::new))))
                .writable(
                        4,
                        entry -> integer(KEYS.indexOf(entry.text(KEY)) + 1),
                        editor.leaf(KEY, Syntax.enumeration(KEYS.toArray(String[]::new))));
        mib.table(VccvdMib.PW_FLOW_STATUS_ENTRY, rows)
                .column(1, row -> directions(Flows.of(row.status()).label()))
                .column(2, row -> directions(Flows.of(row.status()).remote().orElse(FlowLabel.NONE)))
                .column(
                        3,
                        row -> unsigned(
                                Flows.of(row.status()).sourcePortPerFlow()
                                        ? objects.engine()
                                                .sourcePortsOf(
                                                        row.status().config().tunnel())
                                        : 0));
        editor.table(mib, VccvdMib.PW_TAG_ENTRY, entries)
                .writable(
                        1,
                        entry -> PwConfigMib.numberOf(entry, OUTER_VLAN),
                        editor.optionalLeaf(OUTER_VLAN, Syntax.UNSIGNED, "0"));
    }

    private static Variable directions(FlowLabel label) {
        return bits((label.transmit() ? 1 : 0) | (label.receive() ? 2 : 0));
    }
}
