package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.counter64;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.dataplane.bfd.SbfdStatus;
import io.vccvd.mibs.VccvdMib;

/** vccvdSbfdTable: the Seamless BFD of each pseudowire that has selected it. */
final class SbfdMib {
    private SbfdMib() {}

    static void declare(Mib mib, Pseudowires pseudowires) {
        Rows<SbfdStatus> rows = Rows.numbered(pseudowires.byIndex()).map((ManagedPseudowire row) -> row.sbfd());
        mib.table(VccvdMib.SBFD_ENTRY, rows)
                .column(1, sbfd -> unsigned(sbfd.discriminators().localDiscriminator()))
                .column(2, sbfd -> unsigned(sbfd.discriminators().remoteDiscriminator()))
                .column(
                        3,
                        sbfd -> integer(sbfd.initiator()
                                .map(session -> BfdMib.stateNumber(session.state()))
                                .orElse(0)))
                .column(4, sbfd -> counter64(sbfd.history().failures()))
                .column(5, sbfd -> counter64(sbfd.requests()))
                .column(6, sbfd -> counter64(sbfd.responses()))
                .column(7, sbfd -> counter64(sbfd.reflected()));
    }
}
